"""The OpenEXR container: headers, chunks and bands. The library owns the codecs. Knows no colour.

May import `system`.
"""
