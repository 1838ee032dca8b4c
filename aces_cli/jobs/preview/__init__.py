"""Pictures for people: previews, fault maps and contact sheets.

May import what `jobs` may.
"""
