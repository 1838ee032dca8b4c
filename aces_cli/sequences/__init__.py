"""Finding files, reading frame numbers and patterns, and naming outputs.

May import `jobs` and below.
"""
