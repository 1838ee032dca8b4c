"""The engine: finding frames, naming outputs, running jobs, and the result of a whole run.

May import `jobs` and below.
"""
