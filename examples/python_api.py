"""Convert one frame and check it from Python.

Usage: python examples/python_api.py INPUT.exr OUTPUT.exr
"""

import sys

import aces_cli


def main(source: str, output: str) -> int:
    try:
        result = aces_cli.convert_file(source, output, "ACEScg", compression="piz", overwrite=True)
    except aces_cli.AcesError as error:
        print(error, file=sys.stderr)
        return 1
    print(f"{result.source_space} to {result.target_space}")
    report = aces_cli.validate_file(output)
    for finding in (*result.findings, *report.findings):
        print(f"{finding.severity}: {finding.message}")
    return 0 if report.ok else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
