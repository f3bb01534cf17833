"""What tools/dev/bench runs: run_parts.py AREA BUILD NETWORK SEEDS LENGTH PART..."""

import json
import os
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import efficiency
import interactomes
import speed
from markdown_tables import tables
from results import Results, disagreeing_peers
from workbench import Figures, Workbench

PARTS: dict[str, Callable[[Workbench], list[Figures]]] = {
    "steps": speed.steps,
    "large": speed.large,
    "interactomes": interactomes.steps,
    "accuracy": interactomes.accuracy,
    "threads": interactomes.threads,
    "ranks": speed.ranks,
    "trips": speed.trips,
    "chain": efficiency.own,
    **{name: partial(efficiency.peer, name) for name in efficiency.PEERS},
}


def vector_paths(bench: Workbench) -> list[str]:
    with bench.run(bench.eigenmodel(), {"run.warmup": 100, "run.draws": 1}) as run:
        path = run.attrs["vector_path"]
    path = str(path.decode() if isinstance(path, bytes) else path)
    return [path, "avx2"] if path == "avx512" and os.getenv("MMHMC_SIMD") != path else [path]


def processor() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    names = (line.partition(": ")[2] for line in lines if line.startswith("model name"))
    return next(names, "an unknown processor")


def cpu_minutes() -> float:
    return sum(os.times()[:4]) / 60


def measure(bench: Workbench, name: str, path: str, saved: Path) -> None:
    before = cpu_minutes()
    os.environ["MMHMC_SIMD"] = path
    saved.parent.mkdir(exist_ok=True)
    saved.write_text(json.dumps(PARTS[name](bench), indent=1))
    print(f"bench: {saved.stem} took {cpu_minutes() - before:.1f} CPU-minutes", file=sys.stderr)


def main() -> None:
    area, build, network, seeds, length, *wanted = sys.argv[1:]
    places = (Path(place).resolve() for place in (area, build, network))
    bench = Workbench(*places, seeds=range(1, int(seeds) + 1), is_quick=length == "quick")
    paths = vector_paths(bench)
    results: dict[str, Results] = {path: {} for path in paths}
    for name in PARTS:
        is_peer = name in efficiency.PEERS
        for path in paths:
            saved = bench.area / length / (f"{name}.json" if is_peer else f"{name}-{path}.json")
            if name in wanted and (path == paths[0] or not (is_peer or name == "ranks")):
                measure(bench, name, path, saved)
            if saved.exists():
                results[path][name] = json.loads(saved.read_text())

    print(f"Measured on {processor()}, {len(os.sched_getaffinity(0))} cores.")
    if earlier := [name for name in results[paths[0]] if name not in wanted]:
        print(f"From an earlier run: {', '.join(earlier)}.")
    if bench.is_quick:
        print("These runs are too short to mean anything.")
    print(f"\n{tables(results)}", end="")
    names = sorted({name for path in paths for name in disagreeing_peers(results[path])})
    if names and not bench.is_quick:
        sys.exit(f"bench: the posterior of {' and of '.join(names)} is not that of mmhmc")


if __name__ == "__main__":
    main()
