"""How closely the papers' tables are reproduced."""

from bench.report import Figures, markdown_table
from suntilt.published.reproduce import PAPERS


def measure() -> Figures:
    rows = []
    for name, paper in PAPERS.items():
        differences: dict[str, dict[str, float]] = {}
        for row in paper.recompute():
            differences.setdefault(row.quantity, {})[row.site] = row.largest_difference
        for quantity, by_site in differences.items():
            worst = ", ".join(f"{site} {value:.2f}" for site, value in by_site.items())
            rows.append(
                [
                    name,
                    quantity,
                    worst if len(by_site) < 3 else f"{max(by_site.values()):.2f} at all five sites",
                ]
            )
    return Figures(markdown_table(["Paper", "Quantity (tilts in °)", "Largest difference"], rows))
