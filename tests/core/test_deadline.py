import signal

import numpy as np
import pytest

from graphcert.arborescence import _tarjan
from graphcert.core.deadline import Deadline, TimeUp

RING = np.arange(200_000, dtype=np.int32)


def contract(deadline):
    return _tarjan.contract(
        RING, np.roll(RING, 1), RING.astype(np.int64), 1, len(RING), -1, deadline
    )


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
