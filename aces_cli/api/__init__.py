"""The public names, over the same engine as the commands. Every failure is an `AcesError`.

May import anything but `cli`.
"""
