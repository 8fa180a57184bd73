"""The document that describes an auction, and the checks that it can be run."""
