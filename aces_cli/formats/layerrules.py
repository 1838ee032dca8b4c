"""A studio's own layer names: a TOML file with a list of globs each for `color` and `data`."""

from aces_cli.errors import naming
from aces_cli.formats.tomlfile import check_keys, read_toml, strings


def read_layer_rules(path: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The colour globs, and the data globs."""
    with naming(path):
        table = read_toml(path, may_be_empty=True)
        check_keys(table, ("color", "colour", "data"))
        color, colour, data = (strings(table.get(key, []), key) for key in ("color", "colour", "data"))
    return color + colour, data
