"""One file for each act of an auction, to be read from top to bottom, and the replica that does them."""
