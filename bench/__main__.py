"""`python -m bench [NAME]...`: measure, write the figures into docs/, fail on a miss."""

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
}
# These take longer than all the rest together, so they run only when they are named.
SOAKS = {"soak": soak.measure, "anemometer": soak.measure_anemometer}


def main(names: list[str]) -> str | None:
    known = BENCHMARKS | SOAKS
    if unknown := set(names) - set(known):
        return f"no benchmark is named {min(unknown)}; there are {', '.join(known)}"
    misses: list[str] = []
    for name in names or BENCHMARKS:
        try:
            figures = known[name]()
        except Skipped as why:
            print(f"\n## {name}\n\nSkipped: {why}", flush=True)
            continue
        publish(name, figures.markdown)
        print(f"\n{figures.details}".rstrip())
        misses += figures.misses
    return "\n".join(["Missed:", *misses]) if misses else None


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
