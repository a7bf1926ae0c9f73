"""The watchdog, the cause of this boot, and deep sleep."""

import esp32
import machine

MOTOR_MS = 500  # a hang with the motor running
WORK_MS = 30_000
REPL_MS = 600_000  # a board left at the REPL

_watchdog = machine.WDT(timeout=REPL_MS)


def watchdog(timeout_ms: int) -> None:
    """On the ESP32, making the watchdog again changes its timeout."""
    feed()
    machine.WDT(timeout=timeout_ms).feed()


def feed() -> None:
    _watchdog.feed()


def was_asleep() -> bool:
    return machine.reset_cause() == machine.DEEPSLEEP_RESET


def was_hung() -> bool:
    return machine.reset_cause() == machine.WDT_RESET


def deep_sleep(seconds: int) -> None:
    # Or only the RTC pins would stay held low. The stubs lack this function.
    esp32.gpio_deep_sleep_hold(True)  # type: ignore[attr-defined]
    machine.deepsleep(max(seconds, 1) * 1000)
