"""Each fault that a board can report: what it means, and what to do."""

REMEDIES = {
    "no-settings": ("the board has no usable settings", "run `suntilt flash`"),
    "uncalibrated": ("it will not move until it is calibrated", "run `suntilt calibrate`"),
    "clock-lost": (
        "there is no trustworthy date, so it keeps the yearly tilt",
        "check the DS3231's cell, then run `suntilt set-clock`",
    ),
    "gps-no-fix": (
        "the GPS found no position in two minutes",
        "give its antenna a view of the sky",
    ),
    "gps-date": (
        "the GPS and the clock are over two days apart, so the clock is kept",
        "run `suntilt set-clock`",
    ),
    "sensor-dead": ("the accelerometer does not answer", "run `suntilt doctor`"),
    "sensor-frozen": ("the accelerometer repeats one sample", "cut its power, or replace it"),
    "sensor-absurd": (
        "the accelerometer's reading fits no tilt of this mount",
        "fix it firmly to the panel, then run `suntilt calibrate`",
    ),
    "bus-stuck": ("an I2C line stays low", "look for a short or water, and run `suntilt doctor`"),
    "jam": (
        "the motor ran and the panel did not move",
        "look for ice, a fuse, a stripped gear or a limit switch, then run `suntilt auto`",
    ),
    "reversed": (
        "the panel moved the wrong way",
        "swap the motor's wires back, or run `suntilt calibrate`",
    ),
    "runaway": (
        "the panel moved far more than it was told to",
        "check the motor, its supply and the linkage, then run `suntilt calibrate`",
    ),
    "hunting": ("the panel keeps passing its target", "tighten the linkage, or widen the deadband"),
    "low-battery": ("ordinary moves wait for the battery", "charge it, or check battery_low_v"),
    "reset-in-move": (
        "the board was reset during a move, and waits before it tries again",
        "if it recurs, give the motor a supply of its own",
    ),
    "swaying": (
        "the panel sways too much to be measured",
        "if there is no wind, tighten the mount",
    ),
    "crash": ("the firmware met an unexpected error", "see `suntilt log`, and flash it again"),
    "watchdog": ("the firmware hung twice running", "run `suntilt doctor`, and flash it again"),
}


def explain(fault: str) -> str:
    meaning, remedy = REMEDIES.get(
        fault, ("a fault that this version does not know", "upgrade suntilt")
    )
    return f"{fault}: {meaning}; {remedy}"
