import pytest

pytest.register_assert_rewrite("machine")

from machine import throwaway_machine  # noqa: E402 (assertions are rewritten only in modules imported later)


@pytest.fixture
def machine():
    with throwaway_machine() as copy:
        yield copy
