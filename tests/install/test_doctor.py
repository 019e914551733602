"""--doctor names each reason why real tshark does not load the plugin, and its commands mend it."""
import re

import pytest

from machine import GLOBAL_FOLDER, HOME, PERSONAL_FOLDER, PLUGIN, SERIES, USER, needs_mounts, quoted
from support.command import BUILD, COMMAND, build_setting

pytestmark = needs_mounts
DOCTOR = f"{quoted(COMMAND)} --doctor"


def put_plugin(machine, user, folder):
    machine.run(user, f"install -D -m 644 -t {folder} {quoted(PLUGIN)}")


def put_stand_in(machine, folder, version, series):
    major, minor = series.split(".")
    source = (f'const char plugin_version[] = "{version}"; const int plugin_want_major = {major}, '
              f"plugin_want_minor = {minor}; void plugin_register(void) {{}} int plugin_describe(void) {{ return 1; }}")
    machine.run(USER, f"mkdir -p {folder}; echo '{source}' | "
                      f"{build_setting('CMAKE_C_COMPILER')} -shared -fPIC -x c - -o {folder}/mcx.so")


def diagnose(machine, user, setting=""):
    """The one problem and its fix."""
    result = machine.attempt(user, f"{setting} {DOCTOR}")
    assert result.status == 1, result.stdout + result.stderr
    ((problem, fix),) = re.findall(r"^problem: +(.*)\nfix: +(.*)$", result.stdout, re.MULTILINE)
    return problem, fix


def assert_cured_by(machine, user, fix):
    assert "problem" not in machine.run(user, f"{fix}; {DOCTOR}")


def test_not_installed(machine):
    problem, fix = diagnose(machine, USER)
    assert problem.startswith("not installed") and PERSONAL_FOLDER in problem
    assert fix.endswith(f"cmake --install '{BUILD}'")


@pytest.mark.parametrize("folder", [f"{HOME}/.local/lib/wireshark/plugins", PERSONAL_FOLDER.removesuffix("/epan"),
                                    f"{HOME}/.config/wireshark/plugins", f"{HOME}/.wireshark/plugins"])
def test_wrong_folder(machine, folder):
    put_plugin(machine, USER, folder)
    problem, fix = diagnose(machine, USER)
    assert problem.startswith("wrong folder") and f"{folder}/mcx.so" in problem
    assert_cured_by(machine, USER, fix)


@pytest.mark.parametrize("user", ["root", USER])
def test_wrong_prefix(machine, user):
    put_plugin(machine, "root", f"/usr/local/lib/wireshark/plugins/{SERIES}/epan")
    problem, fix = diagnose(machine, user)
    assert problem.startswith("wrong folder")
    assert_cured_by(machine, user, fix)


@pytest.mark.parametrize("folder", [PERSONAL_FOLDER, PERSONAL_FOLDER.replace(SERIES, "3.6")])
def test_wrong_series(machine, folder):
    put_stand_in(machine, folder, "0.1.0", "3.6")
    problem, fix = diagnose(machine, USER)
    assert problem == f"wrong series: {folder}/mcx.so is for Wireshark 3.6, and this tshark is {SERIES}"
    assert f"libwireshark-dev of {SERIES}" in fix


def test_root_with_a_personal_copy(machine):
    put_plugin(machine, "root", PERSONAL_FOLDER.replace(HOME, "/root"))
    problem, fix = diagnose(machine, "root")
    assert problem.startswith("running as root")
    assert_cured_by(machine, "root", fix)


def test_sudo_with_the_users_copy(machine):
    put_plugin(machine, USER, PERSONAL_FOLDER)
    problem, fix = diagnose(machine, "root", f"SUDO_USER={USER}")
    assert problem.startswith("running as root") and PERSONAL_FOLDER in problem
    assert_cured_by(machine, "root", fix)
    assert_cured_by(machine, USER, "true")


def test_two_copies(machine):
    put_plugin(machine, "root", GLOBAL_FOLDER)
    put_plugin(machine, USER, PERSONAL_FOLDER)
    problem, fix = diagnose(machine, USER)
    assert problem.startswith("two copies")
    assert_cured_by(machine, USER, fix)


def test_variable_hides_the_global_folder(machine):
    put_plugin(machine, "root", GLOBAL_FOLDER)
    problem, fix = diagnose(machine, USER, "WIRESHARK_PLUGIN_DIR=/tmp/elsewhere")
    assert problem.startswith("WIRESHARK_PLUGIN_DIR hides") and fix == "unset WIRESHARK_PLUGIN_DIR"


def test_damaged_plugin(machine):
    machine.run(USER, f"mkdir -p {PERSONAL_FOLDER}; echo nonsense > {PERSONAL_FOLDER}/mcx.so")
    problem, _ = diagnose(machine, USER)
    assert problem.startswith("tshark refuses") and "file too short" in problem


def test_plugin_of_another_release(machine):
    put_stand_in(machine, PERSONAL_FOLDER, "0.0.1", SERIES)
    problem, _ = diagnose(machine, USER)
    assert problem.startswith("the plugin is version 0.0.1")


def test_no_tshark(machine):
    problem, fix = diagnose(machine, USER, "PATH=/tmp")
    assert problem == "there is no tshark on PATH" and "apt-get install tshark" in fix


def test_tshark_that_fails(machine):
    machine.run(USER, r"printf '#!/bin/sh\necho no library >&2; exit 127' | install -D /dev/stdin .local/bin/tshark")
    problem, _ = diagnose(machine, USER)
    assert problem.endswith("tshark --version fails: no library")
