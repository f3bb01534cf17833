"""The scripts of jobs/, with short settings, under a real SLURM."""

import json
import os
import signal

import guide
import h5py
import pytest
import slurm
from harness import MMHMC, ROOT
from job_site import MPI_SETTINGS, MPIRUN, WARMUP, Site
from runs import LONG_FORM, folder_of, saved_scans

pytestmark = pytest.mark.skipif(bool(slurm.obstacle()), reason=str(slurm.obstacle()))


@pytest.fixture(scope="module")
def cluster():
    with slurm.private_cluster() as cluster:
        yield cluster


@pytest.fixture
def site(cluster, tmp_path):
    yield Site(cluster, tmp_path)
    cluster.cancel_all()


def rank_0_of(output):
    return int((folder_of(output) / "lock").read_text().split()[1])


def ranks_in(output):
    with h5py.File(output) as file:
        return file.attrs["mpi_size"]


def test_srun_over_two_nodes_is_warned_requeued_and_analysed(cluster, site):
    a_rung_each = {"tempering.temperatures": "ranks"}
    # Some sites and users set the last two, which would hide the settings and the job.
    env = {
        "MMHMC_REPORT": str(ROOT / "tools/mmhmc-report"),
        "SBATCH_EXPORT": "NONE",
        "SQUEUE_PARTITION": "single",
    }
    job, analysis = site.submit(
        "protein", "--ntasks=3", settings=a_rung_each, env=env, is_endless=True
    )
    output = site.sampling(job, "protein")
    assert cluster.field(job, "NumNodes") == "2"
    cluster.call("scancel", "--batch", "--signal=USR1", job)
    site.assert_requeued_exactly(job, "protein", rungs=3)
    assert ranks_in(output) == 3
    assert cluster.end_of(analysis) == "COMPLETED", site.log("protein-analysis")
    assert "eigenvalues[0]" in json.loads(output.with_suffix(".json").read_text())["variables"]
    assert "<html" in output.with_suffix(".html").read_text()


def test_a_task_of_an_array_under_mpirun_is_warned_and_requeued(cluster, site):
    """The launcher is a shell script, as Intel's is, and always claims success."""
    script = site.script("launcher", f'{MPIRUN["MMHMC_LAUNCHER"]} "$@" || true')
    env = {**MPIRUN, "MMHMC_LAUNCHER": script}
    options = {"settings": {"tempering.temperatures": 4}, "env": env, "is_endless": True}
    job, _ = site.submit("ranks", "--array=2", "--ntasks=2", **options)
    output = site.sampling(f"{job}_2", "ranks-2")
    cluster.call("scancel", "--batch", "--signal=USR1", f"{job}_2")
    site.assert_requeued_exactly(f"{job}_2", "ranks-2", rungs=4)
    assert ranks_in(output) == 2


def test_a_tasks_cpus_become_threads_that_mpirun_does_not_bind(cluster, site):
    script = site.script("recorder", f'echo "words: $*" >&2; exec "{MMHMC}" "$@"')
    env = {**MPIRUN, "MMHMC_LAUNCHER": "mpirun --allow-run-as-root -n 1", "MMHMC": script}
    job, _ = site.submit("protein", "--nodes=1", "--ntasks=1", "--cpus-per-task=2", env=env)
    assert cluster.end_of(job) == "COMPLETED", site.log("protein")
    assert " --threads 2 " in site.log("protein")
    assert ("may use only" in site.log("protein")) == (len(os.sched_getaffinity(0)) < 2)


def test_the_interactome_is_sampled_and_analysed(cluster, site):
    _, analysis = site.submit("interactome", "--ntasks=1", "--cpus-per-task=1")
    assert cluster.end_of(analysis) == "COMPLETED", site.log("interactome")
    summary = json.loads((site.results / "interactome.json").read_text())
    assert "eigenvalues[2]" in summary["variables"]


def test_the_ranks_are_compared_by_evidence(cluster, site):
    settings = {"tempering.temperatures": 4}
    _, analysis = site.submit("ranks", "--array=1-2", "--ntasks=1", settings=settings)
    assert cluster.end_of(analysis) == "COMPLETED", site.log("ranks-analysis")
    for rank in (1, 2):
        with h5py.File(site.results / f"ranks-{rank}.h5") as file:
            assert file["posterior/eigenvalues"].shape[1:] == (50, rank)
    comparison = (site.results / "ranks.txt").read_text()
    assert all(word in comparison for word in ("evidence", "ranks-1.h5", "ranks-2.h5"))


def test_each_structure_is_a_chain_of_the_analysis(cluster, site):
    """A report that fails does not fail the analysis, and a job needs no more than its settings."""
    env = {"MMHMC_REPORT": "/bin/false"}
    lone = {"tempering.temperatures": 1}
    _, analysis = site.submit("structures", "--array=1-2", "--export=NONE", settings=lone, env=env)
    assert cluster.end_of(analysis) == "COMPLETED", site.log("structures-analysis")
    structures = set()
    for task in (1, 2):
        with h5py.File(site.results / f"structures-{task}.h5") as file:
            assert file["magnetic/upper"].shape[:2] == (1, 1)
            structures.add(file["magnetic/upper"][:].tobytes())
    assert len(structures) == 2
    assert json.loads((site.results / "structures.json").read_text())["chains"] == 2
    assert "structures-2.h5 failed" in site.log("structures-analysis")


def test_a_config_of_ones_own_is_sampled_and_analysed(cluster, site, tmp_path):
    config = site.network.with_name("config.yaml").rename(tmp_path / "my model.yaml")
    _, analysis = site.submit(os.path.relpath(config, cluster.folder), "--ntasks=2")
    assert cluster.end_of(analysis) == "COMPLETED", site.log("my model")
    assert ranks_in(site.results / "my model.h5") == 2
    assert json.loads((site.results / "my model.json").read_text())["chains"] == 2


@pytest.mark.usefixtures("python_package")
def test_the_python_guides_model_is_submitted(cluster, site, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    guide.run_blocks(samples=False)
    script, config, *options = guide.blocks("sh")[0].split()
    env = {"MMHMC": str(MMHMC), "MMHMC_REPORT": "no-report", "MMHMC_RESULTS": str(site.results)}
    line = [ROOT / script, tmp_path / config, *options]
    _, analysis = cluster.call(*line, env=MPI_SETTINGS | env).split()
    assert cluster.end_of(analysis) == "COMPLETED", site.log("recovery")
    assert json.loads((site.results / "recovery.json").read_text())["converged"]


def test_a_cancelled_job_saves_and_stays_cancelled(cluster, site):
    job, analysis = site.submit("protein", "--ntasks=2", is_endless=True)
    output = site.sampling(job, "protein")
    cluster.call("scancel", job)
    assert cluster.end_of(job) == cluster.end_of(analysis) == "CANCELLED"
    assert f"stopped and saved at draw {saved_scans(output) - WARMUP} " in site.log("protein")
    assert "requeuing" not in site.log("protein")


def test_a_killed_rank_ends_the_job_under_srun(cluster, site):
    job, _ = site.submit("protein", "--ntasks=2", is_endless=True)
    os.kill(rank_0_of(site.sampling(job, "protein")), signal.SIGKILL)
    assert cluster.end_of(job) == "FAILED"
    assert "task 0: Killed" in site.log("protein")
    assert cluster.field(job, "Restarts") == "0"


def test_bad_input_fails_the_job_and_cancels_the_analysis(cluster, site):
    job, analysis = site.submit("protein", "--ntasks=2", settings={"run.drawz": 5})
    assert (cluster.end_of(job), cluster.end_of(analysis)) == ("FAILED", "CANCELLED")
    assert cluster.field(job, "ExitCode") == "2:0"
    assert site.log("protein").count("run.drawz") == 1


@pytest.mark.parametrize("plugin", ["none", "pmi2"])
def test_a_launcher_that_does_not_suit_the_mpi_fails_at_once_with_advice(cluster, site, plugin):
    env = {"MMHMC_LAUNCHER": f"srun --mpi={plugin} --kill-on-bad-exit"}
    job, _ = site.submit("protein", "--ntasks=3", env=env)
    site.assert_stopped_at_launch(job, "protein", "Open MPI", "srun --mpi=pmix")


def test_a_run_that_stops_without_a_warning_is_not_requeued(cluster, site):
    job, _ = site.submit("structures", "--array=1", is_endless=True)
    os.kill(rank_0_of(site.sampling(f"{job}_1", "structures-1")), signal.SIGTERM)
    assert cluster.end_of(f"{job}_1") == "FAILED"
    assert (cluster.field(job, "ExitCode"), cluster.field(job, "Restarts")) == ("75:0", "0")
    assert "no time limit" in site.log("structures-1")


def test_a_warned_job_that_got_no_further_is_not_requeued(cluster, site):
    slow = site.script("launcher", 'kill -USR1 "$PPID"; sleep 1; exit 143')
    job, _ = site.submit("structures", "--array=1", env={"MMHMC_LAUNCHER": slow})
    assert (cluster.end_of(f"{job}_1"), cluster.field(job, "Restarts")) == ("FAILED", "0")
    assert "no further" in site.log("structures-1")


@LONG_FORM
def test_the_time_limit_itself_brings_the_warning(cluster, site):
    """That takes up to a minute, for which the only rank is held still."""
    job, _ = site.submit("structures", "--array=1", "--time=3", is_endless=True)
    pid = rank_0_of(site.sampling(f"{job}_1", "structures-1"))
    os.kill(pid, signal.SIGSTOP)

    cluster.wait_for(lambda: any(site.results.glob("*.stop-*")), "the warning")
    os.kill(pid, signal.SIGCONT)
    site.assert_requeued_exactly(f"{job}_1", "structures-1", rungs=4)
