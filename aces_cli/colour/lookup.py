"""From a name that a user or a file gives to a colour space. Our own spaces never load OpenColorIO."""

from aces_cli.colour.spaces import SPACES, Space, names_of, own_space
from aces_cli.errors import UsageError
from aces_cli.text import shortened, suggestion


def find_space(name: str, ocio_config: str | None = None) -> Space:
    space = own_space(name)
    if space:
        return space

    from aces_cli.colour import ocio

    known = [alias for own in SPACES for alias in names_of(own)]
    unknown = f"unknown colour space {shortened(name)!r}"
    try:
        space = ocio.find_space(name, ocio_config)
    except ocio.ConfigError as error:
        hint = suggestion(name, known)
        raise UsageError(f"{unknown}{f' ({hint})' if hint else ''}, and {error}") from None
    if space:
        return space
    hint = suggestion(name, known + [other.name for other in ocio.scene_spaces(ocio_config)])
    raise UsageError(f"{unknown}; {hint or 'see `aces spaces --ocio`'}")
