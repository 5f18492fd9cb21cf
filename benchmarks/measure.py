"""Run one contestant at a time in a process of its own, and print the results."""

import compileall
import multiprocessing
import os
import re
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from benchmarks.sites import CHECKOUT

_FIRST_RELEASE = "d4f112a"


def in_own_process(
    function: Callable[..., Any], *arguments: Any, seconds: float, **env: str
) -> Any:
    """The function's result, or None if it takes too long."""
    saved = os.environ.copy()
    os.environ.update(env)
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        os.environ.clear()
        os.environ.update(saved)
        try:
            return pool.apply_async(function, arguments).get(seconds)
        except multiprocessing.TimeoutError:
            return None


def memory(field: str = "VmHWM", process: int | str = "self") -> int:
    """In bytes: the peak resident size, unless another field is named."""
    found = re.search(rf"{field}:\s*(\d+)", Path(f"/proc/{process}/status").read_text())
    return 1024 * int(found[1]) if found else 0


def reset_peak_memory() -> None:
    Path("/proc/self/clear_refs").write_text("5")


def print_row(*cells: Any) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_header(*names: str) -> None:
    print()
    print_row(*names)
    print(f"|{'---|' * len(names)}")


def run_timed(*command: object) -> tuple[float, int]:
    """The seconds that a whole process takes, and its peak memory in bytes."""
    began = time.perf_counter()
    with start(*command) as process:
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise RuntimeError(f"{command} failed")
    return time.perf_counter() - began, 1024 * usage.ru_maxrss


def in_turns(rounds: int, *commands: Sequence[object], out: Path) -> list[float]:
    """Each command's median time. `out` is removed before every run."""

    def timed(command: Sequence[object]) -> float:
        shutil.rmtree(out, ignore_errors=True)
        return run_timed(*command)[0]

    times = [list(map(timed, commands)) for _ in range(rounds)]
    return list(map(statistics.median, zip(*times, strict=True)))


def first_release(folder: Path) -> tuple[object, ...]:
    """Unpacks it, and gives the words that run a command there."""
    folder.mkdir()
    archive = subprocess.check_output(["git", "archive", _FIRST_RELEASE], cwd=CHECKOUT)
    subprocess.run(["tar", "x", "-C", folder], input=archive, check=True)
    compileall.compile_dir(folder, quiet=2)
    return "env", "-C", folder, f"PYTHONPATH={folder}"


def start(*command: object) -> subprocess.Popen[bytes]:
    # The peers run `scrapy` by name, and none may go through a proxy.
    env = {name: value for name, value in os.environ.items() if "proxy" not in name.lower()}
    env["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), env["PATH"]])
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    return subprocess.Popen(list(map(str, command)), env=env, cwd=CHECKOUT, **quiet)


def run_parts(*parts: Callable[[], None]) -> None:
    """Those named on the command line, or all."""
    for part in parts:
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
