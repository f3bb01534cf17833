"""The HTML page."""

import base64
import math
from collections.abc import Iterable
from html import escape
from typing import Any

from .chart import Chart
from .markup import element, number, table
from .run import Run

MOST_ROWS = 200
MOST_DECIMALS = 8

HEAD = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<style>
body { font: 16px/1.5 system-ui, sans-serif; color: #1c1f24; background: white;
       max-width: 62em; margin: 2em auto; padding: 0 1em; overflow-wrap: break-word }
h2 { margin: 1.8em 0 .3em; font-size: 1.25em }
p { margin: .4em 0 }
img { width: 100% }
pre, .table { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: .92em }
th, td { padding: .2em .7em; text-align: right; border-bottom: 1px solid #dde0e4 }
th:first-child, td:first-child { text-align: left }
.sound, .doubtful, .unsound { padding: .7em 1em; margin: 1em 0; border-left: .4em solid;
                              font-weight: 600 }
.sound { border-color: #009e73; background: #e8f6f1 }
.doubtful { border-color: #e69f00; background: #fdf5e3 }
.unsound { border-color: #c62828; background: #fdeceb }
.aside { color: #555b64 }
</style>"""


def verdict(summary: dict[str, Any]) -> list[str]:
    style = "doubtful" if summary["warnings"] else "sound"
    parts = [element("p", summary["verdict"], style if summary["converged"] else "unsound")]
    if summary["warnings"]:
        parts += ["<ul>", *(element("li", warning) for warning in summary["warnings"]), "</ul>"]
    return parts


def facts(summary: dict[str, Any]) -> str:
    moves, tempering = summary["transitions"], summary["tempering"]
    cells = {
        "acceptance": number(moves["acceptance_rate"], ".2f"),
        "divergences": "{diverging} of {count}".format(**moves),
        "failed projections": "{projection_failed} of {count}".format(**moves),
        "E-BFMI": number(moves["e_bfmi"], ".2f"),
    }
    if tempering["barrier"] is not None:
        cells["round trips"] = str(tempering["round_trips"])
        cells["arrivals, returns"] = "{arrivals}, {returns}".format(**tempering)
        cells["barrier"] = number(tempering["barrier"], ".2f")
        cells["log evidence"] = "not given"
    if tempering["log_evidence"] is not None:
        cells["log evidence"] = "{log_evidence:.2f} ± {log_evidence_se:.2f}".format(**tempering)
    return table(list(cells), [list(cells.values())])


def estimate_cells(of: dict[str, Any]) -> list[str]:
    """To about three digits of the standard deviation, as `mmhmc summary` prints them."""
    if of["constant"]:
        return [number(round(of["mean"], 12) + 0.0), "constant"]
    decimals = max(0, 2 - math.floor(math.log10(of["sd"]))) if of["sd"] else math.inf
    scaled = f".{decimals}f" if decimals <= MOST_DECIMALS else ".6g"
    forms = dict.fromkeys(["mean", "sd", "q5", "median", "q95", "mcse_mean"], scaled)
    forms |= {"ess_bulk": ".0f", "ess_tail": ".0f", "r_hat": ".3f"}
    return [number(of[key], form) for key, form in forms.items()]


def estimates(summary: dict[str, Any]) -> list[str]:
    shown = [*list(summary["variables"].items())[:MOST_ROWS], ("potential", summary["potential"])]
    rows = [[name, *estimate_cells(of)] for name, of in shown]
    heading = [
        "variable",
        "mean",
        "sd",
        "5%",
        "50%",
        "95%",
        "MCSE",
        "bulk ESS",
        "tail ESS",
        "R-hat",
    ]
    parts = [element("h2", "Estimates"), table(heading, rows)]
    if len(summary["variables"]) > MOST_ROWS:
        parts.append(element("p", f"These are the first {MOST_ROWS}; mmhmc summary has all."))
    return parts


def picture(chart: Chart) -> list[str]:
    image = base64.b64encode(chart.png).decode()
    return [
        element("h2", chart.title),
        element("p", chart.shows),
        element("p", f"When healthy, {chart.healthy}", "aside"),
        f'<img alt="{escape(chart.title)}" src="data:image/png;base64,{image}">',
    ]


def page(run: Run, sections: Iterable[str], charts: Iterable[Chart]) -> str:
    summary = run.summary
    about = (
        f"Model: {run.model}. Chains: {summary['chains']}. Rungs: {run.rungs}. "
        f"Draws: {summary['draws']}. Sampling time: {number(summary['sampling_time'], '.1f')} s."
    )
    parts = [HEAD, element("title", f"mmhmc: {run.name}"), element("h1", run.name)]
    parts += [element("p", about, "aside"), *verdict(summary), facts(summary), *estimates(summary)]
    parts += [element("p", note, "aside") for note in summary["notes"]]
    parts += sections
    for chart in charts:
        parts += picture(chart)
    parts += [element("h2", "Config"), element("pre", str(run.file.attrs["config"])), "</html>\n"]
    return "\n".join(parts)
