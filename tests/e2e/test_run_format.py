"""Every version opens the files of every earlier format, and refuses those of a later one.

tests/fixtures/make wrote the files. Draws that are yet to come are compared only with those of the
same program, since a later one may tune differently.
"""

import shutil
import struct
import zlib

import h5py
import numpy as np
import pytest
from harness import ROOT, mmhmc, run, summary
from runs import assert_same_draws, checkpoints, contents, draws_in, folder_of

FORMATS = sorted((ROOT / "tests/fixtures").glob("format-*"))
WARMUP, DRAWS, SAVED_SCANS, SAVED_DRAWS = 100, 20, 60, 10


@pytest.fixture(params=FORMATS, ids=lambda path: path.name)
def old(request, tmp_path):
    return shutil.copytree(request.param, tmp_path / "old")


@pytest.fixture(params=FORMATS[2:], ids=lambda path: path.name)
def since_format_2(request, tmp_path):
    return shutil.copytree(request.param, tmp_path / "old")


def resume(output, draws, **options):
    return run(output.with_name("config.yaml"), output, {"run.draws": draws}, "--resume", **options)


def assert_begins_with(path, beginning):
    """Every dataset of `beginning` is in `path`, which may have more draws."""
    names = contents(beginning)
    assert "tempered/U" in names
    with h5py.File(path) as whole, h5py.File(beginning) as part:
        for name in names:
            corner = tuple(map(slice, part[name].shape))
            np.testing.assert_array_equal(whole[name][corner], part[name][()], err_msg=name)


def assert_goes_on_soundly(output, first):
    """The draws from `first` on move, and each lp is that of a posterior like the stored one."""
    with h5py.File(output) as file, h5py.File(output.with_name("finished.h5")) as stored:
        frames, lp = file["posterior/U"][0, first:], file["sample_stats/lp"][0, first:]
        assert np.abs(frames.swapaxes(-1, -2) @ frames - np.eye(3)).max() < 1e-8
        assert len(np.unique(lp)) > len(lp) / 2
        known = stored["sample_stats/lp"][0, :DRAWS]
        assert abs(lp.mean() - known.mean()) < 3 * max(known.std(), lp.std())


def test_there_are_files_of_every_format_up_to_this_one(tmp_path):
    run(FORMATS[-1] / "config.yaml", tmp_path / "out.h5")
    with h5py.File(tmp_path / "out.h5") as file:
        versions = range(1, file.attrs["format_version"] + 1)
    assert {int(path.name.split("-")[1]) for path in FORMATS} == set(versions)


def test_a_finished_file_is_read(old):
    variables = summary(old / "finished.h5")["variables"]
    with h5py.File(old / "finished.h5") as file:
        assert variables["intercept"]["mean"] == pytest.approx(
            file["posterior/intercept"][:].mean()
        )


def test_a_finished_file_is_extended(old):
    output = shutil.copy(old / "finished.h5", old / "longer.h5")
    assert f"is finished, with {DRAWS} draws" in resume(output, DRAWS).stderr
    resume(output, 100)
    assert draws_in(output) == 100
    assert_begins_with(output, old / "finished.h5")
    assert_goes_on_soundly(output, DRAWS)


def test_a_run_stopped_while_sampling_is_collected_and_resumed(old):
    output = old / "stopped.h5"
    mmhmc("collect", output, "-o", old / "collected.h5")
    assert draws_in(old / "collected.h5") == SAVED_DRAWS
    assert_begins_with(old / "finished.h5", old / "collected.h5")
    assert f"resuming from draw {SAVED_DRAWS} " in resume(output, 100).stderr
    assert_begins_with(output, old / "collected.h5")
    assert_goes_on_soundly(output, SAVED_DRAWS)


def test_a_run_stopped_in_warm_up_is_resumed_alike_on_any_ranks(old):
    output = old / "warming.h5"
    shutil.copytree(folder_of(output), folder_of(old / "twin.h5"))
    assert f"resuming from warm-up scan {SAVED_SCANS} of {WARMUP}" in resume(output, 100).stderr
    assert_goes_on_soundly(output, 0)
    resume(old / "twin.h5", 100, ranks=2)
    assert_same_draws(old / "twin.h5", output)


def test_a_run_stopped_in_the_search_is_resumed(since_format_2):
    output = since_format_2 / "searching.h5"
    assert "resuming from warm-up scan 0 " in resume(output, 100).stderr
    assert_goes_on_soundly(output, 0)
    assert summary(output)["search"]["starts"] > 0


def test_a_file_collected_from_ladders_that_were_apart_is_extended(since_format_2):
    output = since_format_2 / "apart.h5"
    assert draws_in(output) == SAVED_DRAWS - 1
    resume(output, 100)
    with h5py.File(output) as file, h5py.File(since_format_2 / "finished.h5") as stored:
        ours, theirs = file["posterior/U"], stored["posterior/U"]
        np.testing.assert_array_equal(ours[1, :SAVED_DRAWS], theirs[1, :SAVED_DRAWS])
    assert_goes_on_soundly(output, SAVED_DRAWS)


@pytest.mark.parametrize("name", ["stopped.h5", "finished.h5"])
def test_draws_go_on_alike_in_teams_and_with_a_damaged_base(old, name):
    twin = old / "twin.h5"
    if name == "stopped.h5":
        shutil.copytree(folder_of(old / name), folder_of(twin))
        (folder_of(twin) / "base.h5").write_bytes(b"")
    else:
        shutil.copy(old / name, twin)
    resume(old / name, 60)
    resume(twin, 60, ranks=2)
    ours, theirs = contents(twin), contents(old / name)
    assert [key for key in theirs if ours[key] != theirs[key]] == []


def test_a_finished_file_goes_on_until_its_targets_are_met(old):
    output = shutil.copy(old / "finished.h5", old / "longer.h5")
    settings = {"run.draws": "auto", "run.max_draws": 250}
    run(old / "config.yaml", output, settings, "--resume")
    assert draws_in(output) == 250
    assert_begins_with(output, old / "finished.h5")


def assert_refused_as_newer(output, culprit):
    def files():
        return {path: path.read_bytes() for path in output.parent.rglob("*") if path.is_file()}

    before = files()
    refusals = [mmhmc(reader, output, status=2) for reader in ("summary", "collect")]
    for done in [*refusals, resume(output, 100, status=2)]:
        [message] = done.stderr.splitlines()
        assert str(culprit) in message
        assert "version 99" in message
    assert files() == before


def test_a_newer_output_is_refused_by_name(old):
    with h5py.File(old / "finished.h5", "r+") as file:
        file.attrs["format_version"] = 99
    assert_refused_as_newer(old / "finished.h5", old / "finished.h5")


def test_a_newer_checkpoint_is_refused_and_not_passed_over_as_damaged(old):
    *_, newest = checkpoints(old / "stopped.h5")
    body = b"mmhmc checkpoint" + struct.pack("<I", 99) + b"fields that are yet to be invented"
    newest.write_bytes(body + struct.pack("<I", zlib.crc32(body)))
    assert_refused_as_newer(old / "stopped.h5", newest)
