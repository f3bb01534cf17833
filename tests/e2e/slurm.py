"""A private SLURM cluster of three nodes on loopback, with its own munge, ports and folders."""

import contextlib
import os
import secrets
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

from runs import wait_for

SEARCHED = f"{os.environ.get('PATH', '')}:/usr/sbin"
PROGRAMS = ("munged", "slurmctld", "slurmd", "sbatch", "srun")

# mpirun needs a node that has the machine's name. A job over several nodes must not include that
# one, or Open MPI 4.1 now and then crashes in MPI_Finalize, whatever the program.
CONFIG = """\
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket={folder}/munge.socket,cred_expire=5
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
MailProg=/bin/true
ReturnToService=2
KillWait=5
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool-%n
TmpFS={folder}/tmp-%n
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd-%n.pid
NodeName=DEFAULT CPUs=4 RealMemory=8000
NodeName={host} NodeAddr=127.0.0.1 Port={ports[1]}
NodeName=first NodeHostname={host} NodeAddr=127.0.0.1 Port={ports[2]}
NodeName=second NodeHostname={host} NodeAddr=127.0.0.1 Port={ports[3]}
PartitionName=pair Nodes=first,second Default=YES State=UP
PartitionName=single Nodes={host} State=UP
"""


def obstacle():
    """Why the cluster cannot run here, or None."""
    if os.geteuid() != 0:
        return "SLURM's daemons need root"
    missing = [name for name in PROGRAMS if not shutil.which(name, path=SEARCHED)]
    return f"not installed: {', '.join(missing)}" if missing else None


def free_ports(count):
    with contextlib.ExitStack() as stack:
        sockets = [stack.enter_context(socket.socket()) for _ in range(count)]
        for one in sockets:
            one.bind(("127.0.0.1", 0))
        return [one.getsockname()[1] for one in sockets]


class Cluster:
    def __init__(self, folder):
        self.folder = folder
        self.env = {
            **{k: v for k, v in os.environ.items() if not k.startswith(("SLURM_", "SBATCH_"))},
            "PATH": SEARCHED,
            "SLURM_CONF": str(folder / "slurm.conf"),
        }

    def call(self, *command, env=None, check=True):
        done = subprocess.run(
            list(map(str, command)),
            env={**self.env, **(env or {})},
            cwd=self.folder,
            capture_output=True,
            text=True,
            timeout=60,
            check=False,
        )
        assert done.returncode == 0 or not check, done.stderr
        return done.stdout

    def field(self, job, name):
        """One field of `scontrol show job`."""
        words = self.call("scontrol", "--oneliner", "show", "job", job).split()
        return next(word.split("=", 1)[1] for word in words if word.startswith(f"{name}="))

    def wait_for(self, condition, what):
        wait_for(condition, what, pause=0.25)

    def is_active(self, job):
        return self.field(job, "JobState") in ("PENDING", "RUNNING", "COMPLETING", "REQUEUED")

    def end_of(self, job):
        """Waits for a job, or a task of an array, to end for good, and returns its state."""
        self.wait_for(lambda: not self.is_active(job), f"the end of job {job}")
        return self.field(job, "JobState")

    def cancel_all(self):
        self.call("scancel", "--user=root")
        self.wait_for(lambda: not self.call("squeue", "--noheader").strip(), "the jobs to end")

    @contextlib.contextmanager
    def daemon(self, *command):
        with (self.folder / "daemons.log").open("a") as log:
            process = subprocess.Popen(
                command, env=self.env, stdin=subprocess.DEVNULL, stdout=log, stderr=log
            )
        try:
            yield
        finally:
            process.terminate()
            try:
                process.wait(timeout=20)
            except subprocess.TimeoutExpired:
                process.kill()


@contextlib.contextmanager
def private_cluster():
    with contextlib.ExitStack() as stack:
        # A short path, since those of sockets are limited.
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="slurm-")))
        folder.chmod(0o755)
        host = socket.gethostname().split(".")[0]
        nodes = (host, "first", "second")
        for name in ("state", *(f"{kind}-{node}" for kind in ("spool", "tmp") for node in nodes)):
            (folder / name).mkdir()
        (folder / "munge.key").touch(mode=0o600)
        (folder / "munge.key").write_bytes(secrets.token_bytes(128))
        config = CONFIG.format(folder=folder, host=host, ports=free_ports(4))
        (folder / "slurm.conf").write_text(config)

        cluster = Cluster(folder)
        files = {"socket": "socket", "key-file": "key", "pid-file": "pid", "seed-file": "seed"}
        options = [f"--{option}={folder}/munge.{end}" for option, end in files.items()]
        stack.enter_context(cluster.daemon("munged", "--foreground", "--force", *options))
        wait_for((folder / "munge.socket").exists, "munged")
        stack.enter_context(cluster.daemon("slurmctld", "-D"))
        for node in nodes:
            stack.enter_context(cluster.daemon("slurmd", "-D", "-N", node))
        states = ("sinfo", "--noheader", "--format=%D %T")
        cluster.wait_for(lambda: cluster.call(*states, check=False) == "3 idle\n", "the nodes")
        try:
            yield cluster
        finally:
            cluster.cancel_all()
