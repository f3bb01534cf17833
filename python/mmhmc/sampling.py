"""Samples a model of the user's or a built-in one."""

from __future__ import annotations

import os
import re
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from .compiler.build import Plugin
from .config import as_overrides, as_yaml, full_config
from .errors import Error
from .launch import launch, usable_cores
from .model import Model
from .program import as_argument, mmhmc
from .tables import as_section

# A small model's ladder has few rungs to share out.
MOST_DEFAULT_RANKS = 4


class Inputs(NamedTuple):
    folder: Path
    arguments: list[str]

    def tidy(self, message: str) -> str:
        """The user has never seen these files, nor written a --set."""
        folder = re.escape(str(self.folder))
        return re.sub(
            rf"{folder}/config\.yaml(:\d+)?: |{folder}/(\d+/)?|--set(:| (?=\S+:)) ?", "", message
        )


@contextmanager
def _inputs(
    model: Model | Mapping[str, Any], config: Mapping[str, Any] | None, parent: Path | None
) -> Iterator[Inputs]:
    """A run knows its files by their contents, so they need last only as long as the program."""
    with tempfile.TemporaryDirectory(prefix=".mmhmc-", dir=parent) as name:
        folder = Path(name).resolve()

        def save(name: str, contents: bytes) -> str:
            path = folder / str(len(list(folder.iterdir()))) / re.sub(r"[^\w.]", "_", name)
            path.parent.mkdir()
            path.write_bytes(contents)
            return str(path)

        if isinstance(model, Model):
            plugin = Plugin(model.definition)
            plugin.write(folder / "model.so")
            model = plugin.keys(str(folder / "model.so"))
        elif not isinstance(model, Mapping):
            raise Error(
                'a model is a mmhmc.Model, or a dictionary such as {"name": "eigenmodel", ...}'
            )
        settings = full_config(model, config)
        settings["model"] = as_section(settings["model"], save)
        (folder / "config.yaml").write_bytes(as_yaml(settings))
        yield Inputs(folder, [str(folder / "config.yaml"), *as_overrides(settings)])


def sample(
    model: Model | Mapping[str, Any],
    output: str | os.PathLike[str],
    *,
    ranks: int | None = None,
    config: Mapping[str, Any] | None = None,
    force: bool = False,
    quiet: bool = False,
) -> Path:
    """Samples into an HDF5 file, and returns its path.

    `model` is a Model, or a config's section `model` as a dictionary, in which arrays, data frames,
    sparse matrices and graphs may stand for files. `config` has the other sections. Unless it says
    otherwise, the run chooses its ladder and goes on until the answer is good.

    Ctrl-C saves the run, and the same call goes on with it. A run of another model, or with other
    settings, is replaced only if `force` is true.
    """
    path = Path(output)
    if not (path.parent.is_dir() and os.access(path.parent, os.W_OK)):
        raise Error(f"{path}: its folder does not exist, or cannot be written to")
    if ranks is None:
        ranks = min(usable_cores(), MOST_DEFAULT_RANKS)
    if ranks < 1 or ranks != int(ranks):
        raise Error(f"ranks must be a whole number, 1 or more, not {ranks!r}")
    options = ["-o", as_argument(path), "--force" if force else "--resume"]
    options += ["--quiet"] if quiet else []
    # Beside the output, every node can read them.
    with _inputs(model, config, path.parent) as inputs:

        def tidy(message: str) -> str:
            return inputs.tidy(message).replace("--force", "force=True")

        launch([*inputs.arguments, *options], int(ranks), inputs.folder / "stop", tidy)
    return path


def check(model: Model | Mapping[str, Any], *, config: Mapping[str, Any] | None = None) -> str:
    """What `mmhmc check` says: the data, the kind of prior, and a test of the derivatives."""
    with _inputs(model, config, None) as inputs:
        try:
            return inputs.tidy(mmhmc("check", *inputs.arguments))
        except Error as error:
            raise Error(inputs.tidy(str(error)), error.status) from None
