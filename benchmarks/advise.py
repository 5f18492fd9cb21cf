"""The cost of an audit and of a suggestion. Run `python -m benchmarks.advise [PART...]`."""

import shutil
import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

import surfrank
from benchmarks.crawl import surfer
from benchmarks.graphs import load_graph
from benchmarks.measure import first_release, print_header, print_row, run_parts, run_timed
from benchmarks.servers import nginx
from benchmarks.sites import web_root
from benchmarks.solve import best_times
from surfrank.pipelines.store.reader import read_site
from surfrank.ranking.effects.link_gain import LinkGains
from surfrank.ranking.graph import graph_from_matrix
from surfrank.ranking.options import RankOptions

_TARGETS = 10
_CLICK = """async selector => {
  const began = performance.now();
  document.querySelector(selector).click();
  await new Promise(done => requestAnimationFrame(() => setTimeout(done)));
  return performance.now() - began;
}"""


def audit() -> None:
    print_header("Site", "Crawl", "Audit", "Audit over crawl", "Memory", "Report")
    with nginx(web_root("rust-doc")) as root, tempfile.TemporaryDirectory() as scratch:
        crawl, _ = run_timed(*surfer(root, Path(scratch)))
        # The first run on a machine compiles the kernel.
        seconds, peak = min(run_timed("surfrank", "audit", scratch) for _ in range(2))
        size = Path(scratch, "report.html").stat().st_size
        waits = _in_chromium(Path(scratch, "report.html"))
    times = (f"{crawl:.0f} s", f"{seconds:.1f} s", f"{seconds / crawl:.2f}")
    print_row("rust-doc", *times, f"{peak / 2**30:.2f} GiB", f"{size / 1e6:.1f} MB")
    print_header("Opening the report", "Opening a section", "Choosing a page", "The click paths")
    print_row(*waits)


def report() -> None:
    """An offline audit against the first release's, each on its own crawl."""
    print_header("Site", "Audit", "First release", "Its time over ours")
    with nginx(web_root("postgresql-doc-15")) as root, tempfile.TemporaryDirectory() as scratch:
        old = (*first_release(Path(scratch, "release")), "python", "-m", "surfrank")
        commands = {Path(scratch, "ours"): ("surfrank",), Path(scratch, "old"): old}
        for out, command in commands.items():
            run_timed(*command, "crawl", root, "-n", 2000, "-o", out)
        rounds = [[run_timed(*c, "audit", out)[0] for out, c in commands.items()] for _ in range(7)]
    ours, theirs = map(min, zip(*rounds, strict=True))
    print_row("postgresql-doc-15", f"{ours:.1f} s", f"{theirs:.1f} s", f"{theirs / ours:.1f}x")


def _in_chromium(report: Path) -> list[str]:
    """How long it takes to open, and then to answer each kind of click."""
    clicks = ("#labels .section", "#labels button", "[data-view=paths]")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.goto(report.as_uri())
        page.wait_for_selector("#labels button")
        times = [page.evaluate("performance.now()"), *(page.evaluate(_CLICK, c) for c in clicks)]
    return [f"{milliseconds:.0f} ms" for milliseconds in times]


def suggest() -> None:
    """With no target, on all of rust-doc and on the first tenth that a crawl reaches."""
    print_header("Pages", "Crawl", "Suggest", "Suggest over crawl", "Memory")
    with nginx(web_root("rust-doc")) as root:
        size = 10**6
        for _ in range(2):
            with tempfile.TemporaryDirectory() as scratch:
                crawl, _ = run_timed(*surfer(root, Path(scratch), f"n={size}"))
                seconds, peak = min(run_timed("surfrank", "suggest", scratch) for _ in range(2))
                size = len(read_site(Path(scratch, "crawl.sqlite")).pages.url)
            times = (f"{crawl:.0f} s", f"{seconds:.1f} s", f"{seconds / crawl:.2f}")
            print_row(f"{size:,}", *times, f"{peak / 2**30:.2f} GiB")
            size //= 10


def gain() -> None:
    print_header("Graph", "A solve", "Top 10, in solves", "Best gain", "Top 10's gain")
    for name in ("cnr-2000", "rust-doc"):
        graph = graph_from_matrix(load_graph(name))
        size, ranks = len(graph), surfrank.rank(graph).scores
        [(solve, _)] = best_times(lambda graph=graph: surfrank.rank(graph).scores)
        LinkGains(graph, RankOptions())  # loads the kernel's weighted form
        costs, firsts, tens = [], [], []
        for target in np.random.default_rng(1).choice(size, _TARGETS).tolist():
            began = time.perf_counter()
            gains = LinkGains(graph, RankOptions())
            best = [found.gain for found in gains.best(target, 10, np.ones(size))]
            costs.append((time.perf_counter() - began) / solve)
            highest = np.argsort(-ranks * gains.unlinked(target))[:10]
            chosen = np.isin(np.arange(size), highest).astype(float)
            simple = {found.source: found.gain for found in gains.best(target, 10, chosen)}
            firsts.append(best[0] / simple[highest[0]])
            tens.append(sum(best) / sum(simple.values()))
        print_row(name, f"{1000 * solve:.0f} ms", *map(_spread, (costs, firsts, tens)))


def _spread(values: list[float]) -> str:
    return f"{statistics.median(values):.3g} ({min(values):.3g} to {max(values):.3g})"


if __name__ == "__main__":
    run_parts(audit, report, suggest, gain)
