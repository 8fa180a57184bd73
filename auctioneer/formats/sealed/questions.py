"""The one kind of question, which this family shares with others."""

from auctioneer.protocol.sealed_bids import BidsQuestion

KINDS = (BidsQuestion,)
