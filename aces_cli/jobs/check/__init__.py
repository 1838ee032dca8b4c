"""Checking one file: a module for each family of rules.

May import what `jobs` may.
"""
