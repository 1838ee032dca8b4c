"""Comparing two files: their headers, then their pixels.

May import what `jobs` may.
"""
