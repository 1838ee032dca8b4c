"""Words that identify colour steps, and are the same on any system and with either kernel path."""

from collections.abc import Iterable

from aces_cli.colour.steps import Foreign, Matrix, Step


def identities(steps: Iterable[Step]) -> list[str]:
    return list(map(_identity, steps))


def _identity(step: Step) -> str:
    if isinstance(step, Matrix):
        # A derived matrix's last bits depend on the system's linear algebra. Adding zero turns -0 into 0.
        return "matrix " + " ".join(f"{round(value, 8) + 0.0:.8f}" for value in step.values.ravel().tolist())
    return step.identity() if isinstance(step, Foreign) else str(step)
