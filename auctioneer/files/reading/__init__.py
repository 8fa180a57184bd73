"""The one reader of users' files: bytes in, and a scenario or a valuation out, or else what is still open."""

from auctioneer.files.reading.options import Options
from auctioneer.files.reading.points import SheetError
from auctioneer.files.reading.reader import Reading, ValuesReading, read_file, read_values

__all__ = ["Options", "Reading", "SheetError", "ValuesReading", "read_file", "read_values"]
