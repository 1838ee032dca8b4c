"""Giving each sequence its own grade.

May import `sequences` and below.
"""
