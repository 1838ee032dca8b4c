"""`aces views`: the names that --display and --view take."""

from typing import Any

from aces_cli.cli import console, options
from aces_cli.cli.help import command
from aces_cli.settings.reading import Reading


@command("views")
@options.one(Reading, "ocio_config")
@options.as_json
def views(ocio_config: str | None, as_json: bool) -> None:
    """List the displays and views.

    Those of --ocio-config or $OCIO come first, then the built-in ones. Names are case-insensitive, and
    " - Display" may be left off.

    \b
    Example:
      aces views
    """
    from aces_cli.colour.ocio.displays import catalogue
    from aces_cli.jobs import resolve

    displays = catalogue(resolve.named_config(ocio_config))
    if as_json:
        console.result_json({"displays": displays})
        return
    config = None
    for display in displays:
        if display["config"] != config:
            config = display["config"]
            console.result(f"{config}:")
        console.result(f"  {display['name']}  ({_traits(display)})")
        for view in display["views"]:
            console.result(f"    {view}  (default)" if view == display["default_view"] else f"    {view}")


def _traits(display: dict[str, Any]) -> str:
    traits = ["default"] if display["default"] else []
    if display["hdr"]:
        traits.append("HDR")
    traits.append(f"tagged {display['tagged_as']}" if display["tagged_as"] else "not tagged")
    return ", ".join(traits)
