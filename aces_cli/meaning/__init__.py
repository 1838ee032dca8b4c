"""What a header says: its space, its layers' roles, its main picture, its history. Reads no pixels.

May import `formats` and below.
"""
