"""Previewing many files: one by one, down a pipe, or on a contact sheet.

May import what `batch` may.
"""

from aces_cli.batch.preview.run import preview

__all__ = ["preview"]
