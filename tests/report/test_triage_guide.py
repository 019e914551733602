"""The commands in docs/triage.md give the output that it shows."""
import re
import shutil

from support.command import COMMAND, SOURCE, environment, run


def test_the_guide_shows_real_output(tmp_path):
    shutil.copy(SOURCE / "samples" / "plugtest-fault.pcapng", tmp_path)
    env = environment()
    env["PATH"] = f"{COMMAND.parent}:{env['PATH']}"
    steps = re.findall(r"^\$ (.*)\n((?:(?!\$ |```).*\n)*)", (SOURCE / "docs" / "triage.md").read_text(), re.MULTILINE)
    assert len(steps) == 4
    for command, shown in steps:
        result = run(["sh", "-c", command], env, cwd=tmp_path)
        assert result.stdout + result.stderr == shown
    assert "request-uri-is-mc-id" in (tmp_path / "report.html").read_text()
