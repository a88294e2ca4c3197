"""Timing, memory and the table of results, for every family's benchmark."""

import argparse
import gc
import os
import subprocess
import time
import tracemalloc
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar
from unittest.mock import patch

Answer = TypeVar("Answer")
REPEATS = 3
PROJECT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("GRAPHCERT_DATA", PROJECT.parent / "shared" / "data"))


def timed(work: Callable[[], Answer], repeats: int = REPEATS) -> tuple[float, Answer]:
    """The best wall-clock time of several runs, and the last answer."""
    times = []
    for _ in range(repeats):
        answer = None
        gc.collect()
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    return min(times), answer


def timed_command(command: Sequence[object], repeats: int = REPEATS) -> float:
    words = list(map(str, command))
    return timed(lambda: subprocess.run(words, check=True, capture_output=True), repeats)[0]


def peak_bytes(work: Callable[[], object]) -> int:
    """The most that `work` has allocated at once, NumPy's arrays included, touched or not."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def agree(ours: object, theirs: object) -> None:
    if ours != theirs:
        raise SystemExit(f"the answers differ: {ours} and {theirs}")


def seconds(time_taken: float) -> str:
    return f"{time_taken:.3g} s" if time_taken >= 0.1 else f"{time_taken * 1000:.3g} ms"


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def two_digits(ratio: float) -> str:
    rounded = float(f"{ratio:.2g}")
    return f"{rounded:,.0f}" if rounded >= 10 else f"{rounded:#.2g}"


def faster(instance: str, ours: float, peer: str, theirs: float) -> None:
    ratio = two_digits(theirs / ours)
    row(instance, seconds(ours), f"{peer} {seconds(theirs)}", f"{ratio}x faster")


def beside(instance: str, ours: float, base: str, theirs: float) -> None:
    ratio = two_digits(ours / theirs)
    row(instance, seconds(ours), f"{base} {seconds(theirs)}", f"{ratio}x the time")


@contextmanager
def one_thread() -> Iterator[None]:
    with patch.dict(os.environ, OMP_NUM_THREADS="1"):
        yield


def run(*benchmarks: Callable[[], None]) -> None:
    named = {benchmark.__name__: benchmark for benchmark in benchmarks}
    parser = argparse.ArgumentParser()
    parser.add_argument("names", nargs="*", help=f"some of: {', '.join(named)}")
    chosen = parser.parse_args().names or named
    if unknown := set(chosen) - set(named):
        parser.error(f"no such benchmark: {', '.join(unknown)}")
    row("Instance", "graphcert", "Beside", "Ratio")
    row(*["---"] * 4)
    for name in chosen:
        named[name]()
