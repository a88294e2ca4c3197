"""200 equal jobs of about a second, on a Dask cluster of one worker and of two."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from distributed import LocalCluster
from scipy.ndimage import gaussian_filter

JOBS = 200


def ore_body(file: Path) -> list[str]:
    """Writes the input, and returns the command for it."""
    shape = 30, 120, 120
    grade = gaussian_filter(np.random.default_rng(1).normal(size=shape), 4)
    values = np.maximum(40 * grade / grade.std() - 50, -1)
    np.savetxt(file, values.ravel(), "%d")
    return ["closure", "--slope=45", "--grid={},{},{}".format(*shape[::-1])]


def large_network(file: Path) -> list[str]:
    arcs = np.random.default_rng(1).integers(0, 160_000, (800_000, 3))
    np.savetxt(file, arcs, "%d", ",", header="from,to,weight", comments="")
    return ["branching"]


def seconds_with(workers: int, words: list[str], output: Path) -> float:
    with LocalCluster(n_workers=workers, threads_per_worker=1, dashboard_address=None) as cluster:
        command = [sys.executable, "-m", "graphcert", "batch", *words]
        command += [f"--output={output}", f"--scheduler={cluster.scheduler_address}"]
        start = time.perf_counter()
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        return time.perf_counter() - start


def compare(write: Callable[[Path], list[str]]) -> None:
    with tempfile.TemporaryDirectory() as name:
        files = [Path(name, f"{at}.csv") for at in range(JOBS)]
        words = [*write(files[0]), *map(str, files)]
        for file in files[1:]:
            file.hardlink_to(files[0])
        megabytes = files[0].stat().st_size / 1e6
        one, two = (seconds_with(count, words, Path(name, f"by-{count}")) for count in (1, 2))
    times = f"one worker {one:.0f} s, two workers {two:.0f} s; {one / two:.2f}x"
    print(f"{JOBS} of {write.__name__}, {megabytes:.1f} MB each: {times}")


if __name__ == "__main__":
    for job in (ore_body, large_network):
        if not sys.argv[1:] or any(word in job.__name__ for word in sys.argv[1:]):
            compare(job)
