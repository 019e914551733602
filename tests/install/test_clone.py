"""A newcomer's way: clone, scripts/run, install. This builds the project once more, from nothing."""
import pytest

from machine import USER, needs_mounts, quoted
from support.command import SOURCE, is_sanitized

pytestmark = [needs_mounts, pytest.mark.skipif(is_sanitized(), reason="it makes a plain build of its own")]
CLONE = "'my clone'"


def test_clone_runs_and_installs(machine):
    # A repository of the working tree, so that what is not yet committed is tested too.
    machine.run("root", f"""
        git init --quiet /tmp/origin; cd /tmp/origin
        git --work-tree={quoted(SOURCE)} add --all
        git -c user.name=test -c user.email=test@example.org commit --quiet --message=Test
        chown -R {USER} .""")
    machine.hide_checkout()
    machine.run(USER, f"git clone --quiet file:///tmp/origin {CLONE}")

    assert "[request-uri-is-mc-id]" in machine.run(USER, f"{CLONE}/scripts/run")
    named = machine.attempt(USER, f"cd /tmp/samples; ~/{CLONE}/scripts/run --format jsonl silent-client.pcapng")
    assert (named.status, named.rules) == (1, ["ack-missing"])

    machine.run(USER, f"cmake --install {CLONE}/build")
    machine.assert_works_for(USER)
    machine.run("root", f"cd ~{USER}; rm -r .local .config; cmake --install {CLONE}/build; rm -r {CLONE}")
    for user in ("root", USER):
        machine.assert_works_for(user)
