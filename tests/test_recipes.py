"""The manual's recipes send what it says that they do."""

import re
import textwrap

import pytest
from support.command import ROOT

RED, SWAPPED, DARK = b"\0\xff\0", b"\xff\0\0", bytes(3)
PAGE = (ROOT / "docs/recipes.rst").read_text("utf-8")
BLOCKS = re.findall(r"code-block:: python\n\n((?:    .*\n|\n)+)", PAGE)
WIRES = [DARK + RED * 8, DARK * 7 + RED, RED * 4 + SWAPPED * 4]


@pytest.mark.parametrize(
    "source, wire", list(zip(BLOCKS, WIRES, strict=True)), ids=["skip", "reverse", "mix"]
)
def test_recipe(hardware, source, wire):
    exec(textwrap.dedent(source), {})
    assert hardware.frames[-1] == wire
