import pytest

pytest.register_assert_rewrite("shift")

from shift import Plain  # noqa: E402 (assertions are rewritten only in modules imported later)


@pytest.fixture(scope="session")
def plain():
    return Plain()
