"""Crawl speed and memory. Run `python -m benchmarks.crawl`, or name some of its parts."""

import json
import os
import sqlite3
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

from benchmarks.measure import (
    first_release,
    in_turns,
    memory,
    print_header,
    print_row,
    run_parts,
    run_timed,
    start,
)
from benchmarks.servers import generated_page, nginx, slow_sites
from benchmarks.sites import CHECKOUT, DOCS, web_root

_RIVAL = (sys.executable, "-m", "benchmarks.crawlers")
# Its makers' build for Node, since their Python package has no wheel for Linux.
_SPIDER_RS = """
const [, installed, root, count] = process.argv;
const site = new (require(`${installed}/node_modules/@spider-rs/spider-rs`).Website)(root);
site.crawl().then(() => require("fs").writeFileSync(count, `${site.getLinks().length}`));
"""


def surfer(root: str, out: Path, *arguments: str) -> list[str]:
    pairs = (f"root={root}", f"out={out}", "n=1000000", "connections=16", *arguments)
    return ["scrapy", "crawl", "surfer", *(word for pair in pairs for word in ("-a", pair))]


def pages_in(folder: Path) -> int:
    return int(json.loads((folder / "summary.json").read_text())["counts"]["urls"])


def peers() -> None:
    print_header("Site", "URLs", "surfrank", "Stock spider", "advertools", "wget2")
    for package in ("postgresql-doc-15", "python3.11-doc"):
        with nginx(web_root(package)) as root:
            cells, times = [], []
            for rival in ("stock", "advertools", "wget2"):
                # A shared machine's speed drifts, so ours runs just before and after each rival.
                before, pages = _ours(root)
                theirs = _theirs(rival, root, pages)
                times.append((before + _ours(root)[0]) / 2)
                cells.append(f"{theirs / times[-1]:.2g}x")
        print_row(package, f"{pages:,}", f"{times[0]:.1f} s", *cells)


def _ours(root: str) -> tuple[float, int]:
    with tempfile.TemporaryDirectory() as out:
        return run_timed(*surfer(root, Path(out)))[0], pages_in(Path(out))


def _theirs(rival: str, root: str, pages: int) -> float:
    with tempfile.TemporaryDirectory() as out:
        if rival == "wget2":  # its status is 8 if it met a 404
            return run_timed("sh", "-c", f"wget2 -q -r -l 0 -P {out} {root} || test $? = 8")[0]
        seconds, _ = run_timed(*_RIVAL, rival, root, out)
        with Path(out, "pages.jl").open() as lines:
            assert sum(1 for _ in lines) > 0.98 * pages, f"{rival} missed pages"
        return seconds


def releases() -> None:
    """A full crawl and one with `since`, against the first release's full crawl."""
    print_header("Site", "URLs", "surfrank", "First release", "With `--since`", "First release")
    for package in DOCS:
        with nginx(web_root(package)) as root, tempfile.TemporaryDirectory() as scratch:
            earlier, out = Path(scratch, "earlier"), Path(scratch, "out")
            run_timed(*surfer(root, earlier))
            ours, theirs, again = in_turns(
                3 if pages_in(earlier) > 5000 else 7,
                surfer(root, out),
                (*first_release(Path(scratch, "release")), *surfer(root, out)),
                surfer(root, out, f"since={earlier}"),
                out=out,
            )
            assert (out / "ranks.csv").read_bytes() == (earlier / "ranks.csv").read_bytes()
            cells = (cell for t in (ours, again) for cell in (f"{t:.1f} s", f"{theirs / t:.2f}x"))
            print_row(package, f"{pages_in(out):,}", *cells)


def spider_rs() -> None:
    """It lists URLs and builds no graph. It finds one page of the PostgreSQL docs."""
    print_header("Site", "URLs", "surfrank", "spider-rs", "Its URLs")
    for package in DOCS[1:]:
        with nginx(web_root(package)) as root, tempfile.TemporaryDirectory() as scratch:
            out, count = Path(scratch, "out"), Path(scratch, "count")
            rival = ("node", "-e", _SPIDER_RS, CHECKOUT / ".sites/spider-rs", root, count)
            theirs, ours = in_turns(3, rival, surfer(root, out), out=out)
            cells = f"{ours:.1f} s", f"{theirs / ours:.2f}x", f"{int(count.read_text()):,}"
            print_row(package, f"{pages_in(out):,}", *cells)


def scaling() -> None:
    print_header("Pages", "Pages a second", "Memory while crawling", "Memory while ranking")
    for size in (10_000, 100_000):
        with tempfile.TemporaryDirectory() as scratch:
            site, out = Path(scratch), Path(scratch, "out")
            for number in range(size):
                (site / f"{number}.html").write_text(generated_page(number, size))
            with nginx(site) as index:
                began, crawling, overall = time.perf_counter(), 0, 0
                process = start(*surfer(index.replace("index", "0"), out))
                while (
                    os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT) is None
                ):
                    overall = max(overall, memory(process=process.pid))
                    if (out / "crawl.sqlite-wal").exists():  # it goes when the store is closed
                        crawling = overall
                    time.sleep(0.1)
                seconds = time.perf_counter() - began
                assert process.wait() == 0 and pages_in(out) == size
        megabytes = (f"{used / 1e6:,.0f} MB" for used in (crawling, overall))
        print_row(f"{size:,}", f"{size / seconds:,.0f}", *megabytes)


def order() -> None:
    print_header("Pages", "In order", "Unordered", "Cost")
    with slow_sites(1, 3000, 0.05, 0.01) as [root], tempfile.TemporaryDirectory() as scratch:
        ordered, _ = run_timed(*surfer(root, Path(scratch, "a")))
        unordered, _ = run_timed(*_RIVAL, "unordered", root, Path(scratch, "b"))
        assert pages_in(Path(scratch, "a")) == pages_in(Path(scratch, "b")) == 3000
    print_row("3,000", f"{ordered:.1f} s", f"{unordered:.1f} s", f"{ordered / unordered - 1:+.1%}")


def large() -> None:
    print_header("Site", "URLs", "Links", "Crawl", "Memory")
    with nginx(web_root("rust-doc")) as root, tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch)
        seconds, peak = run_timed(*surfer(root, out))
        with closing(sqlite3.connect(out / "crawl.sqlite")) as db:
            [links] = db.execute("SELECT count(*) FROM links").fetchone()
        print_row(
            "rust-doc",
            f"{pages_in(out):,}",
            f"{links:,}",
            f"{seconds:.0f} s",
            f"{peak / 1e6:,.0f} MB",
        )


if __name__ == "__main__":
    run_parts(releases, spider_rs, peers, scaling, order, large)
