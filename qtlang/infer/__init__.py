"""From the tree to types, predicates and core."""
