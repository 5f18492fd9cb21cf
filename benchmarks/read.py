"""Whole commands on files. Run `python -m benchmarks.read`, or name one of its parts."""

import random
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import pyarrow
from pyarrow import csv

from benchmarks.crawl import surfer
from benchmarks.graphs import load_graph, web_like
from benchmarks.measure import in_own_process, print_header, print_row, run_parts, run_timed
from benchmarks.servers import nginx
from benchmarks.sites import CHECKOUT, DOCS, web_root

_RIVAL = (sys.executable, "-m", "benchmarks.readers")


def _race(
    work: str, ours: Sequence[object], rival: str, theirs: Sequence[object], rounds: int
) -> None:
    """In turns, and the best of each."""
    runs = [(run_timed(*ours), run_timed(*theirs)) for _ in range(rounds)]
    (seconds, peak), (their_seconds, their_peak) = map(min, zip(*runs, strict=True))
    cells = (f"{seconds:.2f} s, {peak / 1e6:,.0f} MB", rival, f"{their_seconds / seconds:.2f}x")
    print_row(work, *cells, f"{their_peak / peak:.1f}x")


def _write_edges(graph: str | int, path: Path) -> bool:
    matrix = load_graph(graph) if isinstance(graph, str) else web_like(graph)
    table = pyarrow.table(list(matrix.nonzero()), ["source", "target"])
    csv.write_csv(table, path, csv.WriteOptions(include_header=False, delimiter=" "))
    return True


def edges() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        in_own_process(_write_edges, "cnr-2000", path := Path(scratch, "cnr.txt"), seconds=600)
        ours = ("surfrank", "rank", path)
        run_timed(*ours)  # compiles the kernel, if need be
        _race("cnr-2000 as an edge list", ours, "igraph", (*_RIVAL, "igraph", path), 5)
        _race("cnr-2000 as an edge list", ours, "networkx", (*_RIVAL, "networkx", path), 1)


def export() -> None:
    header = "Type,Source,Destination,Size (Bytes),Alt Text,Anchor,Status Code,Status,Follow,"
    header += "Target,Rel,Path Type,Link Path,Link Position,Link Origin"
    chance, site = random.Random(1), "https://www.shop.test/catalogue/garden-and-outdoor/product"
    with tempfile.TemporaryDirectory() as scratch:
        with (path := Path(scratch, "all_inlinks.csv")).open("w", encoding="utf-8-sig") as file:
            print(header, file=file)
            for row in range(1_000_000):
                to = int(20_000 * chance.random() ** 3)
                cells = [
                    "Hyperlink" if row % 10 else "Image",
                    f"{site}-{row // 50}",
                    f"{site}-{to}",
                ]
                cells += ["47373", "", f"Product {to}, in stock", "200", "OK", "true", "", ""]
                cells += [
                    "Root-Relative",
                    f"//body/div[2]/main/ul/li[{row % 50}]/a",
                    "Content",
                    "HTML",
                ]
                print(*(f'"{cell}"' for cell in cells), sep=",", end="\r\n", file=file)
        work, ours = "a Screaming Frog export of a million rows", ("surfrank", "rank", path)
        _race(work, ours, "pandas and networkx", (*_RIVAL, "pandas", path), 2)


def folder() -> None:
    site = web_root("python3.11-doc")
    with nginx(site) as root, tempfile.TemporaryDirectory() as scratch:
        crawl = (
            "sh",
            "-c",
            f"rm -rf {scratch}/out; {' '.join(surfer(root, Path(scratch, 'out')))}",
        )
        _race("the Python docs as a folder", ("surfrank", "rank", site), "our crawl", crawl, 3)


def check() -> None:
    """lychee checks links and fragments alone. Its status is 2 if any is broken."""
    lychee = f"{CHECKOUT}/.sites/lychee/bin/lychee --offline --include-fragments --no-progress"
    for package in DOCS:
        site = web_root(package)
        with tempfile.TemporaryDirectory() as scratch:
            theirs = ("sh", "-c", f"{lychee} --root-dir {site} {site} || test $? = 2")
            ours = ("surfrank", "audit", site, "-o", scratch)
            _race(f"auditing the folder of {package}", ours, "lychee", theirs, 2)


def start() -> None:
    _race(
        "`--help`", ("surfrank", "--help"), "importing Typer", ("python", "-c", "import typer"), 10
    )


def huge() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        in_own_process(_write_edges, 13_000_000, path := Path(scratch, "huge.txt"), seconds=600)
        seconds, peak = run_timed("surfrank", "rank", path)
        work = f"an edge list of {path.stat().st_size / 1e9:.2f} GB"
        print_row(work, f"{seconds:.0f} s, {peak / 1e6:,.0f} MB", "", "", "")


if __name__ == "__main__":
    print_header("Work", "surfrank", "Peer", "Its time over ours", "Its memory over ours")
    run_parts(edges, export, folder, check, start, huge)
