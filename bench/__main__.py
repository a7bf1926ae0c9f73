"""`python -m bench [NAME]...`: measure, write the figures into docs/, fail on a miss."""

import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor

from bench import (
    accuracy,
    agreement,
    bifacial,
    footprint,
    hourly,
    hourly_board,
    mounts,
    network,
    papers,
    power_cuts,
    promise,
    reading,
    refusals,
    ridge,
    roof,
    rows,
    soak,
    speed,
    storms,
    unchanged,
    updates,
)
from bench.report import Figures, publish
from bench.sites import Skipped

BENCHMARKS: dict[str, Callable[[], Figures]] = {
    "speed": speed.measure,
    "reading": reading.measure,
    "footprint": footprint.measure,
    "year": roof.measure_year,
    "worth": roof.measure_worth,
    "papers": papers.measure,
    "agreement": agreement.measure,
    "accuracy": accuracy.measure,
    "ridge": ridge.measure,
    "promise": promise.measure,
    "pvwatts": promise.measure_kwh,
    "bifacial": bifacial.measure,
    "hourly": hourly.measure,
    "inclined": hourly.measure_inclined,
    "rows": rows.measure,
    "unchanged": unchanged.measure,
    "hourly-board": hourly_board.measure,
    "network": network.measure,
    "updates": updates.measure,
    "refusals": refusals.measure,
    "power-cuts": power_cuts.measure,
    "mounts": mounts.measure,
    "storms": storms.measure,
    "soak": soak.measure,
}
_TIMED = ("speed", "reading")  # which need the machine to themselves


def _publish(name: str, measure: Callable[[], Figures]) -> Sequence[str]:
    """Returns the misses."""
    try:
        figures = measure()
    except Skipped as why:
        print(f"\n## {name}\n\nSkipped: {why}", flush=True)
        return []
    publish(name, figures.markdown)
    print(f"\n{figures.details}".rstrip())
    return figures.misses


def main(names: list[str]) -> str | None:
    if unknown := set(names) - set(BENCHMARKS):
        return f"no benchmark is named {min(unknown)}; there are {', '.join(BENCHMARKS)}"
    chosen = {name: BENCHMARKS[name] for name in BENCHMARKS if name in names or not names}
    misses: list[str] = []
    for name in _TIMED:
        if name in chosen:
            misses += _publish(name, chosen.pop(name))
    with ProcessPoolExecutor(1) as beside:
        if "soak" in chosen:  # it takes the cores that the other parts leave idle
            chosen["soak"] = beside.submit(soak.measure).result
        for name, measure in chosen.items():
            misses += _publish(name, measure)
    return "\n".join(["Missed:", *misses]) if misses else None


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
