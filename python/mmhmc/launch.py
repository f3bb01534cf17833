"""Runs the program under its MPI's launcher, shows what it says, and stops it on Ctrl-C."""

from __future__ import annotations

import codecs
import contextlib
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from .errors import Error
from .program import find_mmhmc, mmhmc

STOPPED = 75
ERASE = "\033[K"


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _launcher(ranks: int) -> list[str]:
    if ranks == 1:
        return []
    build = dict(line.split(": ", 1) for line in mmhmc("--build").splitlines())
    mpirun = shutil.which(build.get("mpirun", "mpirun")) or shutil.which("mpirun")
    if not mpirun:
        raise Error(f"cannot find the mpirun of {build['mpi']}; put it on PATH, or use ranks=1", 1)
    words = [mpirun, "-n", str(ranks)]
    if build["mpi"].startswith("Open MPI"):
        # It counts cores, where the system counts hardware threads.
        words += ["--use-hwthread-cpus", "--bind-to", "none"]
        words += ["--oversubscribe"] if ranks > usable_cores() else []
        words += ["--allow-run-as-root"] if os.geteuid() == 0 else []
    return words


class Relay:
    """Shows the program's notes and its progress bar as they come, and keeps back its error."""

    def __init__(self, tidy: Callable[[str], str]) -> None:
        self.tidy = tidy
        self.decode = codecs.getincrementaldecoder("utf-8")("replace").decode
        self.pending = ""
        self.bar = 0
        self.error: list[str] = []
        self.banner: list[str] = []
        """Open MPI's own remarks, which follow a row of dashes."""

    def feed(self, data: bytes) -> None:
        *pieces, self.pending = re.split(
            f"(\n|{re.escape(ERASE)})", self.pending + self.decode(data)
        )
        for piece, ending in zip(pieces[::2], pieces[1::2]):
            text = self.tidy(piece.replace("\r", ""))
            if ending == ERASE:
                self.draw(text)
            elif text.startswith("mmhmc: ") or (self.error and not self.banner and text[:1] == " "):
                self.error.append(text.removeprefix("mmhmc: "))
            elif self.banner or self.error or text.startswith("-" * 20):
                self.banner.append(text)
            else:
                self.draw("")
                print(text, file=sys.stderr, flush=True)

    def draw(self, bar: str) -> None:
        """With spaces, since a notebook knows the carriage return but not the code that erases."""
        if bar or self.bar:
            print("\r" + bar.ljust(self.bar), end="" if bar else "\r", file=sys.stderr, flush=True)
        self.bar = len(bar)

    def follow(self, stream: int) -> None:
        while True:
            try:
                data = os.read(stream, 1 << 16)
            except OSError:  # how a terminal ends
                return
            if not data:
                return
            self.feed(data)


def _open_stream() -> tuple[int, int]:
    """The program draws a bar on a terminal, so it gets one where somebody is watching."""
    if sys.stderr.isatty() or "ipykernel" in sys.modules or "marimo" in sys.modules:
        with contextlib.suppress(OSError):
            return os.openpty()
    return os.pipe()


@contextlib.contextmanager
def _stopping_with_us(stop_file: Path) -> Iterator[None]:
    """A shell asks the run to stop when its pipe closes: on leaving this block, and also if Python
    is killed, as a notebook's kernel is on a restart."""
    command = ["/bin/sh", "-c", 'read -r _; : >"$0"', str(stop_file)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True):
        yield


def launch(
    arguments: Sequence[str], ranks: int, stop_file: Path, tidy: Callable[[str], str]
) -> None:
    """The first Ctrl-C lets the run save, and is then raised. The second does not wait for that."""
    command = [*_launcher(ranks), find_mmhmc(), "run", *arguments, "--expect-ranks", str(ranks)]
    relay = Relay(tidy)
    reader, writer = _open_stream()
    # In a session of its own, Ctrl-C does not reach mpirun, which would soon kill its ranks.
    job = subprocess.Popen(
        [*command, "--stop-file", str(stop_file)],
        stdin=subprocess.DEVNULL,
        stdout=writer,
        stderr=writer,
        env={**os.environ, "TERM": "xterm"},
        start_new_session=True,
    )
    os.close(writer)
    try:
        with _stopping_with_us(stop_file):
            relay.follow(reader)
            status = job.wait()
    except KeyboardInterrupt:
        relay.follow(reader)
        job.wait()
        raise KeyboardInterrupt("stopped; the same call goes on from here") from None
    finally:
        if job.poll() is None:
            job.terminate()
        os.close(reader)
        job.wait()
        relay.draw("")
    if status == STOPPED:
        raise Error("the run was stopped and saved; the same call goes on from there", STOPPED)
    if status != 0:
        said = "\n".join(dict.fromkeys(relay.error or relay.banner))
        raise Error(said or f"the run ended with status {status}", 2 if status == 2 else 1)
    for line in relay.banner:
        print(line, file=sys.stderr)
