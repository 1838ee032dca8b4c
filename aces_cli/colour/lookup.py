"""From a name that a user or a file gives to a colour space. Our own spaces need no OpenColorIO."""

from aces_cli.colour.spaces import SPACES, OcioConfig, Space, names_of, own_space
from aces_cli.errors import UsageError
from aces_cli.findings import WARNING, Finding
from aces_cli.text import shortened, suggestion

CONFIG_PREFIX = "config:"
"""Before a name, this skips our own spaces."""


def find_space(name: str, ocio_config: OcioConfig | None = None) -> Space:
    space = own_space(name)
    if space:
        return space

    from aces_cli.colour.ocio import config, spaces

    known = [alias for own in SPACES for alias in names_of(own)]
    unknown = f"unknown colour space {shortened(name)!r}"
    try:
        space = spaces.find_space(name.removeprefix(CONFIG_PREFIX), ocio_config)
    except config.ConfigError as error:
        hint = suggestion(name, known)
        raise UsageError(f"{unknown}{f' ({hint})' if hint else ''}, and {error}") from None
    if space:
        return space
    hint = suggestion(name, known + [other.name for other in spaces.scene_spaces(ocio_config)])
    raise UsageError(f"{unknown}; {hint or 'see `aces spaces --ocio`'}")


def shadowing(name: str | None, ocio_config: OcioConfig | None) -> list[Finding]:
    """A warning if one of our names means another space in the user's config. An ID is never in doubt."""
    ours = own_space(name or "")
    if not (name and ours and ocio_config) or ocio_config.built_in or name == ours.interop_id:
        return []

    from aces_cli.colour.ocio.spaces import hidden_by

    theirs = hidden_by(name, ours, ocio_config)
    message = (
        f"{name!r} is taken as our {ours.name}, which is not the OCIO config's {theirs!r}; "
        f"write {CONFIG_PREFIX + name!r} for the config's, or {ours.interop_id or ours.aliases[0]} for ours"
    )
    return [Finding("shadowed-space", WARNING, message)] if theirs else []
