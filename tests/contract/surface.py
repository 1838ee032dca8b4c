"""What scripts and programs can depend on, as plain data.

`python -m tests.contract.surface tests/contract/VERSION` records it, with a few files, at a release.
"""

import dataclasses
import inspect
import json
import os
import shutil
import sys
import tempfile
from pathlib import Path

import click
import numpy as np

import aces_cli
from aces_cli.cli.group import aces
from tests.support import AP0, AP1, command, picture, planes, write, write_sequence

SOURCE = picture(4, 6, seed=7)
SOURCE[0, 0] = (0.0, 0.02, 0.9)  # outside AP1
SOFT_ALPHA = np.linspace(0.25, 1, 24).reshape(4, 6).astype(np.float16)
SOFT = (np.float16([0.3, 0.2, 0.1]) * SOFT_ALPHA[..., None]).astype(np.float16)
STORED = {
    "grade": "grade --slope 1.1 1 0.9 --offset 0.01 0 -0.01 --power 1 1.1 1 --saturation 0.8",
    "gamut": "to-acescg --gamut-compress",
    "acescct": "to-acescct",
    "container": "to-aces --container",
    "logc4": "convert --to arri_logc4",
    "logc4.dpx": "convert --to arri_logc4 --fps 24 --set owner=us",
    "logc4.tif": "convert --to arri_logc4 --fps 24 --set owner=us",
    "preview.png": "preview",
    "preview.jpg": "preview",
    "preview.tif": "preview --bits 16",
    "preview.ppm": "preview",
}
RUNS = (
    "to-acescg shot -o out --json",
    "to-acescct shot -o out --json --dry-run",
    "to-acescg shot -o out --frames 1-4 --json",
    "to-acescg shot -o shot",
    "to-acescg untagged.exr -o out --json",
    "to-aces untagged.exr -o out --json",
    "from-acescg shot -o out --json",
    "from-acescg bad.exr -o out --compression dwaa --json",
    "to-aces shot -o out --container --json",
    "convert shot -o out --to nowhere",
    "grade shot -o out --saturation 0.5 --json",
    "grade shot -o out",
    "preview shot -o out --json",
    "validate-range shot --json",
    "validate-range bad.exr cut.exr --max 0.1 --json",
    "validate-range absent.exr",
    "validate-delivery shot --strict --json",
    "validate-delivery shot --frames 1-4 --resolution 9x9 --json",
    "validate-delivery untagged.exr --json",
    "validate-delivery untagged.exr --strict",
    "validate-delivery bad.exr --profile st2065-4 --json",
    "info shot cut.exr --json",
    "npm acescg --to aces --json",
    "spaces --json",
    "value 1 1 1 --from aces --to acescct --json",
    "ricd --json",
    "white-point --json",
    "diff shot shot --json",
    "diff shot/a.0001.exr shot/a.0002.exr --attributes --json",
    "validate-delivery shot --verify --json",
    "profile shot",
    "info shot --attributes --json",
    "views --json",
    "to-acescg shot -o out --plain --textures --input-format all --dry-run --json",
    "preview shot -o out --size 32x18 --fill --bits 16 --format tiff --json",
    "to-acescg . -o out --frames 1-3 -r --json",
    "manifest shot --json",  # last, since it adds to the inputs
)


def file_name(stored):
    return stored if "." in stored else f"{stored}.exr"


def commands():
    def described(parameter):
        default = parameter.default
        return {
            "values": 0 if getattr(parameter, "is_flag", False) else parameter.nargs,
            "repeats": parameter.multiple,
            "required": parameter.required,
            "choices": list(getattr(parameter.type, "choices", ())),
            "default": default if isinstance(default, str | int | float) and default else None,
        }

    return {
        name: {
            flag if isinstance(parameter, click.Option) else "argument": described(parameter)
            for parameter in aces.get_command(None, name).params
            for flag in parameter.opts
        }
        for name in aces.list_commands(None)
    }


def python():
    def described(thing):
        if dataclasses.is_dataclass(thing):
            return {field.name: ["field", None] for field in dataclasses.fields(thing)}
        if not inspect.isfunction(thing):
            return {}
        return {
            p.name: [
                "keyword" if p.kind == p.KEYWORD_ONLY else position,
                None if p.default is p.empty else repr(p.default),
            ]
            for position, p in enumerate(inspect.signature(thing).parameters.values())
        }

    return {name: described(getattr(aces_cli, name)) for name in aces_cli.__all__}


def write_inputs():
    write_sequence("shot/a.%04d.exr", [1, 2, 3], **AP0)
    write("untagged.exr")
    write("bad.exr", np.float32([[[np.nan, np.inf, 1e6], [1e6, 1, 1]]]), **AP1)
    Path("cut.exr").write_bytes(Path("untagged.exr").read_bytes()[:-9])


def fields(value, path=""):
    """Every field of a JSON document with its type, and every finding's code and severity."""
    if isinstance(value, dict):
        found = {f"{path} {value['code']} {value['severity']}"} if "code" in value else set()
        return found.union(*(fields(item, f"{path}.{key}") for key, item in value.items()))
    if isinstance(value, list):
        return {f"{path} list"}.union(*(fields(item, f"{path}[]") for item in value))
    return {f"{path} {'number' if type(value) in (int, float) else type(value).__name__}"}


def record(folder):
    runs = {}
    write_inputs()
    for words in RUNS:
        shutil.rmtree("out", ignore_errors=True)
        done = command(*words.split())
        found = fields(json.loads(done.stdout)) if "--json" in words else ()
        runs[words] = {"exit": done.returncode, "fields": sorted(found)}
    codes = command("validate-range", "shot", "--ignore", "?", text=True).stderr
    codes = codes.partition("the codes are ")[2].strip().partition(")")[0].split(", ")
    folder.mkdir()
    surface = {"commands": commands(), "python": python(), "codes": {"checks": codes}, "runs": runs}
    for name, entries in surface.items():
        lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        (folder / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    write(folder / "source.exr", SOURCE, **AP0)
    for name, words in STORED.items():
        command(*words.split(), folder / "source.exr", "-o", folder / file_name(name), check=True)
    write("soft.exr", planes(SOFT) | {"A": SOFT_ALPHA}, **AP1)
    command("convert", "--to", "srgb_texture", "soft.exr", "-o", folder / "soft.tif", check=True)


if __name__ == "__main__":
    destination = Path(sys.argv[1]).absolute()
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        record(destination)
