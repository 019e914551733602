"""The .deb that CPack builds."""
from machine import SERIES, USER, needs_mounts, quoted
from support.command import BUILD

pytestmark = needs_mounts


def test_deb_installs_works_and_goes(machine):
    machine.run("root", f"cpack --config {quoted(BUILD)}/CPackConfig.cmake -B /tmp/deb")
    machine.hide_checkout()
    major, minor = SERIES.split(".")
    depends = machine.run("root", "dpkg-deb --field /tmp/deb/*.deb Depends")
    assert f"wireshark-common (>= {SERIES}), wireshark-common (<< {major}.{int(minor) + 1})" in depends

    machine.run("root", "dpkg --no-triggers --path-include='*' --install /tmp/deb/*.deb")
    assert {"/usr/bin/mcxcheck", "/usr/share/man/man1/mcxcheck.1", "/usr/share/zsh/vendor-completions/_mcxcheck",
            "/usr/share/bash-completion/completions/mcxcheck"} <= set(machine.run("root", "dpkg -L mcxcheck").split())
    for user in ("root", USER):
        machine.assert_works_for(user)

    machine.run("root", "dpkg --no-triggers --purge mcxcheck")
    assert "mcx.so" not in machine.run(USER, "tshark -G plugins")
