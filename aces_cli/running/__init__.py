"""Running a job for each file: inline, on a pool of processes or on a cluster.

May import `sequences` and below.
"""
