"""Colour science on numpy arrays. Nothing here reads an image."""
