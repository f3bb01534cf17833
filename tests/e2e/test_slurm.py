"""The scripts of jobs/, with short settings, under a real SLURM."""

import json
import os
import re
import signal
from pathlib import Path

import h5py
import pytest
import slurm
from harness import MMHMC, ROOT, mmhmc, overrides
from runs import LONG_FORM, TCP, assert_same_draws, draws_in, folder_of, network_config, saved_scans

pytestmark = pytest.mark.skipif(bool(slurm.obstacle()), reason=str(slurm.obstacle()))

WARMUP = 60
MPIRUN = {
    "MMHMC_LAUNCHER": "mpirun --allow-run-as-root --bind-to none",
    "MMHMC_PARTITION": "single",
}
# The nodes are one machine, where their shared memory would collide.
MPI_SETTINGS = {**TCP, "OMPI_MCA_oob_tcp_if_include": "lo", "OMPI_MCA_mpi_yield_when_idle": "1"}

# Stands in for mmhmc. A job's first start asks for endless draws, so that no test races against its
# end, and a later start for a warm-up's length more than it has.
ENDLESS_AT_FIRST = f"""\
#!/bin/bash
[[ $1 == run ]] || exec "{MMHMC}" "$@"
draws=1000000000
if ((SLURM_RESTART_COUNT > 0)); then
    saved=("$4".run/checkpoint-*)
    draws=$((10#${{saved[-1]##*-}}))
fi
exec "{MMHMC}" "$@" --set "run.draws=$draws"
"""


@pytest.fixture(scope="module")
def cluster():
    with slurm.private_cluster() as cluster:
        yield cluster


class Site:
    """A user's folder of results on the cluster."""

    def __init__(self, cluster, folder):
        self.cluster, self.results = cluster, folder / "results"
        self.network = network_config(folder).with_name("network.csv")
        self.endless = folder / "mmhmc"
        self.endless.write_text(ENDLESS_AT_FIRST)
        self.endless.chmod(0o755)

    def submit(self, name, *options, settings=None, env=None, is_endless=False):
        """The numbers of the sampling job and of the analysis."""
        short = {"model.network": str(self.network), "run.warmup": WARMUP, "run.draws": 50}
        site = {
            "MMHMC": str(self.endless if is_endless else MMHMC),
            "MMHMC_REPORT": "no-report",
            "MMHMC_RESULTS": str(self.results),
        }
        flags = overrides({**short, **(settings or {})})
        line = [ROOT / "jobs/submit", name, *options, "--", *flags]
        return self.cluster.call(*line, env={**MPI_SETTINGS, **site, **(env or {})}).split()

    def log(self, name):
        return (self.results / f"{name}.log").read_text()

    def sampling(self, job, name):
        """Waits until the run is past its warm-up, and returns its output."""
        output = self.results / f"{name}.h5"

        def is_warm():
            assert self.cluster.is_active(job), self.log(name)
            return saved_scans(output) >= WARMUP

        self.cluster.wait_for(is_warm, f"{name} to warm up")
        return output

    def assert_requeued_exactly(self, job, name, rungs):
        """The job has been warned. It must save, requeue itself, and finish as if it had not."""
        cluster, output = self.cluster, self.results / f"{name}.h5"
        cluster.wait_for(lambda: cluster.field(job, "Restarts") == "1", "the requeue")
        assert cluster.end_of(job) == "COMPLETED", self.log(name)
        [stop] = re.findall(r"stopped and saved at draw (\d+) ", self.log(name))
        assert re.findall(r"resuming from draw (\d+) ", self.log(name)) == [stop]
        assert draws_in(output) == int(stop) + WARMUP

        config, straight = self.results / "resolved.yaml", self.results / "straight.h5"
        with h5py.File(output) as file:
            config.write_text(file.attrs["config"])
        mmhmc("run", config, "-o", straight, *overrides({"tempering.temperatures": rungs}))
        assert_same_draws(output, straight)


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
    one_ladder = {"tempering.ladders": 1}
    report = {"MMHMC_REPORT": str(ROOT / "tools/mmhmc-report")}
    job, analysis = site.submit(
        "protein", "--ntasks=3", settings=one_ladder, env=report, is_endless=True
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
    options = {"settings": {"tempering.temperatures": 4}, "env": MPIRUN, "is_endless": True}
    job, _ = site.submit("ranks", "--array=2", "--ntasks=2", **options)
    output = site.sampling(f"{job}_2", "ranks-2")
    cluster.call("scancel", "--batch", "--signal=USR1", f"{job}_2")
    site.assert_requeued_exactly(f"{job}_2", "ranks-2", rungs=4)
    assert ranks_in(output) == 2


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
    _, analysis = site.submit("structures", "--array=1-2")
    assert cluster.end_of(analysis) == "COMPLETED", site.log("structures-analysis")
    structures = set()
    for task in (1, 2):
        with h5py.File(site.results / f"structures-{task}.h5") as file:
            assert file["magnetic/upper"].shape[:2] == (1, 1)
            structures.add(file["magnetic/upper"][:].tobytes())
    assert len(structures) == 2
    assert json.loads((site.results / "structures.json").read_text())["chains"] == 2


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


@LONG_FORM
def test_the_time_limit_itself_brings_the_warning(cluster, site):
    """That takes up to a minute, for which the only rank is held still."""
    job, _ = site.submit("structures", "--array=1", "--time=3", is_endless=True)
    pid = rank_0_of(site.sampling(f"{job}_1", "structures-1"))
    os.kill(pid, signal.SIGSTOP)

    def is_warned():
        pending = Path(f"/proc/{pid}/status").read_text().split("ShdPnd:")[1].split()[0]
        return int(pending, 16) >> (signal.SIGUSR1 - 1) & 1

    cluster.wait_for(is_warned, "the warning")
    os.kill(pid, signal.SIGCONT)
    site.assert_requeued_exactly(f"{job}_1", "structures-1", rungs=1)
