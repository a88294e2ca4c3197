import os
import threading

import pytest

from graphcert.core.threads import in_parallel, spans, thread_count


@pytest.fixture
def four_cores(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(4), raising=False)
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)


@pytest.mark.usefixtures("four_cores")
@pytest.mark.parametrize(
    ("setting", "count"), [("", 4), ("1", 1), ("3,2", 3), ("64", 4), ("0", 4), ("many", 4)]
)
def test_the_count_follows_the_cores_and_the_setting(monkeypatch, setting, count):
    monkeypatch.setenv("OMP_NUM_THREADS", setting)
    assert thread_count() == count


@pytest.mark.usefixtures("four_cores")
def test_spans_cover_the_range_and_are_not_too_short():
    assert spans(0, 10) == [(0, 0)]
    assert spans(19, 10) == [(0, 19)]
    assert spans(25, 10) == [(0, 12), (12, 25)]
    assert spans(100, 10) == [(0, 25), (25, 50), (50, 75), (75, 100)]


@pytest.mark.usefixtures("four_cores")
def test_parts_run_side_by_side_and_start_no_further_threads():
    together = threading.Barrier(4, timeout=60)

    def work(part):
        together.wait()
        return part, thread_count()

    assert in_parallel(work, "abcd") == [("a", 1), ("b", 1), ("c", 1), ("d", 1)]
    assert thread_count() == 4


@pytest.mark.usefixtures("four_cores")
def test_the_earliest_failure_is_raised():
    def work(part):
        if part >= 2:
            raise ValueError(f"part {part}")

    with pytest.raises(ValueError, match="part 2"):
        in_parallel(work, range(50))
