"""The HTTP service: `api` on top of `live`, which joins `store` (the database) to `engine` (the workers)."""
