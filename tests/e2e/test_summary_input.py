"""A file or a request that cannot be summarised gets one line and exit status 2."""

import shutil

import h5py
import numpy as np
import pytest
from forge import forge
from harness import mmhmc, run, summary


def refusal(*arguments):
    done = mmhmc("summary", *arguments, status=2)
    assert done.stdout == ""
    assert done.stderr.count("\n") == 1
    return done.stderr


@pytest.fixture
def path(tmp_path):
    return forge(tmp_path / "out.h5", {"x": np.random.default_rng(1).normal(size=(2, 50, 3))})


def test_files_that_are_not_outputs(tmp_path, path):
    assert "No such file" in refusal(tmp_path / "absent.h5")
    assert "not an HDF5 file" in refusal(tmp_path)
    assert "not an HDF5 file" in refusal(__file__)
    path.write_bytes(path.read_bytes()[:-100])
    assert "truncated" in refusal(path)
    with h5py.File(path, "w") as file:
        file["x"] = [1, 2]
    assert "not one that mmhmc wrote" in refusal(path)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("posterior/x", None),
        ("posterior/x", np.zeros((2, 49, 3))),
        ("posterior/x", np.full((2, 50, 3), b"text")),
        ("tempering/beta", np.ones((3, 1))),
        ("tempering/potential", np.zeros((2, 50, 2))),
        ("tempering/replica", np.full((2, 50, 1), 7)),
    ],
)
def test_a_damaged_dataset_is_named(path, name, values):
    with h5py.File(path, "r+") as file:
        del file[name]
        if values is not None:
            file[name] = values
    assert name in refusal(path)


def test_a_later_format_is_not_guessed_at(path):
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 99
    assert "version 99" in refusal(path)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--var", "y"], "no variable 'y'; the file has: x"),
        (["--var", "x[3]"], "the last one of x is 'x[2]'"),
        (["--rung", 1], "no rung 1"),
        (["--ladder", 2], "no ladder 2"),
    ],
)
def test_what_the_file_does_not_hold(path, flags, words):
    assert words in refusal(path, *flags)


def test_one_network_is_one_model_however_it_was_read(tmp_path):
    (tmp_path / "a.csv").write_text("0,1,1\n1,0,0\n1,0,0\n")
    (tmp_path / "b.csv").write_text("0;9;9\n9;0;1\n9;1;0\n")
    reading = {"format": "matrix", "delimiter": "semicolon", "header": False, "threshold": 5}
    for seed, keys in enumerate([{"network": "a.csv"}, {"network": "b.csv", **reading}]):
        config = {"model": {"name": "eigenmodel", "rank": 1, **keys}}
        run(config, tmp_path / f"{seed}.h5", {"run": {"seed": seed, "warmup": 20, "draws": 20}})
    assert summary(tmp_path / "0.h5", tmp_path / "1.h5")["chains"] == 2


def test_files_that_do_not_go_together(tmp_path, path):
    copy = shutil.copy(path, tmp_path / "copy.h5")
    assert "the same draws" in refusal(path, copy)
    with h5py.File(copy, "r+") as file:
        file.attrs["data_checksum"] = "12345678"
    assert "different data" in refusal(path, copy)
