"""The build refuses a circle between folders."""
import shutil

import pytest

from support.command import SOURCE, environment, run


@pytest.fixture
def source(tmp_path):
    for name in ("analyzer", "plugin", "docs", "packaging"):
        shutil.copytree(SOURCE / name, tmp_path / name)
    lists = (SOURCE / "CMakeLists.txt").read_text()
    (tmp_path / "CMakeLists.txt").write_text(lists.replace("add_subdirectory(tests)", ""))
    return tmp_path


def build_base(source):
    build = source / "build"
    result = run(["cmake", "-S", source, "-B", build, "-DCMAKE_BUILD_TYPE=Debug"], environment())
    return result if result.status else run(["cmake", "--build", build, "--target", "mcx_base"], environment())


def words(result):
    return " ".join(result.stderr.split())


@pytest.mark.parametrize("path, header", [("base/text.c", '"sip/sip.h"'), ("base/text.c", "<core/users.h>"),
                                          ("include/mcx/rule.h", '"base/list.h"')])
def test_including_a_folder_that_is_not_declared(path, header, source):
    with open(source / "analyzer" / path, "a") as file:
        file.write(f"#include {header}\n")
    result = build_base(source)
    assert result.status != 0
    assert f"{path} may not use {header[1:].split('/')[0]}/" in words(result)


def test_declaring_a_later_folder(source):
    lists = source / "analyzer/CMakeLists.txt"
    lists.write_text(lists.read_text().replace("mcx_folder(core USES", "mcx_folder(core USES procedures"))
    result = build_base(source)
    assert result.status != 0
    assert "core/ may use only the folders above it" in words(result)
