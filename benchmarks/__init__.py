"""Whole commands timed against their peers. Run `make bench`."""
