"""`package-rounds`: the best allocation with a proof, from a few bids of each bidder."""
