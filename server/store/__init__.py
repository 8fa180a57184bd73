"""The database. Each function here is given a connection, and runs inside one transaction on a thread."""
