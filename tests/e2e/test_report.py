"""mmhmc-report, on real runs."""

import base64
import os
import subprocess
import sys
import warnings
from html.parser import HTMLParser

import numpy as np
import pytest
from forge import forge
from harness import MMHMC, ROOT, run, summary
from mmhmc.reporting.command import main
from runs import SPHERE, Job, save_config

NAMES = ["<script>", "=1+1", "$\\frac$", "'a & b"]


@pytest.fixture
def report(monkeypatch, capfd):
    """Runs the command in this process, as importing matplotlib anew takes seconds."""
    monkeypatch.setenv("PATH", str(MMHMC.parent), prepend=os.pathsep)

    def call(*arguments, status=0):
        monkeypatch.setattr(sys, "argv", ["mmhmc-report", *map(str, arguments)])
        capfd.readouterr()
        with warnings.catch_warnings():
            warnings.simplefilter("error", UserWarning)
            warnings.simplefilter("error", RuntimeWarning)
            assert main() == status
        return capfd.readouterr().err

    return call


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts, self.links = [], [], []
        self.feed(path.read_text())

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data)


def test_a_network_report_is_whole_and_keeps_names_as_text(tmp_path, report):
    rows = ["0,1,0,NA", "1,0,1,0", "0,1,0,0", "NA,0,0,0"]
    lines = [",".join(["", *NAMES]), *map(",".join, zip(NAMES, rows, strict=True))]
    (tmp_path / "network.csv").write_text("\n".join(lines))
    config = {
        "model": {"name": "eigenmodel", "network": "network.csv", "rank": 2},
        "tempering": {"temperatures": 4},
        "run": {"warmup": 100, "draws": 200},
    }
    output = tmp_path / "<b>.h5"
    run(config, output)
    assert report(output, "-o", tmp_path / "page.html") == ""

    page = Page(tmp_path / "page.html")
    result = summary(output)
    assert {*NAMES, output.name, result["verdict"], *result["warnings"]} <= set(page.texts)
    assert not {"script", "b"} & set(page.tags)
    assert len(page.links) == sum(text.startswith("When healthy") for text in page.texts) == 8
    for link in page.links:
        assert base64.b64decode(link.removeprefix("data:image/png;base64,"))[1:4] == b"PNG"


def test_a_killed_run_on_the_sphere_is_drawn(tmp_path, report):
    output = tmp_path / "out.h5"
    endless = {"run.draws": 10**8, "run.checkpoint_every": "0.05s", "tempering.temperatures": 1}
    with Job(save_config(tmp_path, SPHERE), output, endless) as job:
        job.wait_until_saved(150)
    assert report(output, "-o", tmp_path / "page.html", "--figures", tmp_path / "figures") == ""
    assert sorted(p.name for p in (tmp_path / "figures").iterdir()) == ["chains.png", "sphere.png"]
    assert not output.exists()


def test_figures_are_saved_as_pdf_even_from_one_draw(tmp_path, report):
    run(ROOT / "configs" / "torus.yaml", tmp_path / "out.h5", {"run.draws": 1, "run.warmup": 20})
    flags = ["--figures", tmp_path, "--format", "pdf"]
    assert report(tmp_path / "out.h5", "-o", tmp_path / "page.html", *flags) == ""
    assert (tmp_path / "torus.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("source", "target", "words"),
    [("cut.h5", "page.html", "truncated"), ("out.h5", "out.h5", "place of an HDF5 file")],
)
def test_bad_input_gets_one_line_and_loses_nothing(tmp_path, report, source, target, words):
    whole = forge(tmp_path / "out.h5", {"x": np.zeros((1, 5))}).read_bytes()
    (tmp_path / "cut.h5").write_bytes(whole[:3000])
    message = report(tmp_path / source, "-o", tmp_path / target, status=2)
    assert words in message
    assert message.count("\n") == 1
    assert (tmp_path / "out.h5").read_bytes() == whole
    assert not (tmp_path / "page.html").exists()


def test_the_script_passes_on_the_exit_status(tmp_path):
    command = [sys.executable, ROOT / "tools" / "mmhmc-report", "out.h5", "-o", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
