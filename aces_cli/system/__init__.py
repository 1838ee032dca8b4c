"""Every call that differs between operating systems.

May import no other package.
"""
