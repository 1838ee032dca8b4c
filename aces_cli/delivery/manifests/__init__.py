"""Checksums of whole folders: what a manifest claims, verifying it, and adding a generation.

May import what `delivery` may.
"""
