"""A file or a request that cannot be summarised gets one line and exit status 2."""

import shutil

import h5py
import numpy as np
import pytest
from forge import forge
from harness import mmhmc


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
        file.attrs["format_version"] = 2
    assert "version 2" in refusal(path)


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


def test_files_that_do_not_go_together(tmp_path, path):
    copy = shutil.copy(path, tmp_path / "copy.h5")
    assert "the same draws" in refusal(path, copy)
    with h5py.File(copy, "r+") as file:
        file.attrs["data_checksum"] = "12345678"
    assert "different data" in refusal(path, copy)
