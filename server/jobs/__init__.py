"""What is computed in other processes, so that no auction's sums hold up another's requests.

These are functions from plain data to plain data. They import nothing of the web or the database.
"""
