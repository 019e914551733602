"""Fixtures for every end-to-end test. The scenario library is described in support/__init__.py."""
import pytest

pytest.register_assert_rewrite("support")

from support import SERVICES, Story  # noqa: E402 (assertions are rewritten only in modules imported later)


@pytest.fixture(params=SERVICES, ids=str)
def service(request):
    """Runs the test for MCPTT, MCVideo and MCData."""
    return request.param


@pytest.fixture
def story():
    """An empty MCPTT story."""
    return Story()
