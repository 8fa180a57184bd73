"""What one replica does between requests. Nothing here is needed after a crash: it is all in the store."""
