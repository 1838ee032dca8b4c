"""What the laws share. Each law is tested over generated inputs, against a judge that is not our code."""

import contextlib
import hashlib
import tempfile
from pathlib import Path

from hypothesis import settings
from hypothesis import strategies as st


def law(examples):
    """`examples` in `make test`, and LAW_SCALE times as many in `make laws`."""
    return settings(max_examples=examples * settings.default.max_examples)


@contextlib.contextmanager
def empty_folder():
    """Each example needs a working directory of its own, and a fixture lasts for the whole test."""
    with tempfile.TemporaryDirectory(dir=Path.cwd()) as folder, contextlib.chdir(folder):
        yield Path(folder)


def snapshot(folder="."):
    """The digest of every file, hidden ones too, by its path from the folder."""
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    return {
        path.relative_to(folder).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest() for path in files
    }


def drawn_options(kind, values=None, without=(), most=3):
    """Command-line words for a few of the options that a settings class declares.

    Switches and choices come from the declarations, so a new one is covered as soon as it is added. Any other
    option is drawn only if `values` has some for its field.
    """
    spellings = []
    for name, option in kind.options().items():
        flag, given = option.flags[-1], (values or {}).get(name, option.choices)
        if name not in without and (given or option.default is False):
            spellings.append(st.sampled_from([(flag, value) for value in given] or [(flag,)]))
    chosen = st.lists(st.one_of(spellings), max_size=most, unique_by=lambda words: words[0])
    return chosen.map(lambda options: [word for words in options for word in words])
