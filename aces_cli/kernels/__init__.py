"""Running colour steps over image planes, quickly. Knows no file format.

May import `colour` and `system`.
"""
