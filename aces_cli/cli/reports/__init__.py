"""The renderings of a validation report.

May import what `cli` may.
"""
