"""Auctions of packages. They share one solver, which finds the winners and their payments."""
