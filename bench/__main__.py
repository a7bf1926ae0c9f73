"""`python -m bench [NAME]...`: measure, write the figures into docs/, fail on a miss."""

import sys

from bench import agreement, footprint, mounts, papers, roof, soak, speed
from bench.report import publish

BENCHMARKS = {
    "speed": speed.measure,
    "footprint": footprint.measure,
    "year": roof.measure_year,
    "worth": roof.measure_worth,
    "papers": papers.measure,
    "agreement": agreement.measure,
    "mounts": mounts.measure,
    "soak": soak.measure,
}


def main(names: list[str]) -> str | None:
    if unknown := set(names) - set(BENCHMARKS):
        return f"no benchmark is named {min(unknown)}; there are {', '.join(BENCHMARKS)}"
    misses: list[str] = []
    for name in names or BENCHMARKS:
        figures = BENCHMARKS[name]()
        publish(name, figures.markdown)
        misses += figures.misses
    return "\n".join(["Missed:", *misses]) if misses else None


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
