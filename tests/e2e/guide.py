"""The code of the guide to Python models."""

import re

from harness import ROOT


def blocks(language):
    text = (ROOT / "docs" / "python-guide.md").read_text()
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def run_blocks(*, samples):
    """In the working directory. Returns their variables."""
    names = {}
    for block in blocks("python"):
        if samples or "mmhmc.sample" not in block:
            exec(block, names)
    return names
