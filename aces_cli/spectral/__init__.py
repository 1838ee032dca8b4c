"""Spectral colorimetry: illuminants, colour temperature and the RICD. Credits are in data/CREDITS.md."""
