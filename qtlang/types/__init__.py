"""Types, kinds, predicates and schemes, and the operations on them."""
