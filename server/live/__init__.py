"""What one replica keeps in memory between requests. None of it is needed after a crash."""
