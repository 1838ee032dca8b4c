"""Timing whole commands, finding their peak memory, and printing Markdown tables."""

import os
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple


class Measurement(NamedTuple):
    seconds: float
    megabytes: float
    """The peak resident size of the command's largest process."""
    output_bytes: int
    cpu_seconds: float


def once(command: str, root: Path, expected_status: int = 0) -> Measurement:
    """Run a shell command in `root`, with an empty `out` directory to write to."""
    out = root / "out"
    shutil.rmtree(out, ignore_errors=True)
    out.mkdir()
    environment = {**os.environ, "OCIO": "ocio://studio-config-latest"}
    with tempfile.TemporaryFile() as log:
        started = time.perf_counter()
        process = subprocess.Popen(command, shell=True, cwd=root, env=environment, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != expected_status:
            log.seek(0)
            raise SystemExit(f"{command}\nexited with {process.returncode}:\n{log.read().decode()[-2000:]}")
    return Measurement(
        seconds,
        usage.ru_maxrss * 1024 / 1e6,
        sum(path.stat().st_size for path in out.iterdir()),
        usage.ru_utime + usage.ru_stime,
    )


def in_turn(
    commands: Mapping[str, str], root: Path, runs: int, expected_status: int = 0
) -> dict[str, Measurement]:
    """Median time and highest memory. The commands alternate, so that drift touches them all alike."""
    samples: dict[str, list[Measurement]] = {name: [] for name in commands}
    for _ in range(runs):
        for name, command in commands.items():
            samples[name].append(once(command, root, expected_status))
    return {
        name: Measurement(
            statistics.median(m.seconds for m in found),
            max(m.megabytes for m in found),
            found[0].output_bytes,
            statistics.median(m.cpu_seconds for m in found),
        )
        for name, found in samples.items()
    }


def line(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells: str) -> None:
    print()
    line(*cells)
    line(*["---"] * len(cells))
