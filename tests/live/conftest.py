from contextlib import ExitStack

import pytest

from live.loopback import Loopback


@pytest.fixture
def loopback(tmp_path):
    with ExitStack() as cleanup:
        yield Loopback(tmp_path, cleanup)
