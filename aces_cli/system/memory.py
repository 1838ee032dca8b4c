"""Tuning the memory of a process that is ours. The Python API never does this to its host."""


def keep_freed_blocks() -> None:
    """glibc hands each freed band back to the system, and faults it in again, until it has once freed a
    larger block. This untouched one saves a quarter of the time of a PIZ frame.
    """
    bytes(30 << 20)
