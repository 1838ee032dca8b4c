"""Prints docs/reference.md from the commands' own help. Run `make docs` after changing an option."""

import click

from aces_cli.cli.group import aces


def reference() -> str:
    root = click.Context(aces, info_name="aces", terminal_width=100, **aces.context_settings)
    sections = [
        "# Command reference\n\nGenerated from `--help` by `make docs`.\n",
        f"```text\n{root.get_help()}\n```\n",
    ]
    for name in aces.list_commands(root):
        command = aces.get_command(root, name)
        assert command is not None
        usage = click.Context(command, root, name).get_help()
        sections.append(f"## aces {name}\n\n```text\n{usage}\n```\n")
    return "\n".join(sections)


if __name__ == "__main__":
    print(reference(), end="")
