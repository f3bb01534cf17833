"""The manual: the tutorial's commands run and give what it shows, and every link leads somewhere.

With MMHMC_REWRITE_TUTORIAL=1, the tutorial's output is replaced by that of this build.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from harness import MMHMC, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
COMMAND = re.compile(r"^\$ (.*)\n((?:(?!\$ |```).*\n)*)", re.MULTILINE)


def figures(pattern, text):
    return [float(number) for number in re.search(pattern, text, re.MULTILINE).groups()]


@pytest.mark.parametrize(
    ("chapter", "config", "estimates"),
    [
        ("tutorial.md", "run.yaml", [r"^Log evidence: (\S+) \+- (\S+)"]),
        ("tutorial-study.md", "study/study.yaml", [r"^rank: 1, node_effects: true +(\S+) +(\S+)"]),
    ],
    ids=["first", "second"],
)
def test_the_tutorial_runs_and_gives_what_it_shows(chapter, config, estimates, tmp_path):
    page = ROOT / "docs" / chapter
    config = shutil.copytree(ROOT / "docs" / "tutorial", tmp_path / "tutorial") / config
    folder = config.parent
    programs = [MMHMC.parent, ROOT / "tools", Path(sys.executable).parent, os.environ["PATH"]]

    def with_real_output(match):
        done = subprocess.run(
            ["bash", "-c", match[1]],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            cwd=folder,
            env={**os.environ, "PATH": os.pathsep.join(map(str, programs))},
            check=False,
        )
        assert done.returncode == 0, done.stdout
        return f"$ {match[1]}\n{done.stdout}"

    real = COMMAND.sub(with_real_output, page.read_text())
    if os.environ.get("MMHMC_REWRITE_TUTORIAL"):
        page.write_text(real)
    shown = page.read_text()

    assert "Verdict: The run looks sound" in real
    assert "<img" in (folder / "report.html").read_text()
    assert f"$ cat {config.name}\n{config.read_text()}```" in shown
    # The draws differ between processors, so an estimate and its error are compared.
    for pattern in (
        *estimates,
        r"^eigenvalues\[0\] +(\S+)(?: +\S+){4} +(\S+)",
        r"^intercept +(\S+)(?: +\S+){4} +(\S+)",
    ):
        (got, error), (expected, shown_error) = figures(pattern, real), figures(pattern, shown)
        assert got == pytest.approx(expected, abs=4 * (error**2 + shown_error**2) ** 0.5)


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.MULTILINE | re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    for target in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(page)):
        name, _, anchor = target.partition("#")
        yield (page.parent / name).resolve() if name else page, anchor


def test_every_link_leads_to_a_page_and_a_heading():
    broken = [
        f"{page.name}: {target.name}#{anchor}"
        for page in PAGES
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert broken == []


def test_every_page_is_in_an_index():
    indexes = [ROOT / "docs" / "README.md", ROOT / "docs" / "validation.md"]
    listed = {target for index in indexes for target, _ in links(index)}
    assert [page.name for page in PAGES if page not in listed and page.name != "README.md"] == []
