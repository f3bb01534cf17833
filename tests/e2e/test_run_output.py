"""What `mmhmc run` writes and prints, and what it refuses."""

import os
import pty
import subprocess

import h5py
import numpy as np
import pytest
from harness import command, mmhmc, run
from runs import SPHERE, folder_of, network_config, save_config


@pytest.fixture(scope="module")
def network(tmp_path_factory):
    folder = tmp_path_factory.mktemp("network")
    run(network_config(folder), folder / "out.h5")
    with h5py.File(folder / "out.h5") as file:
        yield file


def test_every_axis_has_a_scale_of_its_length_in_its_own_group(network):
    datasets = [item for group in network.values() for item in group.values() if not item.is_scale]
    assert len(datasets) > 30
    for dataset in datasets:
        for length, dimension in zip(dataset.shape, dataset.dims, strict=True):
            assert dimension[0].shape == (length,), dataset.name
            assert dimension[0].parent == dataset.parent


def test_the_groups_agree_on_rung_0(network):
    kept = network["tempered/thinned_draw"][:]
    assert kept.tolist() == list(range(0, 90, 7))
    assert network["posterior/draw"][:].tolist() == list(range(90))
    pairs = [
        (network["posterior/U"][:][:, kept], network["tempered/U"][:, :, 0]),
        (network["posterior/eigenvalues"], network["tempered/eigenvalues"][:, :, 0]),
        (network["sample_stats/lp"], -network["tempering/potential"][:, :, 0]),
        (network["sample_stats/n_steps"], network["tempering/n_steps"][:, :, 0]),
        (network["sample_stats/step_size"][:, 0], network["tempering/step_size"][:, 0]),
        (network["sample_stats/projection_failed"], network["tempering/failure"][:, :, 0] == 1),
        (network["sample_stats/return_failed"], network["tempering/failure"][:, :, 0] == 2),
    ]
    for ours, theirs in pairs:
        np.testing.assert_array_equal(ours, theirs)
    assert (np.sort(network["tempering/replica"], axis=-1) == np.arange(4)).all()
    frames = network["tempered/U"][:]
    assert np.abs(frames.swapaxes(-1, -2) @ frames - np.eye(3)).max() < 1e-8


def test_each_potential_is_that_of_the_draw_beside_it(tmp_path):
    """Enough draws of enough numbers to cross many buffers, batches and chunks."""
    b = np.linspace(-1, 1, 300)
    config = {
        "model": {"name": "bingham_vmf", "A": np.zeros((300, 300)).tolist(), "b": b.tolist()},
        "sampler": {"steps": 1},
        "tempering": {"temperatures": 3, "ladders": 2},
        "run": {"warmup": 20, "draws": 700, "thin_tempered": 3},
    }
    run(config, tmp_path / "out.h5", ranks=2)
    with h5py.File(tmp_path / "out.h5") as file:
        np.testing.assert_allclose(file["posterior/x"][:] @ b, file["sample_stats/lp"], atol=1e-10)
        potential = file["tempering/potential"][:, ::3]
        np.testing.assert_allclose(file["tempered/x"][:] @ b, -potential, atol=1e-10)


def test_the_root_says_how_the_file_was_made(network):
    root = network.attrs
    assert (root["format_version"], root["program"], root["model"]) == (2, "mmhmc", "eigenmodel")
    assert (root["warmup"], root["draws_requested"], root["mpi_size"]) == (60, 90, 1)
    assert "thin_tempered: 7" in root["config"]
    assert root["vector_path"] in ("avx512", "avx2", "portable")
    assert network["sample_stats"].attrs["sampling_time"] > 0
    assert network["sample_stats/diverging"].attrs["dtype"] == "bool"
    assert network["posterior/U"].attrs["identified"] == 0


def test_an_explicit_structure_can_be_rebuilt(tmp_path):
    matrix = [[0, 1, -2], [-1, 0, 3], [2, -3, 0]]
    run(SPHERE, tmp_path / "out.h5", {"sampler.magnetic.matrix": matrix})
    with h5py.File(tmp_path / "out.h5") as file:
        assert file["magnetic"].attrs["structure"] == "dense"
        upper = file["magnetic/upper"][:] * file["magnetic/strength"][:][..., None]
    assert (upper == [1, -2, 3]).all()


def test_paired_structures_are_skew_and_differ_between_rungs(tmp_path):
    run(network_config(tmp_path), tmp_path / "out.h5", {"sampler.magnetic.structure": "paired"})
    with h5py.File(tmp_path / "out.h5") as file:
        partner, frequency = file["magnetic/partner"][:], file["magnetic/frequency"][:]
        assert file["magnetic/block_size"][:].sum() == partner.shape[-1] == 16 * 3 + 4
    np.testing.assert_array_equal(np.take_along_axis(frequency, partner, -1), -frequency)
    assert len(np.unique(partner.reshape(8, -1), axis=0)) == 8


def test_the_announced_size_is_about_right(tmp_path):
    done = run(SPHERE, tmp_path / "out.h5", {"run.draws": 8000})
    announced = float(done.stderr.split("output: about ")[1].split(" MB")[0]) * 1e6
    assert (tmp_path / "out.h5").stat().st_size == pytest.approx(announced, rel=0.2)


def test_messages_come_once_and_quiet_drops_them(tmp_path):
    done = run(SPHERE, tmp_path / "out.h5", ranks=3)
    assert done.stdout == ""
    assert done.stderr.count("2 ladders of 4 rungs on 3 ranks") == done.stderr.count("wrote") == 1
    assert "\r" not in done.stderr
    quiet = run(SPHERE, tmp_path / "out.h5", {}, "--force", "--quiet").stderr
    assert all(line.startswith("warning:") for line in quiet.splitlines())


def test_an_untempered_run_of_a_multimodal_model_ends_with_a_warning(tmp_path):
    done = run(network_config(tmp_path), tmp_path / "out.h5", {"tempering.temperatures": 1}, "-q")
    assert "temper" in done.stderr


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_terminal_gets_a_bar_with_the_time_left(tmp_path, ranks):
    arguments = ["run", save_config(tmp_path, SPHERE), "-o", tmp_path / "out.h5"]
    arguments += ["--set", "run.draws=100000000", "--max-time", "2s"]
    reader, terminal = pty.openpty()
    process = subprocess.Popen(
        command(*arguments, ranks=ranks),
        stdin=subprocess.DEVNULL,
        stderr=terminal,
        env={**os.environ, "TERM": "xterm"},
    )
    assert process.wait(timeout=120) == 75
    shown = os.read(reader, 1 << 16).decode()
    os.close(terminal)
    os.close(reader)
    assert "\r[....." in shown


@pytest.mark.parametrize(
    ("output", "flags", "words"),
    [
        ("taken.h5", [], "taken.h5 exists"),
        ("taken.h5", ["--resume"], "taken.h5 is not a whole HDF5 file"),
        ("taken.h5", ["--force", "--set", "run.drawz=5"], "run.drawz"),
        ("no/such/out.h5", [], "cannot write no/such/out.h5: No such file or directory"),
        (".", ["--force"], "not a regular file"),
        ("out.h5", ["--set", "run.draws=0"], "run.draws"),
        ("out.h5", ["--resume", "--force"], "give only one"),
        ("out.h5", ["--max-time", "soon"], "--max-time"),
    ],
)
def test_bad_input_gets_one_message_and_changes_nothing(tmp_path, output, flags, words):
    config = save_config(tmp_path, SPHERE)
    (tmp_path / "taken.h5").write_text("precious")
    done = mmhmc("run", config, "-o", output, *flags, status=2, cwd=tmp_path)
    assert words in done.stderr
    assert len(done.stderr.splitlines()) == 1
    assert sorted(path.name for path in tmp_path.iterdir()) == ["config.yaml", "taken.h5"]
    assert (tmp_path / "taken.h5").read_text() == "precious"


def test_bad_input_under_mpirun_is_said_once(tmp_path):
    done = run(SPHERE, tmp_path / "out.h5", {"run.drawz": 5}, ranks=3, status=2)
    assert done.stderr.count("mmhmc: ") == 1


def test_an_output_that_is_a_link_is_written_where_it_points(tmp_path):
    (tmp_path / "scratch").mkdir()
    (tmp_path / "out.h5").symlink_to("scratch/real.h5")
    run(SPHERE, tmp_path / "out.h5")
    assert (tmp_path / "out.h5").is_symlink()
    assert h5py.is_hdf5(tmp_path / "scratch/real.h5")
    assert not folder_of(tmp_path / "scratch/real.h5").exists()
