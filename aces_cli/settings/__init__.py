"""Every option, declared once: the commands' flags and the API's keywords are both made from these.

May import `meaning` and below.
"""
