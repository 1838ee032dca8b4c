"""Daylight, colour temperature and the Reference Image Capture Device, from measured spectra.

May import `colour`.
"""
