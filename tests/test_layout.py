"""Imports point downward only, between packages and within them."""

import ast
import graphlib

import pytest

from tests.support import ROOT

PACKAGE = ROOT / "aces_cli"
MAY_IMPORT = {"system": set(), "colour": {"system"}, "exr": {"system"}}
MAY_IMPORT |= {"kernels": {"colour", "system"}, "spectral": {"colour"}, "raster": {"exr", "system"}}
for upper in (
    "formats",
    "meaning",
    "settings",
    "jobs",
    "sequences",
    "matching",
    "running",
    "delivery",
    "batch",
):
    MAY_IMPORT[upper] = set(MAY_IMPORT)
MAY_IMPORT["api"] = MAY_IMPORT["cli"] = set(MAY_IMPORT)
FOLDERS = sorted(path.parent.name for path in PACKAGE.glob("*/__init__.py"))


def imported(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names = ((start + alias.name).split(".") for alias in node.names)
            yield from (
                name[1] for name in names if name[0] == "aces_cli" and name[1:] and name[1] in FOLDERS
            )


@pytest.mark.parametrize("folder", FOLDERS)
def test_a_package_imports_only_what_lies_below_it(folder):
    used = {(path.name, other) for path in (PACKAGE / folder).rglob("*.py") for other in imported(path)}
    assert {(name, other) for name, other in used if other not in {folder, *MAY_IMPORT[folder]}} == set()


def test_the_shared_modules_import_no_package_and_each_package_says_what_it_may():
    assert not [
        other
        for name in ("codes", "errors", "findings", "text", "wording")
        for other in imported(PACKAGE / f"{name}.py")
    ]
    assert all("May import" in path.read_text("utf-8") for path in PACKAGE.glob("*/**/__init__.py"))


def modules_used(path, modules):
    """Wherever the import stands: in a function, or for type checking only."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield from modules & {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
        elif isinstance(node, ast.Import):
            yield from modules & {alias.name for alias in node.names}


def test_no_modules_import_each_other():
    paths = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts): path
        for path in PACKAGE.rglob("*.py")
        if path.stem != "__init__"
    }
    graph = {name: set(modules_used(path, set(paths))) for name, path in paths.items()}
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(paths)
