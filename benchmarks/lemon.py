"""Running the drivers of LEMON, the C++ peer."""

import functools
import resource
import subprocess
import sys
import tempfile

import numpy as np

from benchmarks.harness import PROJECT, REPEATS, agree, faster, row, seconds

CAP_SECONDS = 150


@functools.cache
def driver(problem):
    program = PROJECT / "build" / f"lemon_{problem}"
    program.parent.mkdir(exist_ok=True)
    source = PROJECT / "benchmarks" / f"lemon_{problem}.cc"
    command = ["c++", "-O3", "-DNDEBUG", "-w", source, "-o", program, "-llemon"]
    try:
        subprocess.run(command, check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError):
        print("LEMON needs a C++ compiler and liblemon-dev; going on without it.", file=sys.stderr)
        return None
    return program


def _lift_stack_limit():
    """Its matching recurses once for each nested blossom."""
    most = resource.getrlimit(resource.RLIMIT_STACK)[1]
    resource.setrlimit(resource.RLIMIT_STACK, (most, most))


def beside_lemon(problem, name, instance, ours, value):
    if driver(problem) is None:
        row(name, seconds(ours), "LEMON is not installed", "")
        return
    nodes, tail, head, weight = instance
    times = []
    with tempfile.NamedTemporaryFile() as file:
        np.concatenate([[nodes, len(tail)], tail, head, weight]).astype(np.int64).tofile(file.name)
        while len(times) < REPEATS and sum(times) < 30:
            try:
                output = subprocess.check_output(
                    [driver(problem), file.name], timeout=CAP_SECONDS, preexec_fn=_lift_stack_limit
                )
            except subprocess.TimeoutExpired:
                row(name, seconds(ours), f"LEMON over {CAP_SECONDS} s", "")
                return
            times.append(float(output.split()[0]))
            agree(value, int(output.split()[1]))
    faster(name, ours, "LEMON", min(times))
