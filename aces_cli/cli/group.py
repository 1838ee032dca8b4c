"""The `aces` group, which imports a command's module only when that command is wanted."""

from importlib import import_module

import click

from aces_cli import __version__

_COMMANDS = {
    "Convert": {
        "to-acescg": ("convert", "Convert to ACEScg, for rendering and compositing."),
        "to-acescct": ("convert", "Convert to ACEScct, for grading."),
        "to-aces": ("convert", "Convert any space to ACES2065-1, for delivery."),
        "from-acescg": ("convert", "Convert ACEScg to ACES2065-1."),
        "from-acescct": ("convert", "Convert ACEScct to ACES2065-1 or ACEScg."),
        "convert": ("convert", "Convert between any two spaces."),
        "grade": ("convert", "Apply a CDL, a LUT or an ACES Metadata File."),
    },
    "Check": {
        "validate-range": ("validate", "Fail on NaN, Inf and values past +/-65504."),
        "validate-delivery": ("validate", "Check shots against a delivery profile."),
        "diff": ("diff", "Compare two files, sequences or folders."),
        "manifest": ("delivery", "Seal a folder with ASC MHL checksums."),
        "profile": ("delivery", "Print a profile that an approved delivery satisfies."),
    },
    "Look": {
        "info": ("info", "Show size, codec, layers, timecode and colour space."),
        "preview": ("preview", "Write PNG or JPEG through an output transform."),
        "amf": ("amf", "Explain each step of an ACES Metadata File."),
    },
    "Colour science": {
        "spaces": ("spaces", "List the colour spaces and their aliases."),
        "value": ("colour", "Convert one RGB triplet, in float64."),
        "npm": ("colour", "Derive a normalised primary matrix (SMPTE RP 177)."),
        "ricd": ("spectral", "Record spectra with the Reference Image Capture Device."),
        "white-point": ("spectral", "Derive the ACES white, or report on any other."),
    },
    "Help": {
        "doctor": ("doctor", "Show versions, CPUs, the OCIO config and the kernels in use."),
        "help": ("help", "Show the help of a command."),
    },
}
"""Under each heading, the commands with their modules and the first lines of their help. With those lines
here, `aces --help` imports no command.
"""
_MODULES = {name: module for commands in _COMMANDS.values() for name, (module, _) in commands.items()}


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULES:
            from aces_cli.text import suggestion

            if not ctx.resilient_parsing and (hint := suggestion(cmd_name, _MODULES)):
                ctx.fail(f"there is no command {cmd_name!r} ({hint})")
            return None
        module = import_module(f"aces_cli.cli.{_MODULES[cmd_name]}")
        command: click.Command = getattr(module, cmd_name.replace("-", "_"))
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, _MODULES))
        for heading, commands in _COMMANDS.items():
            with formatter.section(heading):
                formatter.write_dl([(f"{name:{width}}", line) for name, (_, line) in commands.items()])


@click.group(
    cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(__version__, message="aces %(version)s")
def aces() -> None:
    """Convert OpenEXR frames and sequences between the ACES encodings, and check ACES deliveries.

    \b
    Example:
      aces to-acescg 'plates/shot.####.exr' -o work/
      aces validate-delivery delivery/ --junit report.xml

    Exit codes: 0 success, 1 a file failed, 2 wrong usage or no input, 130 interrupted.
    """
