"""`cmake --install` puts everything where the installing user's programs find it."""
import pytest

from machine import GLOBAL_FOLDER, HOME, PERSONAL_FOLDER, USER, needs_mounts, quoted
from support.command import BUILD

pytestmark = needs_mounts
INSTALL = f"cmake --install {quoted(BUILD)}"


@pytest.fixture
def own_build(machine):
    """The build is the user's, as far as installing writes to it."""
    machine.run("root", f"cd {quoted(BUILD)}; rm -f install_manifest.txt; chown {USER} .")


@pytest.mark.parametrize("prefix", ["", f"SUDO_USER={USER} HOME={HOME}"], ids=["root", "sudo"])
def test_root_installs_for_everyone(machine, prefix):
    machine.run("root", f"{prefix} {INSTALL}")
    machine.hide_checkout()
    assert machine.run("root", f"find {HOME} -user root") == ""
    for user in ("root", USER):
        machine.assert_works_for(user)


def test_user_installs_into_home(machine, own_build):
    machine.run(USER, INSTALL)
    machine.hide_checkout()
    machine.assert_works_for(USER)
    assert machine.run(USER, "command -v mcxcheck") == f"{HOME}/.local/bin/mcxcheck\n"
    assert f"{PERSONAL_FOLDER}/mcx.so" in machine.run(USER, "tshark -G plugins")


def test_prefix_moves_the_command_but_not_the_plugin(machine, own_build):
    machine.run(USER, f"{INSTALL} --prefix tools")
    assert PERSONAL_FOLDER in machine.run(USER, "tools/bin/mcxcheck --doctor")


@pytest.mark.parametrize("setting", ["mkdir .wireshark", "export XDG_CONFIG_HOME=~/settings",
                                     "export WIRESHARK_CONFIG_DIR=~/shark"])
def test_profile_goes_where_wireshark_keeps_its_settings(machine, own_build, setting):
    assert "profiles/MCX" in machine.run(USER, f"{setting}; {INSTALL} >/dev/null; mcxcheck --doctor")


def test_personal_profile_keeps_its_changes(machine, own_build):
    preferences = ".config/wireshark/profiles/MCX/preferences"
    machine.run(USER, f"{INSTALL}; echo '# mine' >> {preferences}; {INSTALL}")
    assert machine.run(USER, f"tail -n 1 {preferences}") == "# mine\n"


def test_destdir_stages_the_global_layout(machine, own_build):
    machine.run(USER, f"DESTDIR=/tmp/stage {INSTALL} --prefix /usr")
    staged = set(machine.run(USER, "find /tmp/stage -type f -printf '/%P\n'").splitlines())
    assert staged >= {"/usr/bin/mcxcheck", f"{GLOBAL_FOLDER}/mcx.so", "/usr/share/wireshark/profiles/MCX/preferences",
                      "/usr/share/man/man1/mcxcheck.1", "/usr/share/bash-completion/completions/mcxcheck"}
    assert machine.run(USER, "find . -ipath '*mcx*'") == ""


def test_manifest_uninstalls(machine):
    machine.run("root", f"{INSTALL}; xargs -d '\\n' rm < {quoted(BUILD)}/install_manifest.txt")
    assert machine.run("root", f"find /usr/local/bin /usr/share/wireshark {GLOBAL_FOLDER} -type f -ipath '*mcx*'") == ""
