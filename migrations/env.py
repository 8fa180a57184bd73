"""Alembic's entry point. The server hands over a connection whose transaction shuts out other replicas."""

from alembic import context

from server.store.tables import metadata

context.configure(connection=context.config.attributes["connection"], target_metadata=metadata)
context.run_migrations()
