"""The ACES container of SMPTE ST 2065-4: its rules, and fitting a file to them.

We have not read the standard. The rules come from its implementations; where only one of them has a
rule, breaking it is a warning.
"""

from collections.abc import Iterator

from aces_cli.colour.spaces import ACES_WHITE, AP0, CHROMATICITY_TOLERANCE
from aces_cli.exr.attributes import Attribute, Channel, channel_list
from aces_cli.exr.compression import NONE
from aces_cli.exr.header import LONG_NAMES, Header
from aces_cli.exr.part import DEFAULTS, Part
from aces_cli.findings import ERROR, WARNING, Finding
from aces_cli.meaning.tags import FLAG, primaries_of
from aces_cli.text import listed

_MAX_HEADER = 1 << 20
_CHANNEL_SETS = [
    {prefix + name for prefix in prefixes for name in names}
    for names in ("BGR", "ABGR")
    for prefixes in ([""], ["", "left."])
]
_REQUIRED = ("channels", "compression", "dataWindow", "displayWindow", *DEFAULTS)
_NEVER_EMPTY = ("camera", "lens", "recorder", "creator", "reelName", "storageMediaSerialNumber")


def _empty_strings(part: Part) -> list[str]:
    return [name for name in part.attributes if name.startswith(_NEVER_EMPTY) and part.text(name) == ""]


def broken_rules(header: Header) -> list[Finding]:
    """Under the most specific code that fits each."""
    findings = []
    if header.version & ~LONG_NAMES != 2:
        kind = f"{len(header.parts)}-part" if header.multipart else header.parts[0].storage
        findings.append(
            Finding("container", ERROR, f"a container is one scanline part, but this is a {kind} file")
        )
    if header.size > _MAX_HEADER:
        findings.append(Finding("container", WARNING, "the header is larger than a container's 1 MiB"))
    return [*findings, *_part_rules(header.parts[0])]


def _part_rules(part: Part) -> Iterator[Finding]:
    names = [channel.name for channel in part.channels]
    not_half = [channel.name for channel in part.channels if channel.type != "half"]
    missing = [name for name in _REQUIRED if name not in part.attributes]
    primaries = primaries_of([part], 0)
    neutral = part.numbers("adoptedNeutral", "v2f") or ACES_WHITE
    empty = _empty_strings(part)
    if part.codec != NONE:
        yield Finding(
            "wrong-compression", ERROR, f"a container is uncompressed, but this is {part.codec.name}"
        )
    if not_half:
        yield Finding("wrong-type", ERROR, f"a container's channels are half, unlike {listed(not_half)}")
    errors = [
        (
            set(names) not in _CHANNEL_SETS,
            f"a container holds RGB or RGBA, mono or stereo, not {listed(names)}",
        ),
        (part.numbers(FLAG, "int") != (1,), f"{FLAG} is not the int 1"),
        (not (primaries and primaries.matches(AP0)), "the header does not have the AP0 chromaticities"),
        (bool(missing), f"the header lacks {listed(missing)}"),
    ]
    warnings = [
        (part.subsampled, "a channel is subsampled"),
        (any(channel.p_linear for channel in part.channels), "a channel has pLinear set"),
        (part.line_order == "random", "the line order is random"),
        (
            not all(abs(a - b) <= CHROMATICITY_TOLERANCE for a, b in zip(neutral, ACES_WHITE)),
            "adoptedNeutral is not the ACES white",
        ),
        (bool(empty), f"the header has an empty {listed(empty)}"),
    ]
    for severity, rules in ((ERROR, errors), (WARNING, warnings)):
        yield from (Finding("container", severity, message) for broken, message in rules if broken)


def fit(part: Part) -> Part:
    """The container's header for one scanline part whose colour tags are already right."""
    changes: dict[str, Attribute | None] = dict.fromkeys(_empty_strings(part))
    changes |= {name: value for name, value in DEFAULTS.items() if name not in part.attributes}
    changes |= {
        "channels": channel_list(Channel(channel.name, "half") for channel in part.channels),
        "compression": Attribute.of("compression", NONE.number),
        "displayWindow": Attribute.of("box2i", *part.display_window),
        FLAG: Attribute.of("int", 1),
    }
    return part.changed(changes)
