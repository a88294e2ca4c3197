import os
import signal

import pytest

from tests.batch.samples import easy_hard_easy, statuses, summary, wait_until


def at_the_hard_file(machine):
    batch = machine.graphcert(*easy_hard_easy(machine.folder))
    solver = machine.solver_of("hard.csv")
    wait_until((machine.folder / "out" / "first.csv.json").exists)
    return batch, solver


@pytest.mark.parametrize(
    ("send", "number"), [(os.killpg, signal.SIGINT), (os.kill, signal.SIGTERM)]
)
def test_a_signal_leaves_a_summary_and_nothing_else(machine, send, number):
    batch, solver = at_the_hard_file(machine)
    send(batch.pid, number)
    printed, errors = batch.communicate(timeout=60)
    assert (batch.returncode, errors) == (128 + number, "Interrupted.\n")
    assert printed.startswith("3 files: 1 optimal, 2 not run.")
    assert statuses(machine.folder / "out") == ["optimal", "not run", "not run"]
    assert machine.has_ended(solver)
    assert not machine.folders()


def test_a_killed_batch_takes_its_solver_along_and_keeps_its_work(machine, run, monkeypatch):
    batch, solver = at_the_hard_file(machine)
    batch.kill()
    wait_until(lambda: machine.has_ended(solver))
    assert not machine.folders()
    monkeypatch.chdir(machine.folder)
    with (machine.folder / "out" / ".batch.log").open("a") as log:
        log.write('\n{"cut short')
    words = "batch frustration first.csv --time-limit=600 --output=out"
    assert "1 done before" in run(*words.split()).stdout


def test_a_crash_costs_one_file(machine):
    batch, solver = at_the_hard_file(machine)
    solver.kill()
    assert batch.wait(60) == 2
    assert statuses(machine.folder / "out") == ["optimal", "error", "optimal"]
    assert "was killed" in summary(machine.folder / "out")[1]["message"]
    assert not machine.folders()
