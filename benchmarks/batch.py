"""200 equal jobs of about a second, on a Dask cluster of one worker and of two."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from distributed import LocalCluster

JOBS, NODES, ARCS = 200, 160_000, 800_000


def write_jobs(folder: Path) -> list[Path]:
    rng = np.random.default_rng(1)
    arcs = rng.integers(0, NODES, (ARCS, 3))
    files = [folder / f"{at}.csv" for at in range(JOBS)]
    np.savetxt(files[0], arcs, "%d", ",", header="from,to,weight", comments="")
    for file in files[1:]:
        file.hardlink_to(files[0])
    return files


def seconds_with(workers: int, files: list[Path], output: Path) -> float:
    with LocalCluster(n_workers=workers, threads_per_worker=1, dashboard_address=None) as cluster:
        command = [sys.executable, "-m", "graphcert", "batch", "branching", *map(str, files)]
        command += [f"--output={output}", f"--scheduler={cluster.scheduler_address}"]
        start = time.perf_counter()
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        return time.perf_counter() - start


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        files = write_jobs(Path(name))
        one, two = (seconds_with(count, files, Path(name) / f"by-{count}") for count in (1, 2))
    print(f"{JOBS} jobs: one worker {one:.0f} s, two workers {two:.0f} s; {one / two:.2f}x")


if __name__ == "__main__":
    main()
