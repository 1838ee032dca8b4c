"""From a name that a user or a file gives to a colour space. Our own spaces need no OpenColorIO."""

import re
from collections.abc import Sequence
from contextlib import suppress

from aces_cli.colour.spaces import SPACES, OcioConfig, Space, names_of, own_space
from aces_cli.errors import UsageError
from aces_cli.findings import WARNING, Finding
from aces_cli.text import name_fields, shortened, suggestion
from aces_cli.wording import Phrase

CONFIG_PREFIX = "config:"
"""Before a name, this skips our own spaces."""


def find_space(name: str, ocio_config: OcioConfig | None = None) -> Space:
    space = own_space(name)
    if space:
        return space

    from aces_cli.colour import other_names
    from aces_cli.colour.ocio import config, spaces

    known = [alias for own in SPACES for alias in names_of(own)]
    unknown = f"unknown colour space {shortened(name)!r}"
    try:
        space = spaces.find_space(name.removeprefix(CONFIG_PREFIX), ocio_config)
    except config.ConfigError as error:
        hint = suggestion(name, known)
        raise UsageError(f"{unknown}{f' ({hint})' if hint else ''}, and {error}") from None
    space = space or other_names.space_called(name)
    if space:
        return space
    if other_names.is_display(name):
        raise UsageError(
            f"{shortened(name)!r} is display-referred, not scene-referred colour",
            Phrase("undo its output transform with {--from-display}"),
        )
    others = spaces.scene_spaces(ocio_config)
    hint = _family(name, [*SPACES, *others]) or suggestion(name, known + [other.name for other in others])
    raise UsageError(unknown, hint or "see `aces spaces --ocio`")


def _family(word: str, spaces: Sequence[Space]) -> str:
    """The spaces whose names hold a word such as `slog3`, those that start with it or repeat it first."""
    key = "".join(name_fields(word))
    names = {space.name: ["".join(name_fields(x)) for x in (space.name, *space.aliases)] for space in spaces}
    found = [name for name, own in names.items() if len(key) > 2 and any(key in one for one in own)]
    found.sort(key=lambda name: (not names[name][0].startswith(key), -names[name][0].count(key)))
    return f"did you mean {', '.join(map(repr, found[:5]))}?" if found else ""


def completions(start: str, ocio_config: OcioConfig | None) -> list[str]:
    """The names that need no quotes in a shell. A broken config offers none of its own."""
    from aces_cli.colour.ocio import spaces

    known = list(SPACES)
    with suppress(UsageError):
        known += spaces.scene_spaces(ocio_config)
    names = {name for space in known for name in (space.name.lower(), *space.aliases)}
    return sorted(
        name for name in names if name.lower().startswith(start.lower()) and re.fullmatch(r"[\w.-]+", name)
    )


def shadowing(name: str | None, ocio_config: OcioConfig | None) -> list[Finding]:
    """A warning if one of our names means another space in the user's config. An ID is never in doubt."""
    ours = own_space(name or "")
    if not (name and ours and ocio_config) or ocio_config.built_in or name == ours.interop_id:
        return []

    from aces_cli.colour.ocio.spaces import hidden_by

    theirs = hidden_by(name, ours, ocio_config)
    return (
        [
            Finding(
                "shadowed-space",
                WARNING,
                f"{name!r} is taken as our {ours.name}, which is not the OCIO config's {theirs!r}",
                f"write {CONFIG_PREFIX + name!r} for the config's, or {ours.interop_id or ours.aliases[0]} "
                "for ours",
            )
        ]
        if theirs
        else []
    )
