from functools import partial

import pytest

from tests.balance import techniques


@pytest.fixture
def use_only(monkeypatch):
    return partial(techniques.use_only, monkeypatch)
