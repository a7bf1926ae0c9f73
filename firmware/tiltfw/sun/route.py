"""The way through a day that gains the most, once its moves are paid for."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

START_DEG = 2  # starting and stopping wear the drive as much as this much travel


def best_route(
    tilts: list[float], rest: int, steps: "Iterable[Iterable[float]]", cost: float
) -> list[float]:
    """A tilt for each step, setting out from `tilts[rest]` and coming back to it.

    `tilts` rise. Each step gives what each tilt would collect, and `cost` is a degree's.
    """
    worth = [-1e9] * len(tilts)  # of the best route so far that ends at each tilt
    worth[rest] = 0.0
    tolls = [cost * (tilts[i + 1] - tilts[i]) for i in range(len(tilts) - 1)]
    origins = []
    for collected in steps:
        worth, origin = _arrivals(worth, tolls, cost * START_DEG)
        worth = [so_far + more for so_far, more in zip(worth, collected)]
        origins.append(origin)
    at = _arrivals(worth, tolls, cost * START_DEG)[1][rest]
    route = []
    for origin in reversed(origins):
        route.append(tilts[at])
        at = origin[at]
    route.reverse()
    return route


def _arrivals(
    worth: list[float], tolls: list[float], start: float
) -> tuple[list[float], bytearray]:
    """For each tilt, the best worth on arriving there, and from where. One sweep goes each way."""
    count = len(worth)
    best, origin = worth[:], bytearray(range(count))
    for order, behind in ((range(1, count), -1), (range(count - 2, -1, -1), 1)):
        moving, source = -1e9, 0
        for here in order:
            last = here + behind
            if worth[last] - start > moving:
                moving, source = worth[last] - start, last
            moving -= tolls[last if behind < 0 else here]
            if moving > best[here]:
                best[here], origin[here] = moving, source
    return best, origin
