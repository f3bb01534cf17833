"""The option parser and the help, as a user meets them."""

import re
import subprocess

import pytest
from harness import MMHMC, ROOT, mmhmc

COMMANDS = ["run", "check", "summary", "cross-validate", "export", "status", "collect"]
COMMANDS += ["trajectory", "simulate"]


def complete(*words):
    """What bash offers for the last of the words."""
    script = """source "$1"; shift
        COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
        _mmhmc "$1" "${!#}"; echo "${COMPREPLY[@]}" """
    arguments = [ROOT / "packaging" / "completion.bash", MMHMC, *words]
    return subprocess.check_output(["bash", "-c", script, "bash", *arguments], text=True).split()


def test_version_is_the_one_cited():
    version = re.search(r"^version: (.*)", (ROOT / "CITATION.cff").read_text(), re.M)[1]
    assert mmhmc("--version").stdout == f"mmhmc {version}\n"


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_examples_and_the_docs_have_its_options(command):
    text = mmhmc(command, "--help").stdout
    assert f"mmhmc {command}" in text.split("Examples:")[1]
    page = (ROOT / "docs" / "commands.md").read_text()
    section = page.split(f"## `mmhmc {command}")[1].split("\n## ")[0]
    options = set(re.findall(r"^  (?:-., )?(--[a-z-]+)", text, re.M)) - {"--help"}
    assert options == set(re.findall(r"^\| `(?:-., )?(--[a-z-]+)", section, re.M))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "expected a command"),
        (["sample"], "unknown command 'sample'"),
        (["--verbose"], "unknown option '--verbose'"),
        (["run"], "CONFIG.yaml"),
        (["run", "a.yaml"], "--output"),
        (["run", "a.yaml", "-o"], "-o needs a value"),
        (["run", "a.yaml", "-o", ""], "--output must not be empty"),
        (["run", "a.yaml", "-o", "a.h5", "-o", "b.h5"], "--output is given twice"),
        (["run", "a.yaml", "b.yaml", "-o", "a.h5"], "unexpected argument 'b.yaml'"),
        (["run", "a.yaml", "-o", "a.h5", "--forc"], "unknown option '--forc'"),
        (["run", "a.yaml", "-o", "a.h5", "--force=yes"], "--force takes no value"),
        (["simulate", "--nodes", "-3"], "expected a whole number"),
        (["simulate", "--nodes", "9" * 30], "too large"),
        (["check", "--", "--odd.yaml"], "--odd.yaml: "),
    ],
)
def test_bad_usage_gets_one_line(arguments, cause, tmp_path):
    done = mmhmc(*arguments, status=2, cwd=tmp_path)
    assert cause in done.stderr
    assert (done.stdout, done.stderr.count("\n")) == ("", 1)


def test_a_full_disk_is_a_failure():
    with pytest.raises(subprocess.CalledProcessError) as failure:
        subprocess.run(["sh", "-c", '"$0" --help >/dev/full', MMHMC], check=True)
    assert failure.value.returncode == 1


def test_completion():
    assert complete("") == ["--help", "--version", *COMMANDS]
    assert complete("s") == ["summary", "status", "simulate"]
    assert complete("run", "--o") == ["--output"]
    assert complete("run", "conf") == []
