#!/usr/bin/env python3
"""Prints the manual page: a template, filled in from the program's own help.

Usage: manual.py TEMPLATE PROGRAM DATA_FOLDER
"""

import re
import subprocess
import sys
from pathlib import Path


def ask(program: str, *arguments: str) -> str:
    return subprocess.run([program, *arguments], check=True, capture_output=True, text=True).stdout


def escape(text: str) -> str:
    return "\\&" + text.replace("\\", "\\e").replace("-", "\\-").replace("'", "\\(aq")


def listed(help_text: str, heading: str) -> list[str]:
    """The indented lines below a heading."""
    block = help_text.split(f"\n{heading}:\n")[1].split("\n\n")[0]
    return [line.strip() for line in block.splitlines()]


def describe(program: str, command: str) -> list[str]:
    help_text = ask(program, command, "--help")
    usage, about = help_text.split("\n\nArguments:\n")[0].split("\n\n", 1)
    lines = [f".SS {escape(usage.removeprefix('Usage: '))}", *map(escape, about.splitlines())]
    for argument in listed(help_text, "Arguments"):
        label, meaning = re.split(r"  +", argument, maxsplit=1)
        lines += [".TP", f"\\fB{escape(label)}\\fR", escape(meaning)]
    return [*lines, ".PP", ".EX", *map(escape, listed(help_text, "Examples")), ".EE"]


def main(template: str, program: str, data_folder: str) -> None:
    commands = [line.split()[0] for line in listed(ask(program, "--help"), "Commands")]
    sections = [line for command in commands for line in describe(program, command)]
    page = Path(template).read_text()
    page = page.replace("@VERSION@", ask(program, "--version").strip())
    page = page.replace("@DATA@", escape(data_folder))
    print(page.replace("@COMMANDS@", "\n".join(sections)), end="")


if __name__ == "__main__":
    main(*sys.argv[1:])
