"""The text files that users hand us, a module for each format.

May import `spectral` and below.
"""
