"""One module for each kind of run, and the results of a whole run.

May import `delivery` and below.
"""
