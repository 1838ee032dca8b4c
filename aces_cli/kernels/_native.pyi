from typing import Any

from numpy.typing import NDArray

BEST_BUILD: int

def run(
    build: int,
    steps: NDArray[Any],
    table: NDArray[Any] | None,
    source: tuple[NDArray[Any], ...],
    target: tuple[NDArray[Any], ...],
    alpha: NDArray[Any] | None,
    faults: NDArray[Any],
    /,
) -> bool:
    """Whether it marked any pixel in `faults`. A target may be a source, but must not partly overlap one."""
