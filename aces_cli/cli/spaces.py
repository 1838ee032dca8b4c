"""`aces spaces`: the names that --from and --to take."""

from aces_cli.cli import console, options
from aces_cli.cli.help import command
from aces_cli.cli.options import flag
from aces_cli.colour.spaces import SPACES
from aces_cli.settings.reading import Reading


@command("spaces")
@flag("--ocio", help="Also list the spaces that OpenColorIO adds. --ocio-config implies it.")
@options.one(Reading, "ocio_config")
@options.as_json
def spaces(ocio: bool, ocio_config: str | None, as_json: bool) -> None:
    """List the colour spaces and their aliases.

    Names are case-insensitive. Any scene-referred space of an OpenColorIO config works as well.

    \b
    Example:
      aces spaces --ocio
    """
    found = list(SPACES)
    if ocio or ocio_config:
        from aces_cli.colour.ocio.spaces import scene_spaces
        from aces_cli.jobs import resolve

        found += scene_spaces(resolve.named_config(ocio_config))
    if as_json:
        entries = (
            {
                "name": space.name,
                "interop_id": space.interop_id,
                "aliases": space.aliases,
                "linear": space.linear,
                "primaries": space.primaries and space.primaries[:3],
                "white": space.primaries and (space.white or space.primaries.white),
            }
            for space in found
        )
        console.result_json({"spaces": entries})
    else:
        rows = [[space.name, space.interop_id or "-", ", ".join(space.aliases)] for space in found]
        console.table([["name", "interop ID", "aliases"], *rows])
