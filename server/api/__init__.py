"""The routes. docs/http-api.md is their manual."""
