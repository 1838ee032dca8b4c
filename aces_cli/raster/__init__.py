"""DPX, TIFF, PNG, JPEG and Radiance files, presented as the same parts and bands as OpenEXR.

May import `exr` and `system`.
"""
