"""tools/get-data, from a folder and from a server on the loopback address."""

import functools
import gzip
import http.server
import os
import subprocess
import threading

import pytest
from harness import ROOT, real_data

NAMES = ["hoff.dat", "volleyball.txt"]


def get_data(source, folder, status, *names):
    done = subprocess.run(
        [ROOT / "tools" / "get-data", "--from", source, "--to", folder, *names],
        capture_output=True,
        text=True,
        env={**os.environ, "no_proxy": "127.0.0.1"},
        check=False,
    )
    assert done.returncode == status, done.stderr
    return done


@pytest.fixture
def mirror(tmp_path):
    folder = tmp_path / "a mirror"
    folder.mkdir()
    return folder


@pytest.fixture(params=["folder", "url"])
def source(request, mirror):
    if request.param == "folder":
        yield mirror
        return
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=mirror)
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


def test_fetches_once_and_credits(source, mirror, tmp_path):
    for name in NAMES:
        (mirror / name).symlink_to(real_data(name))
    credits = get_data(source, tmp_path / "data", 0).stdout
    assert "Butland" in credits
    assert "Hankin" in credits
    fetched = {path.name: path.read_bytes() for path in (tmp_path / "data").iterdir()}
    assert fetched == {name: real_data(name).read_bytes() for name in NAMES}
    get_data(tmp_path / "nowhere", tmp_path / "data", 0)


def published_form(name, header):
    """The edges as a CSV in another order, with a self-loop, and a repeat from its other end."""
    edges = gzip.decompress(real_data(f"{name}.tsv.gz").read_bytes()).decode()
    a, b = edges.split(maxsplit=2)[:2]
    rows = [header, f"{b},{a}", f"{a},{a}", *edges.replace("\t", ",").splitlines()[::-1]]
    return edges, rows


@pytest.mark.parametrize(
    ("name", "file", "header", "credit"),
    [
        ("huri", "HuRI.csv", "source,target", "Luck"),
        ("pathways", "bio-pathways-network.csv", "Gene ID 1,Gene ID 2", "Agrawal"),
    ],
)
def test_a_large_network_is_tidied_and_verified(mirror, tmp_path, name, file, header, credit):
    edges, rows = published_form(name, header)
    folder = tmp_path / "data"
    (mirror / file).write_text("\n".join(rows[:3] + rows[4:]))
    assert "SHA-256" in get_data(mirror, folder, 1, name).stderr
    assert not list(folder.iterdir())

    (mirror / file).write_text("\r\n".join(rows))
    assert credit in get_data(mirror, folder, 0, name).stdout
    [fetched] = folder.iterdir()
    assert fetched.name == f"{name}.tsv.gz"
    assert gzip.decompress(fetched.read_bytes()) == edges.encode()
    get_data(tmp_path / "nowhere", folder, 0, name)


def test_refuses_an_unknown_name(mirror, tmp_path):
    assert "'yeast'" in get_data(mirror, tmp_path, 2, "yeast").stderr


def test_keeps_nothing_of_a_wrong_file(source, mirror, tmp_path):
    (mirror / "hoff.dat").write_text("0 1\n1 0\n")
    assert "SHA-256" in get_data(source, tmp_path / "data", 1).stderr
    assert not list((tmp_path / "data").iterdir())


def test_names_a_missing_file(source, mirror, tmp_path):
    assert "hoff.dat" in get_data(source, tmp_path / "data", 2 if source == mirror else 1).stderr


def test_overwrites_nothing(mirror, tmp_path):
    (tmp_path / "hoff.dat").write_text("edited")
    assert "move it away" in get_data(mirror, tmp_path, 2).stderr
    assert (tmp_path / "hoff.dat").read_text() == "edited"
