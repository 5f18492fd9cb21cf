"""Pages named by numbers are read by a quicker way, which must change nothing."""

import random

import pytest

from surfrank.pipelines.sheets.options import ReadOptions
from surfrank.pipelines.sources.kinds import read_input

ODD = [
    "007",
    "00",
    "+7",
    "-7",
    "-0",
    "0x1F",
    "7.0",
    "1e3",
    " 7",
    "7 ",
    "\u0667",
    str(2**31),
    "home",
]


def check(tmp_path, rows, header="source,target"):
    path = tmp_path / "links.csv"
    path.write_text("\n".join([header, *map(",".join, rows)]), "utf-8")
    links = read_input(path, ReadOptions(input_format="edges", has_header=True)).links
    sources, targets = ([row[i].strip() for row in rows if ",".join(row) != header] for i in (0, 1))
    assert links.labels == list(dict.fromkeys(sources + targets))
    assert [links.labels[i] for i in links.source] == sources
    assert [links.labels[i] for i in links.target] == targets


def random_rows(count, largest):
    chance = random.Random(1)
    return [[str(chance.randrange(largest)) for _ in "ab"] for _ in range(count)]


@pytest.mark.parametrize("largest", [1, 30, 2**31])
def test_pages_keep_the_order_of_their_first_mention(tmp_path, largest):
    check(tmp_path, random_rows(200, largest))


@pytest.mark.parametrize("odd", ODD)
def test_a_number_spelt_another_way_is_another_page(tmp_path, odd):
    check(tmp_path, [*random_rows(200, 40), ["7", odd], ["31", "1000"]])


@pytest.mark.parametrize("last", ["5", "home"])
def test_a_file_of_several_blocks(tmp_path, last):
    check(tmp_path, [*random_rows(650_000, 10**6), [last, "7"]])


def test_a_repeated_header_of_numbers_is_no_link(tmp_path):
    check(tmp_path, [["5", "6"], ["0", "1"], ["6", "7"]], header="0,1")
