import os
import subprocess
import sys
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil
import pytest

from tests.batch.samples import wait_until


class Machine:
    """Starts programs, and sees the solvers and the temporary folders that they make."""

    def __init__(self, folder, stack):
        self.folder, self._stack, self._started = folder, stack, []
        self.temporary = folder / "temporary"
        self.temporary.mkdir()

    def start(self, *words, cwd=None, **streams):
        process = subprocess.Popen(
            [sys.executable, "-m", *map(str, words)],
            cwd=cwd or self.folder,
            env=os.environ | {"TMPDIR": str(self.temporary)},
            start_new_session=True,
            text=True,
            **streams,
        )
        self._stack.enter_context(process)
        self._stack.callback(process.kill)
        self._started.append(psutil.Process(process.pid))
        return process

    def graphcert(self, *words):
        return self.start("graphcert", *words, stdout=subprocess.PIPE, stderr=subprocess.PIPE)

    def folders(self):
        return list(self.temporary.glob("graphcert-*"))

    def solver_of(self, name):
        def find():
            for parent in self._started:
                with suppress(psutil.Error):
                    for child in parent.children():
                        if Path(child.cwd(), name).exists() and Path(child.cwd()) != self.folder:
                            return child
            return None

        return wait_until(find)

    @staticmethod
    def has_ended(process):
        with suppress(psutil.NoSuchProcess):
            return process.status() == psutil.STATUS_ZOMBIE
        return True


@pytest.fixture
def machine(tmp_path):
    with ExitStack() as stack:
        yield Machine(tmp_path, stack)
