import shutil
import signal
from pathlib import Path

import pytest

from tests.batch.samples import chains, easy_hard_easy, statuses, summary, wait_until

distributed = pytest.importorskip("distributed")


@pytest.fixture
def cluster():
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as made:
        yield made


def start_worker(machine, cluster):
    """In a folder where the batch's files are not."""
    flags = "--no-nanny", "--no-dashboard", "--nthreads=1", "--host=127.0.0.1"
    words = "distributed.cli.dask_worker", cluster.scheduler_address, *flags
    return machine.start(*words, cwd=machine.temporary)


def test_nothing_is_lost_when_a_worker_is_killed(machine, cluster):
    names, out = [file.name for file in chains(machine.folder, 10)], machine.folder / "out"
    first = start_worker(machine, cluster)
    words = "batch", "arborescence", *names, "-o", "out", "--scheduler", cluster.scheduler_address
    batch = machine.graphcert(*words)
    wait_until(machine.folders)
    first.kill()
    assert len(list(out.glob("year*.json"))) < len(names)
    start_worker(machine, cluster)
    assert batch.wait(120) == 0
    assert [row["value"] for row in summary(out)] == [f"{at}.5" for at in range(10)]


def test_it_says_that_it_waits_and_then_sends_the_files_of_options(machine, cluster, run):
    for name in ("mine.csv", "mine.toml"):
        shutil.copy(Path(__file__).parents[2] / "examples" / name, machine.folder)
    words = "batch closure mine.csv --slope 45 --economics mine.toml --report benches.csv -o out"
    batch = machine.graphcert(*words.split(), "--scheduler", cluster.scheduler_address)
    assert "has no workers" in batch.stderr.readline()
    start_worker(machine, cluster)
    assert batch.wait(120) == 0
    out = machine.folder / "out"
    assert (out / "mine.csv.benches.csv").read_text().startswith("bench,tonnes")
    assert run("verify", out / "mine.csv.json", machine.folder / "mine.csv").exit_code == 0


def test_no_solver_outlives_ctrl_c_a_killed_client_or_the_scheduler(machine, cluster):
    start_worker(machine, cluster)
    cluster.wait_for_workers(1, timeout=120)
    words = *easy_hard_easy(machine.folder), "--scheduler", cluster.scheduler_address

    batch, solver = machine.graphcert(*words), machine.solver_of("hard.csv")
    batch.send_signal(signal.SIGINT)
    assert (batch.communicate(timeout=60)[1], batch.returncode) == ("Interrupted.\n", 130)
    assert statuses(machine.folder / "out")[1] == "not run"
    wait_until(lambda: machine.has_ended(solver) and not machine.folders())

    batch, solver = machine.graphcert(*words), machine.solver_of("hard.csv")
    batch.kill()
    wait_until(lambda: machine.has_ended(solver) and not machine.folders())

    (machine.folder / "out" / "summary.csv").unlink()
    batch, solver = machine.graphcert(*words), machine.solver_of("hard.csv")
    cluster.close()
    errors = batch.communicate(timeout=60)[1]
    assert (batch.returncode, errors.count("\n"), errors[-9:]) == (2, 1, "was lost\n"), errors
    assert statuses(machine.folder / "out")[1] == "not run"
    wait_until(lambda: machine.has_ended(solver) and not machine.folders())
