import signal

import numpy as np
import pytest

from graphcert.arborescence import _entering, _tarjan
from graphcert.core.deadline import Deadline, TimeUp

RING = np.arange(200_000, dtype=np.int32)


def contract(deadline):
    head, weights = np.roll(RING, 1), RING.astype(np.int64)
    grouped = _entering.group(RING, head, weights, 1, len(RING), -1, Deadline())
    return _tarjan.contract(head, grouped, deadline)


def test_a_kernel_stops_at_its_deadline():
    with pytest.raises(TimeUp):
        contract(Deadline(0))


def test_a_kernel_stops_on_ctrl_c():
    class Interrupting(Deadline):
        def check(self):
            signal.raise_signal(signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            contract(Interrupting())
    finally:
        signal.signal(signal.SIGINT, before)
