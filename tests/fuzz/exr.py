"""`make fuzz`: atheris on the container parser and on what trusts its results.

Anything but an AcesError is a bug. Usage: python -m tests.fuzz.exr DIRECTORY [libFuzzer options]
"""

import io
import itertools
import os
import sys
from contextlib import suppress

import atheris

from tests.corpus import write_corpus

with atheris.instrument_imports(include=["aces_cli"]):
    from aces_cli.errors import AcesError
    from aces_cli.exr import deep, library  # noqa: F401  (imported lazily, so instrumented here)
    from aces_cli.exr.bands import copy_region, read_band
    from aces_cli.exr.header import encode_header, read_header
    from aces_cli.exr.reader import ExrReader
    from aces_cli.exr.regions import region_bytes, regions
    from aces_cli.exr.writer import Destination
    from aces_cli.jobs.convert.plan import plan_conversion
    from aces_cli.jobs.convert.recipe import Habit, recipe_for
    from aces_cli.meaning.container import broken_rules
    from aces_cli.settings.convert import ConvertOptions

OPTIONS = [
    recipe_for(ConvertOptions(from_space="ap0"), "ap1", Habit()),
    recipe_for(ConvertOptions(from_space="ap1", container=True, drop_extra=True), "ap0", Habit()),
]


def one_input(data):
    with open(os.memfd_create("input"), "w+b") as stream:
        stream.write(data)
        stream.flush()
        examine(stream)


def examine(stream):
    try:
        reader = ExrReader(stream)
    except AcesError:
        return
    broken_rules(reader.header)
    for options in OPTIONS:
        try:
            plan = plan_conversion(reader.header, options)
        except AcesError:
            continue
        written = b"".join(encode_header([part.target for part in plan.parts], plan.multipart))
        read_header(io.BytesIO(written), len(written) + 1)  # we can read whatever we write
    for index, part in enumerate(reader.parts):
        for region in itertools.islice(regions(part), 4 if region_bytes(part) < 1 << 22 else 0):
            with suppress(AcesError):
                read_band(reader, index, region)
                copy_region(reader, index, Destination(part, index, True), region)


if __name__ == "__main__":
    write_corpus(sys.argv[1])
    atheris.Setup(
        [*sys.argv, f"-artifact_prefix={sys.argv[1]}-", "-close_fd_mask=3", "-timeout=10"], one_input
    )
    atheris.Fuzz()
