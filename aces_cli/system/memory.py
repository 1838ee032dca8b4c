"""Tuning the memory of a process that is ours. The Python API never does this to its host."""

from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")

_FRAME_SLOTS = 1 << 15


def keep_freed_blocks() -> None:
    """glibc hands each freed band back to the system, and faults it in again, until it has once freed a
    larger block. This untouched one saves a quarter of the time of a PIZ frame.
    """
    bytes(30 << 20)


def on_roomy_stack(work: Callable[[], Result]) -> Result:
    """Do some work with all its calls in one block of Python's stack.

    CPython's blocks are 16 kB. Before its 2026 releases it maps a new one for each call that does not fit,
    and unmaps it on return, so a loop at an unlucky depth is slow: inside numpy's import, by a thousand
    mappings and 15 ms. A block is doubled until its first frame fits, so one frame of just over 256 kB,
    never touched, leaves as much again for the calls above it.
    """

    def large_frame() -> Result:
        return work()

    large_frame.__code__ = large_frame.__code__.replace(co_stacksize=_FRAME_SLOTS)
    return large_frame()
