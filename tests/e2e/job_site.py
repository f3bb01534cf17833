"""A user who submits the scripts of jobs/, with short settings, to a private SLURM."""

import re

import h5py
from harness import MMHMC, ROOT, overrides
from runs import TCP, assert_same_draws, draws_in, network_config, saved_scans

WARMUP = 60
MPIRUN = {
    "MMHMC_LAUNCHER": "mpirun --allow-run-as-root --bind-to none",
    "MMHMC_PARTITION": "single",
}
# The nodes are one machine, where their shared memory would collide.
MPI_SETTINGS = {**TCP, "OMPI_MCA_oob_tcp_if_include": "lo", "OMPI_MCA_mpi_yield_when_idle": "1"}

# Stands in for mmhmc. A job's first start asks for endless draws, so that no test races against its
# end, and a later start for a warm-up's length more than it has.
ENDLESS_AT_FIRST = """\
#!/bin/bash
[[ $1 == run ]] || exec "{program}" "$@"
draws=1000000000
if ((SLURM_RESTART_COUNT > 0)); then
    saved=("$4".run/checkpoint-*)
    draws=$((10#${{saved[-1]##*-}}))
fi
exec "{program}" "$@" --set "run.draws=$draws"
"""


class Site:
    """A user's folder of results on the cluster."""

    def __init__(self, cluster, folder, program=MMHMC):
        self.cluster, self.results, self.program = cluster, folder / "results", program
        self.network = network_config(folder).with_name("network.csv")
        self.endless = folder / "mmhmc"
        self.endless.write_text(ENDLESS_AT_FIRST.format(program=program))
        self.endless.chmod(0o755)

    def submit(self, name, *options, settings=None, env=None, is_endless=False):
        """The numbers of the sampling job and of the analysis."""
        short = {
            "model.network": str(self.network),
            "tempering.temperatures": 4,
            "run.warmup": WARMUP,
            "run.draws": 50,
        }
        site = {
            "MMHMC": str(self.endless if is_endless else self.program),
            "MMHMC_REPORT": "no-report",
            "MMHMC_RESULTS": str(self.results),
        }
        flags = overrides({**short, **(settings or {})})
        line = [ROOT / "jobs/submit", name, *options, "--", *flags]
        return self.cluster.call(*line, env={**MPI_SETTINGS, **site, **(env or {})}).split()

    def script(self, name, line):
        path = self.results.with_name(name)
        path.write_text(f"#!/bin/sh\n{line}\n")
        path.chmod(0o755)
        return str(path)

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

    def assert_stopped_at_launch(self, job, name, *advice):
        assert self.cluster.end_of(job) == "FAILED"
        assert self.cluster.field(job, "Restarts") == "0"
        assert all(words in self.log(name) for words in advice), self.log(name)
        assert not list(self.results.glob(f"{name}.h5*"))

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
        flags = overrides({"tempering.temperatures": rungs})
        cluster.call(self.program, "run", config, "-o", straight, *flags)
        assert_same_draws(output, straight)
