import pytest

pytest.register_assert_rewrite("transport.reference")

from .reference import Plain  # noqa: E402 (assertions are rewritten only in modules imported later)


@pytest.fixture(scope="session")
def plain():
    return Plain()
