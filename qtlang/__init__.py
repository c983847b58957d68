"""A Haskell that explains its types."""
