"""Text reaches the page only through these, which escape it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape


def element(tag: str, text: str, style: str = "") -> str:
    attribute = f' class="{style}"' if style else ""
    return f"<{tag}{attribute}>{escape(text)}</{tag}>"


def table(heading: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = ["".join(element("th", cell) for cell in heading)]
    lines += ["".join(element("td", cell) for cell in row) for row in rows]
    body = "\n".join(f"<tr>{line}</tr>" for line in lines)
    return f'<div class="table"><table>\n{body}\n</table></div>'


def number(value: float | None, form: str = ".4g") -> str:
    return "–" if value is None else format(value, form)
