"""The manual's worked example is what the command prints."""

import re
import shlex
import shutil

from tests.support import AP0, ROOT, write_sequence


def test_the_table_in_the_manual_is_real(aces):
    page = (ROOT / "docs" / "looks.md").read_text(encoding="utf-8")
    write_sequence("build/demo/ap0/demo.%d.exr", range(1001, 1007), **AP0)
    shutil.copytree(ROOT / "examples", "examples")
    for line in re.findall(r"(?m)^aces (.*pulls.*)$", page):
        result = aces("", *shlex.split(line), code=None)
    table = result.out.replace("\\", "/").splitlines()[-5:]
    assert result.code == 1 and table[0].startswith("shot") and "\n".join(table) in page
