"""`combinatorial-clock`: a clock on packages, and then one sealed round under caps."""
