"""`python -m bench [NAME]...`: measure, write the figures into docs/, fail on a miss.

The soak takes longer than all the rest together, so it runs only when it is named.
"""

import sys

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
from bench.report import publish
from bench.sites import Skipped

BENCHMARKS = {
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


def main(names: list[str]) -> str | None:
    if unknown := set(names) - set(BENCHMARKS):
        return f"no benchmark is named {min(unknown)}; there are {', '.join(BENCHMARKS)}"
    misses: list[str] = []
    for name in names or [name for name in BENCHMARKS if name != "soak"]:
        try:
            figures = BENCHMARKS[name]()
        except Skipped as why:
            print(f"\n## {name}\n\nSkipped: {why}", flush=True)
            continue
        publish(name, figures.markdown)
        print(f"\n{figures.details}".rstrip())
        misses += figures.misses
    return "\n".join(["Missed:", *misses]) if misses else None


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
