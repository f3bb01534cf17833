"""Configs, from Python's values."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .errors import Error
from .files import write_whole

Config = dict[str, dict[str, Any]]

# The program's own defaults are short runs of a fixed length, as its first configs expect.
AUTOMATIC = {"tempering": {"temperatures": "auto"}, "run": {"warmup": "auto", "draws": "auto"}}
MARK = "# Written by mmhmc's Python package, which will write it anew. Edit a copy.\n"


def full_config(model: Mapping[str, Any], given: Mapping[str, Any] | None) -> Config:
    """`given` is nested as a file is, or has keys such as "run.draws"."""
    if not isinstance(given, (Mapping, type(None))):
        raise Error('config must be a dictionary, such as {"run": {"draws": 4000}}')
    config: Config = {"model": dict(model)}
    for key, value in (given or {}).items():
        section, _, rest = str(key).partition(".")
        if not rest and not isinstance(value, Mapping):
            raise Error(
                f'config: {key!r} is not a section; write a key as {{"run": {{"draws": 10}}}}'
            )
        config.setdefault(section, {}).update({rest: value} if rest else value)
    has_betas = not isinstance(config.get("tempering", {}).get("betas", "auto"), (str, type(None)))
    for section, defaults in AUTOMATIC.items():
        if not (section == "tempering" and has_betas):
            config[section] = defaults | config.get(section, {})
    return config


def _plain(value: Any) -> Any:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, (range, Mapping)):
        return dict(value) if isinstance(value, Mapping) else list(value)
    raise Error(f"a config cannot hold a {type(value).__name__}")


def _scalar(value: Any) -> str:
    """JSON is YAML, and keeps text as text."""
    return json.dumps(value, default=_plain, ensure_ascii=False)


def as_yaml(config: Config) -> bytes:
    def key(name: str) -> str:
        return name if str(name).isidentifier() else _scalar(str(name))

    lines = [MARK]
    for section, settings in config.items():
        lines += [f"{key(section)}:\n"] if settings else []
        lines += [f"  {key(name)}: {_scalar(value)}\n" for name, value in settings.items()]
    return "".join(lines).encode(errors="surrogateescape")


def write_beside(library: Path, config: Config) -> Path:
    path = library.with_suffix(".yaml")
    if path.is_file() and not path.read_bytes().startswith(MARK.encode()):
        warnings.warn(f"{path} is your own file, so it is left as it is", stacklevel=3)
    else:
        write_whole(path, as_yaml(config))
    return path


def as_overrides(config: Config) -> list[str]:
    """Flags for all that may hold a path, which then counts from the working directory."""
    return [
        word
        for section, settings in config.items()
        for name, value in settings.items()
        if isinstance(value, (str, os.PathLike, Mapping))
        for word in ("--set", f"{section}.{name}={_scalar(value)}")
    ]
