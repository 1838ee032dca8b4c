"""Commands that mend a file. A report adds the input and the output, and they must then run."""

from aces_cli.colour.spaces import ACES2065_1, Space
from aces_cli.meaning.tags import Tags
from aces_cli.system.process import quoted


def rewrite(tags: Tags, target: Space, flags: str = "") -> str:
    """There is no command to give unless the tags settle the file's space."""
    if tags.space is None or tags.refusal():
        return f"convert it to {target.name} with its real space as --from" + f", and {flags}" * bool(flags)
    command = "to-aces" if target == ACES2065_1 else f"convert --to {quoted(target.name)}"
    if config := next((x.ocio_config for x in (tags.space, target) if x.ocio_config), None):
        command += f" --ocio-config {quoted(config.path)}" * (not config.built_in)
    return f"rewrite it with `aces {command}{' ' * bool(flags)}{flags}`"
