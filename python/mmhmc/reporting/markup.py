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


def number(value: float | None, form: str = "") -> str:
    """By default to four figures, but with counts of up to a billion in full."""
    if value is None:
        return "–"
    return format(value, form or (".0f" if 1000 <= abs(value) < 1e9 else ".4g"))
