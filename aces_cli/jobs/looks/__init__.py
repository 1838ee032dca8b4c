"""From CDLs, LUTs and AMFs to the looks that a job applies.

May import what `jobs` may.
"""
