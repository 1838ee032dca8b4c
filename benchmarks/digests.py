"""What the digests that resuming relies on cost: when converting, and when skipping finished frames."""

import shlex
import shutil
import statistics
import sys
from pathlib import Path
from typing import NamedTuple

from benchmarks.measure import heading, in_turn, line, once

_LAUNCH = shlex.join([sys.executable, "-P", str(Path(__file__).with_name("launch.py"))])
_MOST_COST = 0.05


class DigestRow(NamedTuple):
    work: str
    command: str
    pairs: int
    """For each run that is asked for. A short command needs more, to show a few per cent."""
    inputs: tuple[str, ...] = ("plain", "plates")


DIGEST_ROWS = (
    DigestRow("digests: to-acescg, uncompressed", "to-acescg none", 7, ("plain",)),
    DigestRow("digests: to-acescg, PIZ", "to-acescg piz", 2),
    DigestRow("digests: to-acescg, DPX to uncompressed", "to-acescg dpx --compression none", 3),
    DigestRow("digests: preview, 4K to HD PNG", "preview none", 1, ("plain",)),
)


def digests(root: Path, runs: int, chosen_rows: list[DigestRow]) -> None:
    heading("Work", "Without, s", "With, s", "Cost", "Cost in CPU time", "Target", "Skipping, s")
    for row in chosen_rows:
        command = f"{_LAUNCH} {row.command}"
        commands = {"without": f"NO_DIGESTS=1 {command} -o out", "with": f"{command} -o out"}
        # Each goes first in turn, and each pair gives its own ratio, so that drift cancels.
        orders = [commands, dict(reversed(commands.items()))]
        pairs = [in_turn(orders[number % 2], root, 1) for number in range(runs * row.pairs)]
        cost = statistics.median(pair["with"].seconds / pair["without"].seconds for pair in pairs) - 1
        cpu = statistics.median(pair["with"].cpu_seconds / pair["without"].cpu_seconds for pair in pairs) - 1
        once(f"{command} -o finished --overwrite", root)
        skipping = in_turn({"skip": f"{command} -o finished --skip-existing"}, root, runs)["skip"]
        shutil.rmtree(root / "finished")
        line(
            row.work.removeprefix("digests: "),
            *(f"{statistics.median(pair[name].seconds for pair in pairs):.2f}" for name in commands),
            f"{cost:+.1%}",
            f"{cpu:+.1%}",
            f"{_MOST_COST:.0%} {'met' if cost <= _MOST_COST else '**missed**'}",
            f"{skipping.seconds:.2f}",
        )
