"""The rules for a delivery's names, folders, sequences and shots; its checksums; deriving a profile.

May import `running` and below.
"""
