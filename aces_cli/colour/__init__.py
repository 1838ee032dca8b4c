"""The colour science alone: spaces, and the steps between them in float64. Reads no image.

May import `system`.
"""
