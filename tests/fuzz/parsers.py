"""`make fuzz`: atheris on the text parsers and the DPX header. The first byte chooses the parser.

Anything but an AcesError is a bug. Usage: python -m tests.fuzz.parsers DIRECTORY [libFuzzer options]
"""

import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import atheris

from tests.support import AP0, CASES, ROOT, command, write

with atheris.instrument_imports(include=["aces_cli"]):
    from aces_cli.errors import AcesError
    from aces_cli.formats import (
        amf,
        cdlfile,
        checksums,
        cube,
        layerrules,
        mhl,
        profile,
        shotlist,
        spectrafile,
    )
    from aces_cli.formats.textfile import read_text
    from aces_cli.raster import dpx, reader  # noqa: F401  (imported lazily, so instrumented here)
    from aces_cli.raster.opening import open_image

SCRATCH = Path(tempfile.mkdtemp(prefix="aces-fuzz-"))
ALE = "Heading\nFPS\t24\n\nColumn\nName\tASC_SOP\tASC_SAT\n\nData\na\t(1 1 1)(0 0 0)(1 1 1)\t1\n"
AMF = """<acesMetadataFile version="2.0"><clipId><clipName>a</clipName><file>a.exr</file></clipId><pipeline>
<inputTransform applied="false"><transformId>urn:a</transformId></inputTransform>
<lookTransform applied="false"><cdlWorkingSpace><fromCdlWorkingSpace><transformId>urn:b</transformId>
</fromCdlWorkingSpace></cdlWorkingSpace><ASC_SOP><Slope>1 1 1</Slope><Offset>0 0 0</Offset>
<Power>1 1 1</Power></ASC_SOP></lookTransform><lookTransform applied="true"><file>a.clf</file></lookTransform>
<outputTransform><transformId>urn:c</transformId></outputTransform></pipeline></acesMetadataFile>"""


def from_text(parse):
    return lambda path: parse(read_text(path))


def header(path):
    with open_image(path) as image:
        return image.parts


def parsers():
    """Each with the files that the search starts from."""
    write(SCRATCH / "in" / "a.exr", **AP0)
    command("convert", "in/a.exr", "--to", "arri_logc4", "-o", "in/a.dpx", cwd=SCRATCH, check=True)
    command("manifest", "in", cwd=SCRATCH, check=True)
    grades = [*CASES.glob("*.edl"), *CASES.glob("*.cc"), ROOT / "examples" / "looks.ccc", ALE]
    return [
        (cdlfile.read_corrections, grades),
        (from_text(cube.parse_cube), list(CASES.glob("cube/*"))),
        (amf.read_amf, [AMF]),
        (profile.read_profile, [ROOT / "examples" / "show.toml"]),
        (layerrules.read_layer_rules, ["color = ['a*']\ndata = ['b']"]),
        (
            shotlist.read_shots,
            [ROOT / "examples" / "shots.csv", "shot;first;last;fps;resolution\na;1;2;24;1x1"],
        ),
        (from_text(checksums.parse_sums), [f"{'0' * 32}  a\nMD5 (b) = {'1' * 32}\n\\{'2' * 64} *c\\n"]),
        (from_text(mhl.parse_generation), list(SCRATCH.glob("in/ascmhl/*.mhl"))),
        (from_text(mhl.parse_chain), list(SCRATCH.glob("in/ascmhl/*.xml"))),
        (spectrafile.read_illuminant, ["nm,power\n380,1\n580,2\n780,1\n"]),
        (header, [SCRATCH / "in" / "a.dpx"]),
    ]


PARSERS = parsers()


def one_input(data):
    if data:
        (path := SCRATCH / "input").write_bytes(data[1:])
        with suppress(AcesError):
            PARSERS[data[0] % len(PARSERS)][0](str(path))


if __name__ == "__main__":
    corpus = Path(sys.argv[1])
    corpus.mkdir(parents=True, exist_ok=True)
    for number, (_, seeds) in enumerate(PARSERS):
        for place, seed in enumerate(seeds):
            content = seed.encode() if isinstance(seed, str) else seed.read_bytes()
            (corpus / f"seed-{number}-{place}").write_bytes(bytes([number]) + content)
    atheris.Setup([*sys.argv, f"-artifact_prefix={corpus}-", "-close_fd_mask=3", "-timeout=10"], one_input)
    atheris.Fuzz()
