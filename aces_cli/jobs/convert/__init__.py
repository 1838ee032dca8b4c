"""Planning and writing one converted file.

May import what `jobs` may.
"""
