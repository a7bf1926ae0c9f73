"""What can go wrong, by name."""


class Fault(Exception):
    """Its one argument is the fault's name, as docs/faults.md lists it."""

    @property
    def name(self) -> str:
        return str(self.args[0])


def bare_report(fault: str) -> dict[str, object]:
    """The report of a board that knows nothing but its fault."""
    keys = ("time", "latitude", "mode", "model", "reason", "target", "tilt", "battery_v")
    report: dict[str, object] = dict.fromkeys(keys)
    report["fault"] = fault
    return report
