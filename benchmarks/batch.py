"""Batches: many small files, a rerun, and two workers against one."""

import subprocess
import sys
from collections.abc import Callable
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy.ndimage import gaussian_filter

from benchmarks.harness import beside, faster, one_thread, row, run, seconds, timed, timed_command
from graphcert.cli.batch.job import Input, Job, Question
from graphcert.cli.batch.record import Record

SMALL_FILES, RERUN_FILES, LARGE_FILES = 1_000, 100_000, 24
LOOP = """
import pathlib, sys, graphcert
for file in sorted(pathlib.Path(sys.argv[1]).glob("*.csv")):
    graph = graphcert.read_graph(file, problem="branching")
    result = graphcert.max_branching(graph)
    graphcert.verify(graph, result)
    if sys.argv[2:]:
        graphcert.save_result(result, pathlib.Path(sys.argv[2], f"{file.name}.json"))
"""
_outputs = count()


def batch(words: list[str], folder: Path, output: Path | None = None) -> list[str]:
    """The command for all files of the folder. Unless told, it writes to a new folder."""
    output = output or folder / f"results-{next(_outputs)}"
    return [sys.executable, "-m", "graphcert", "batch", *words, f"{folder}/*.csv", f"-o{output}"]


def batch_seconds(words: list[str], folder: Path, repeats: int = 3) -> float:
    return min(timed_command(batch(words, folder), 1) for _ in range(repeats))


def write_arcs(file: Path, nodes: int, seed: int = 1) -> None:
    arcs = np.random.default_rng(seed).integers(0, nodes, (5 * nodes, 3))
    np.savetxt(file, arcs, "%d", ",", header="from,to,weight", comments="")


def small_files() -> None:
    with TemporaryDirectory() as name, one_thread():
        folder = Path(name)
        for seed in range(SMALL_FILES):
            write_arcs(folder / f"{seed}.csv", 20, seed)
        ours, instance = batch_seconds(["branching"], folder), f"{SMALL_FILES:,} files of 100 arcs"
        loop = [sys.executable, "-c", LOOP, folder]
        beside(instance, ours, "A loop that reads, solves and verifies", timed_command(loop))
        beside(instance, ours, "A loop that also saves", timed_command([*loop, folder]))


def rerun() -> None:
    """One file is solved, and the others are recorded as done with copies of its result."""
    with TemporaryDirectory() as name:
        folder, output = Path(name), Path(name, "results")
        write_arcs(first := folder / "0.csv", 20)
        command = batch(["branching"], folder, output)
        subprocess.run(command, check=True, capture_output=True)
        record, question = Record(output), Question.of(["branching"], {}, None)
        entry, arcs = record.get("0.csv.json"), first.read_bytes()
        result = (output / "0.csv.json").read_bytes()
        for number in range(1, RERUN_FILES):
            (file := folder / f"{number}.csv").write_bytes(arcs)
            (output / (saved := f"{file.name}.json")).write_bytes(result)
            fingerprint = Job(question, Input.read(str(file))).fingerprint()
            record.add(saved, {**entry, "result": saved, "fingerprint": fingerprint})
        record.merge()
        taken, printed = timed(lambda: subprocess.check_output(command, text=True), 2)
        if f"{RERUN_FILES:,} done before" not in printed:
            raise SystemExit(f"files were solved again: {printed}")
        row(f"A rerun of {RERUN_FILES:,} finished files", seconds(taken), "", "")


def ore_body(file: Path) -> list[str]:
    """Writes the input, and returns the command for it."""
    shape = 30, 120, 120
    grade = gaussian_filter(np.random.default_rng(1).normal(size=shape), 4)
    values = np.maximum(40 * grade / grade.std() - 50, -1)
    np.savetxt(file, values.ravel(), "%d")
    return ["closure", "--slope=45", "--grid={},{},{}".format(*shape[::-1])]


def large_network(file: Path) -> list[str]:
    write_arcs(file, 160_000)
    return ["branching"]


def on_this_computer(workers: int, words: list[str], folder: Path) -> float:
    return batch_seconds([*words, f"--jobs={workers}"], folder, 1)


def on_a_cluster(workers: int, words: list[str], folder: Path) -> float:
    from distributed import LocalCluster

    with LocalCluster(n_workers=workers, threads_per_worker=1, dashboard_address=None) as cluster:
        return batch_seconds([*words, f"--scheduler={cluster.scheduler_address}"], folder, 1)


def two_against_one(seconds_with: Callable[[int, list[str], Path], float], where: str) -> None:
    kinds = {"pits of 432,000 blocks": ore_body, "branchings of 800,000 arcs": large_network}
    for kind, write in kinds.items():
        with TemporaryDirectory() as name:
            folder = Path(name)
            words = write(folder / "0.csv")
            for number in range(1, LARGE_FILES):
                (folder / f"{number}.csv").hardlink_to(folder / "0.csv")
            one, two = (seconds_with(workers, words, folder) for workers in (1, 2))
        faster(f"{LARGE_FILES} {kind}, {where}", two, "One worker", one)


def jobs() -> None:
    two_against_one(on_this_computer, "`--jobs 2`")


def cluster() -> None:
    two_against_one(on_a_cluster, "two Dask workers")


if __name__ == "__main__":
    run(small_files, rerun, jobs, cluster)
