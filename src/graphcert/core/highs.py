"""The one door to HiGHS, and its integer programs. `simplex` has the linear ones.

Its MIP solver can overrun its time limit by minutes on a large program. So a large one runs in a
process of its own, which sends each solution as it finds it and is ended at the limit.
"""

import math
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import IO, Any

import numpy as np

from graphcert.core.arrays import Array, Flags
from graphcert.core.deadline import Deadline

MOST_ENTRIES_IN_PROCESS = 40_000
_GRACE_SECONDS = 0.5
_OPTIONS = {
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
    "mip_feasibility_tolerance": 1e-8,
}
# Given a good start, a small program is settled sooner by plain branching.
_PROVING = {
    "presolve_rule_off": 1 << 15,  # Probing.
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


@dataclass(frozen=True)
class Program:
    """Columns lie in [0, 1]. Row i has the entries from starts[i], and is at most limits[i]."""

    objective: Array
    is_integer: Flags
    starts: Array
    columns: Array
    factors: Array
    limits: Array
    start: Array | None = None


@dataclass(frozen=True)
class Outcome:
    finished: bool = False  # Solved or, without a solution, found infeasible.
    solution: Array | None = None
    bound: float | None = None


_News = queue.SimpleQueue[Outcome | None]  # None ends it.


def new_solver(options: Mapping[str, Any]) -> Any:
    import highspy

    solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in {"output_flag": False, **options}.items():
        solver.setOptionValue(name, value)
    return solver


def without(program: Program, solution: Array) -> Program:
    """With one more row, which forbids just these values of the integer columns."""
    columns = np.flatnonzero(program.is_integer)
    is_one = solution[columns] > 0.5
    return replace(
        program,
        starts=np.append(program.starts, program.starts[-1] + len(columns)),
        columns=np.append(program.columns, columns),
        factors=np.append(program.factors, np.where(is_one, 1.0, -1.0)),
        limits=np.append(program.limits, is_one.sum() - 1),
    )


def maximize(program: Program, deadline: Deadline, found: Callable[[Outcome], None]) -> Outcome:
    """`found` hears of each better solution or bound, and of the outcome."""
    outcome, seconds = Outcome(), deadline.seconds_left()
    if not seconds:
        return outcome
    news: _News = queue.SimpleQueue()
    end = Deadline(seconds + _GRACE_SECONDS)
    is_small = len(program.factors) <= MOST_ENTRIES_IN_PROCESS
    # This thread only listens: HiGHS would swallow a Ctrl-C that arrived in one of its callbacks.
    with (_in_thread if is_small else _in_process)(program, seconds, news):
        while not end.has_passed():
            try:
                heard = news.get(timeout=0.1)
            except queue.Empty:
                continue
            if heard is None:
                break
            found(outcome := heard)
    return outcome


@contextmanager
def _in_thread(program: Program, seconds: float, news: _News) -> Iterator[None]:
    is_over = threading.Event()
    with ThreadPoolExecutor(1) as thread:
        solving = thread.submit(_solve, program, seconds, news.put, is_over)
        solving.add_done_callback(lambda _: news.put(None))
        try:
            yield
        finally:
            is_over.set()
    solving.result()


def _solve(
    program: Program, seconds: float, tell: Callable[[Outcome], None], is_over: threading.Event
) -> None:
    import highspy

    options = {**_OPTIONS, "time_limit": seconds}
    if program.start is not None and len(program.factors) <= MOST_ENTRIES_IN_PROCESS:
        options.update(_PROVING)
    solver = new_solver(options)
    width, height = len(program.objective), len(program.limits)
    solver.passModel(
        *(width, height, len(program.factors), int(highspy.MatrixFormat.kRowwise)),
        *(int(highspy.ObjSense.kMaximize), 0.0, program.objective, np.zeros(width), np.ones(width)),
        *(np.full(height, -math.inf), program.limits, program.starts.astype(np.int32)),
        *(program.columns.astype(np.int32), program.factors, program.is_integer.astype(np.int32)),
    )
    if program.start is not None:
        solver.setSolution(width, np.arange(width, dtype=np.int32), program.start)
    told = math.inf

    def on_solution(event: Any) -> None:
        solution = np.array(event.data_out.mip_solution)
        tell(Outcome(solution=solution, bound=_finite(told)))

    def on_pause(event: Any) -> None:
        nonlocal told
        if is_over.is_set():
            event.interrupt()
        if -math.inf < event.data_out.mip_dual_bound < told:
            told = event.data_out.mip_dual_bound
            tell(Outcome(bound=told))

    solver.cbMipImprovingSolution.subscribe(on_solution)
    solver.cbMipInterrupt.subscribe(on_pause)
    solver.run()
    status, info = solver.getModelStatus(), solver.getInfo()
    if status == highspy.HighsModelStatus.kOptimal:
        bound = info.mip_dual_bound if program.is_integer.any() else info.objective_function_value
        tell(Outcome(True, np.array(solver.getSolution().col_value), bound))
    elif status == highspy.HighsModelStatus.kInfeasible:
        tell(Outcome(finished=True))


def _finite(bound: float) -> float | None:
    return bound if math.isfinite(bound) else None


@contextmanager
def _in_process(program: Program, seconds: float, news: _News) -> Iterator[None]:
    command = [sys.executable, "-c", "from graphcert.core.highs import _serve; _serve()"]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}

    def converse(requests: IO[bytes], replies: IO[bytes]) -> None:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            pickle.dump((program, seconds), requests)
            requests.flush()
            while True:
                news.put(pickle.load(replies))
        news.put(None)

    pipe, quiet = subprocess.PIPE, subprocess.DEVNULL
    worker = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=quiet, env=environment)
    talker = threading.Thread(target=converse, args=(worker.stdin, worker.stdout))
    with suppress(BrokenPipeError), worker:
        talker.start()
        try:
            yield
        finally:
            worker.kill()
            talker.join()


def _serve() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever HiGHS prints stays out of the replies.
    program, seconds = pickle.load(sys.stdin.buffer)

    def leave_with_parent() -> None:
        os.read(0, 1)
        os._exit(1)

    def tell(outcome: Outcome) -> None:
        pickle.dump(outcome, replies)
        replies.flush()

    threading.Thread(target=leave_with_parent, daemon=True).start()
    _solve(program, seconds, tell, threading.Event())
