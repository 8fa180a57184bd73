"""A package, so that its tests can share a browser which is closed before any other test runs."""
