"""Alembic's entry point. The store hands it an open connection, and the name of the version table."""

from alembic import context

context.configure(**context.config.attributes, transactional_ddl=True)
with context.begin_transaction():
    context.run_migrations()
