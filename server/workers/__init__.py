"""Other processes, which call any function within limits and know nothing about auctions.

Threads would not do: they share one interpreter lock, and cannot be stopped.
"""
