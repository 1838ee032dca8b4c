"""Commands that mend a file. A report adds the input and the output, and they must then run."""

from aces_cli.colour.spaces import ACES2065_1, Space
from aces_cli.meaning.tags import Tags
from aces_cli.system.process import quoted
from aces_cli.wording import Command, Flag, Phrase, Words, joined


def conversion(target: Space, *flags: Flag) -> Command:
    if target == ACES2065_1:
        return Command("to-aces", flags, writes=True)
    return Command("convert", (Flag("--to", quoted(target.name)), *flags), writes=True)


def rewrite(tags: Tags, target: Space, *flags: Flag) -> Words:
    """There is no command to give unless the tags settle the file's space."""
    if tags.space is None or tags.refusal():
        by_hand = Phrase("convert it to {target} with its real space as {--from}", target=target.name)
        return joined(", and ", [by_hand, joined(" ", flags)])
    config = tags.space.ocio_config or target.ocio_config
    if config and not config.built_in:
        flags = (Flag("--ocio-config", quoted(config.path)), *flags)
    return Phrase("rewrite it with {command}", command=conversion(target, *flags))
