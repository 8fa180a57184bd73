"""Work that runs in other processes, so that no auction's sums hold up another's requests.

Threads would not do, since they share one interpreter lock. `pool` runs in the server; the rest runs in
a worker, and imports nothing of the web or the database.
"""
