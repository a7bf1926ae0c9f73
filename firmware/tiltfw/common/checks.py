"""Checks on values from outside, with errors that a person can act on."""


class Invalid(ValueError):
    """One line that names the field, its value and what is allowed."""


def invalid(name: str, value: object, allowed: str) -> Invalid:
    if isinstance(value, float):
        shown = "%g" % value
    else:
        shown = "missing" if value is None else repr(value)[:40]
    return Invalid("%s is %s; it must be %s" % (name, shown, allowed))


def check_number(name: str, value: object, low: float, high: float) -> None:
    # Written so that NaN fails, and True is not taken for 1.
    if isinstance(value, bool) or not (isinstance(value, (int, float)) and low <= value <= high):
        raise invalid(name, value, "a number from %g to %g" % (low, high))


def check_numbers(name: str, values: object, count: int, low: float, high: float) -> None:
    if not isinstance(values, (list, tuple)):
        raise invalid(name, values, "a list of %d numbers" % count)
    if len(values) != count:
        raise Invalid("%s has %d values; it must have %d" % (name, len(values), count))
    for index, value in enumerate(values):
        check_number("%s value %d" % (name, index + 1), value, low, high)


def clamp(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)
