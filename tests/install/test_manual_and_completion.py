"""The man page and the shell completions know every option of --help, and no other."""
import re
import shlex

import pytest

from support import mcxcheck
from support.command import BUILD, COMMAND, SOURCE, environment, run

BASH = """
source /usr/share/bash-completion/bash_completion
source "$0"
COMP_LINE=$1 COMP_POINT=${#1} COMP_WORDS=($1)
[[ $1 != *' ' ]] || COMP_WORDS+=('')
COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
_mcxcheck "${COMP_WORDS[0]}"
printf '%s\\n' "${COMPREPLY[@]}"
"""

# Completion needs a terminal. The inner shell prints each match that is offered, and then a last line.
ZSH = """
zmodload zsh/zpty
zpty shell zsh -f -i
zpty -w shell "fpath=($0 \\$fpath); autoload compinit; compinit -u -D"
zpty -w shell 'compadd() {
    if (( ${@[(I)-[OAD]]} )); then builtin compadd "$@"; return; fi
    local -a found; builtin compadd -O found "$@"; print -l "" "MATCH "$^found; builtin compadd "$@"
}; finish() { print -l "" FINI""SHED }; comppostfuncs=(finish)'
zpty -w -n shell "$1"$'\\t'
zpty -r -m shell output '*FINISHED*'
print -r -- $output | tr -d '\\r' | sed -n 's/^MATCH //p'
"""


def options_in(text):
    return set(re.findall(r"^\s+(?:-\w, )?(--[a-z-]+)", text, re.MULTILINE))


@pytest.fixture(scope="module")
def options():
    found = options_in(mcxcheck("--help").stdout)
    assert {"--format", "--decode-as", "--help"} <= found
    return found


@pytest.fixture(params=["bash", "zsh"])
def complete(request, tmp_path):
    """What the shell offers after `mcxcheck ` and some text."""
    completion = tmp_path / "_mcxcheck"
    completion.write_bytes((SOURCE / "packaging" / f"completion.{request.param}").read_bytes())
    script = [BASH, completion] if request.param == "bash" else [ZSH, shlex.quote(str(tmp_path))]
    # On a busy machine, LeakSanitizer's check at exit can hang under an interactive zsh.
    settings = environment(PATH=f"{COMMAND.parent}:/usr/bin:/bin", ASAN_OPTIONS="detect_leaks=0")
    return lambda text: set(run([request.param, "-c", *script, f"mcxcheck {text}"], settings,
                                cwd=SOURCE / "samples").stdout.split())


def test_man_page(options):
    page = run(["groff", "-man", "-ww", "-Tascii", "-P-cbou", BUILD / "packaging" / "mcxcheck.1"], environment())
    assert (page.status, page.stderr) == (0, "")
    assert options_in(page.stdout.split("\nOPTIONS\n")[1].split("\nEXIT STATUS\n")[0]) == options


def test_options_complete(complete, options):
    assert complete("--") == options


@pytest.mark.parametrize("option", ["--format", "--fail-on"])
def test_values_complete(complete, option):
    listed = re.search(r"takes (.*), not", mcxcheck(option, "?", "capture").stderr).group(1)
    assert complete(f"{option} ") == set(re.split(", | or ", listed))


@pytest.mark.parametrize("option", ["--ignore", "--explain"])
def test_rules_complete(complete, option):
    rules = {rule["rule"] for rule in mcxcheck("--list-rules", "--format", "jsonl").records}
    assert complete(f"{option} ") == rules


@pytest.mark.parametrize("before", ["", "--new-only ", "--areas "])
def test_files_complete(complete, before):
    assert complete(f"{before}shu") == {"shunting-1.pcapng", "shunting-2.pcapng"}
