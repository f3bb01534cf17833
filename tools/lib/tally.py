"""Adds up the results that tools/check leaves in a folder, and fails if any is a failure."""

import json
import re
import sys
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

CHECK_TOTALS = re.compile(r"Checks: (\d+), Failures: (\d+), Errors: (\d+)")


def count_unit_tests(log: Path) -> Counter[str]:
    """Meson logs one line for each program, whose output has Check's count of its tests."""
    counts: Counter[str] = Counter()
    for line in log.read_text().splitlines():
        program = json.loads(line)
        totals = CHECK_TOTALS.search(program.get("stdout", ""))
        run, failures, errors = map(int, totals.groups()) if totals else (0, 0, 0)
        counts["passed"] += run - failures - errors
        if program["result"] == "SKIP":
            counts["skipped"] += 1
        elif program["result"] != "OK":
            counts["failed"] += max(failures + errors, 1)
    return counts


def count_e2e_tests(log: Path) -> Counter[str]:
    counts: Counter[str] = Counter()
    for case in ElementTree.parse(log).iter("testcase"):
        marks = {child.tag for child in case}
        if marks & {"failure", "error"}:
            counts["failed"] += 1
        else:
            counts["skipped" if "skipped" in marks else "passed"] += 1
    return counts


def count_stage(results: Path, stage: str, outcome: str) -> Counter[str]:
    """A stage without tests counts as one; so does a failure that no test accounts for."""
    if (log := results / f"{stage}.json").exists():
        counts = count_unit_tests(log)
    elif (log := results / f"{stage}.xml").exists():
        counts = count_e2e_tests(log)
    else:
        counts = Counter([outcome])
    if outcome == "failed":
        counts["failed"] = max(counts["failed"], 1)
    return counts


def main(results: Path, stages: list[str]) -> int:
    total: Counter[str] = Counter()
    print(f"\n{'stage':<10}{'passed':>8}{'failed':>8}{'skipped':>8}{'seconds':>8}{'CPU':>8}")
    for stage in stages:
        outcome = (results / f"{stage}.outcome").read_text().strip()
        times = (results / f"{stage}.time").read_text().split()[-3:]
        wall, user, system = (float(time.replace(",", ".")) for time in times)
        counts = count_stage(results, stage, outcome)
        total.update(counts)
        seconds = (round(wall), round(user + system))
        cells = (counts["passed"], counts["failed"], counts["skipped"], *seconds)
        print(f"{stage:<10}" + "".join(f"{cell:>8}" for cell in cells))
    print(f"\n{total['passed']} passed, {total['failed']} failed, {total['skipped']} skipped")
    return 1 if total["failed"] else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), sys.argv[2:]))
