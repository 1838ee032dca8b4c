"""A profile that an approved delivery satisfies, for a studio to edit."""

import os
import re
from collections.abc import Iterable, Sequence
from typing import Any

from aces_cli.errors import AcesError, Failure
from aces_cli.formats.profile import profile_lines
from aces_cli.jobs import resolve
from aces_cli.jobs.check.traits import Traits, TraitsJob
from aces_cli.raster.formats import WRITTEN
from aces_cli.running.session import Session
from aces_cli.sequences.frames import Frame
from aces_cli.settings.check import DeriveProfile
from aces_cli.text import printable
from aces_cli.wording import joined

_USUAL_ATTRIBUTES = ("timeCode", "framesPerSecond", "reelName", "chromaticities", "colorInteropID")


def derive(settings: DeriveProfile) -> list[str]:
    """The lines of a TOML file. Only headers are read."""
    rules, config = resolve.layer_rules(settings), resolve.ocio_config(settings)
    with Session(settings.changed(recursive=True)) as session:
        seen: dict[Traits, None] = {}
        jobs = [TraitsJob(session.path_of(frame), rules, config) for frame in session.frames]
        for result, frame in zip(session.run(jobs), session.frames):
            if isinstance(result, Failure):
                raise AcesError(joined(": ", [frame.path, result.cause]), result.remedy)
            seen[result] = None
        firsts = [series.frames[0] for series in session.series if series.frames]
        sections = {
            "image": _image(list(seen)),
            "frames": _frames([series.frames for series in session.series], list(seen)),
            "names": _names(firsts, list(seen)),
        }
        unchosen = [found.finding for _, found in session.passed_over()]
    return [
        "# Rules that this delivery keeps. Loosen or remove whatever is only chance.",
        *(f"# {printable(f'{finding.severity}: {finding.cause}')}" for finding in unchosen),
        *profile_lines(sections),
    ]


def _all(values: Iterable[Any]) -> list[Any]:
    return list(dict.fromkeys(values))


def _given(values: dict[str, object]) -> dict[str, object]:
    return {key: value for key, value in values.items() if value is not None and value != []}


def _only(values: Iterable[Any]) -> Any:
    """The value, if all agree on one."""
    found = _all(values)
    return found[0] if len(found) == 1 else None


def _channel_set(names: Sequence[str]) -> object:
    letters = "".join(sorted(names, key=lambda name: "RGBAZ".find(name) % 6))
    return letters if len(letters) == len(names) and re.fullmatch("[A-Z]+", letters) else list(names)


def _image(traits: Sequence[Traits]) -> dict[str, object]:
    spaces = _all(space for one in traits for space in one.spaces)
    sizes = [f"{width}x{height}" for width, height in _all(one.display for one in traits)]
    formats = _all(one.format for one in traits)
    if len(formats) > 1 or formats[0] not in WRITTEN:
        raise AcesError(
            f"these are {' and '.join(map(str.upper, formats))} files",
            "give a delivery of EXR, DPX or TIFF alone",
        )
    is_exr = formats == ["exr"]
    return _given(
        {
            "format": None if is_exr else formats[0],
            "bits": [] if is_exr else _all(one.bits for one in traits),
            "space": [] if None in spaces else spaces,
            "type": _all(kind for one in traits for kind in one.types) if is_exr else [],
            "compression": _all(codec for one in traits for codec in one.codecs),
            "resolution": _only(sizes) or sizes,
            "pixel-aspect": _only(round(one.pixel_aspect, 6) for one in traits),
            "channels": list(map(_channel_set, _all(one.channels for one in traits))),
            "overscan": any(one.overscan for one in traits),
            "attributes": [
                name for name in _USUAL_ATTRIBUTES if all(name in one.attributes for one in traits)
            ],
            "container": all(one.container for one in traits) or None,
        }
    )


def _frames(sequences: Sequence[Sequence[Frame]], traits: Sequence[Traits]) -> dict[str, object]:
    numbered = [frames for frames in sequences if frames and frames[0].digits]
    digits = [frame.digits or "" for frames in numbered for frame in frames]
    padding = min(map(len, digits), default=None)
    rate = _only(one.frame_rate for one in traits)
    return _given(
        {
            "first": _only(frames[0].number for frames in numbered),
            "padding": padding if all(d == f"{int(d):0{padding}}" for d in digits) else None,
            "fps": rate and (int(rate) if rate == int(rate) else round(rate, 3)),
        }
    )


def _names(firsts: Sequence[Frame], traits: Sequence[Traits]) -> dict[str, object]:
    """Each run of digits in a name may be any of that length."""
    shapes = _all(
        re.sub(r"\d+", lambda run: rf"\d{{{len(run[0])}}}", re.escape(frame.stem)) for frame in firsts
    )
    size = _only("{}x{}".format(*one.display) for one in traits)

    def folder(frame: Frame) -> str | None:
        *_, above, own = ["", *os.path.abspath(frame.sequence[0]).split(os.sep)]
        return (
            "{name}"
            if own == frame.stem
            else "{name}/{width}x{height}"
            if (above, own) == (frame.stem, size)
            else None
        )

    return _given(
        {"pattern": "|".join(shapes) if len(shapes) <= 12 else None, "folder": _only(map(folder, firsts))}
    )
