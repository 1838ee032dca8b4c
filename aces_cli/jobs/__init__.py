"""One file in, one result out. A job is picklable, its result is plain data, and nothing here prints.

May import `settings` and below.
"""
