"""Lines of a table become cells, and cells numbers."""

import math

import pytest

from tczm_host import cells


@pytest.mark.parametrize(
    "line",
    [
        "D1,1.5,-2",
        "D1, 1.5, -2\r\n",
        "D1;1,5;-2",
        "D1\t1,5\t\N{MINUS SIGN}2",
        "  D1   1.5  -2e0 ",
        '"D1","1,5","-2"',
        '"D1" "1,5"  -2',
    ],
)
def test_a_row_reads_the_same_however_it_was_saved(line):
    name, *rest = cells.split(line, cells.separator(line))
    assert (name, [cells.number(cell) for cell in rest]) == ("D1", [1.5, -2])


@pytest.mark.parametrize(
    "line, expected",
    [("1,5 2,5", ["1,5", "2,5"]), ("1, 5", ["1", "5"]), ('"a; b",c d', ["a; b", "c d"])],
)
def test_a_mark_within_a_cell_does_not_part_it(line, expected):
    assert cells.split(line, cells.separator(line)) == expected


def test_titles_and_comments_do_not_sway_the_separator():
    lines = ["My heart, 2nd try", "# a,1", "# b,2", "", "x;y", "1,5;2", "3;4"]
    assert cells.usual_separator(lines) == ";"


@pytest.mark.parametrize("cell", ["", "x", "inf", "nan", "1e999", "1,234.5"])
def test_what_is_not_a_number(cell):
    assert math.isnan(cells.number(cell))
