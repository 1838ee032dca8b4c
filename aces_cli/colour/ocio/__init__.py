"""Studio colour spaces, LUTs and output transforms. The only importer of OpenColorIO.

May import the rest of `colour`.
"""
