"""Goods, demand, valuations, clearing and payments: the economics that every format shares."""

from auctioneer.market.brief import Brief
from auctioneer.market.market import UNLIMITED, Bundle, FinePrices, Market, Prices

__all__ = ["UNLIMITED", "Brief", "Bundle", "FinePrices", "Market", "Prices"]
