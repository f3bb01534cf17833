"""Builds users' C code against the public headers alone."""

import os
import shlex
import subprocess

from harness import BUILD, ROOT

STRICT = ["-std=c11", "-pedantic", "-Wall", "-Wextra", "-Werror", "-O2", f"-I{ROOT / 'include'}"]


def compile_c(source, output, *flags, headers=ROOT / "include"):
    compiler = shlex.split(os.environ.get("CC", "cc"))
    subprocess.run(
        [*compiler, f"-I{headers}", *STRICT, source, "-o", output, *flags, "-lm"], check=True
    )
    return output


def build_plugin(source, output, *flags, **options):
    return compile_c(source, output, "-shared", "-fPIC", "-fvisibility=hidden", *flags, **options)


def build_program(source, output, **options):
    folder = BUILD / "src"
    return compile_c(source, output, f"-L{folder}", f"-Wl,-rpath,{folder}", "-lmmhmc", **options)
