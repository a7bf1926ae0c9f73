"""One wake, from reset to deep sleep. Whatever happens on the way, it ends with the motor off."""

import json

from tiltfw import policy
from tiltfw.common import dates
from tiltfw.common.faults import Fault, bare_report
from tiltfw.drivers import power
from tiltfw.drivers.memory import Memory
from tiltfw.drivers.terminal import Terminal
from tiltfw.transient import Transient
from tiltfw.unit import Unit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tiltfw.store import Record


class Board:
    """What the console and the job share. Without settings there is no unit."""

    def __init__(self) -> None:
        self.unit: Unit | None = None
        self.terminal = Terminal()

    def load(self) -> None:
        if self.unit:
            self.unit.rest()
        self.unit = None
        with Transient():
            from tiltfw.loader import load_unit

            self.unit = load_unit()

    def require_unit(self) -> Unit:
        if self.unit is None:
            raise Fault("no-settings")
        return self.unit


def run() -> None:
    board = Board()
    try:
        power.watchdog(power.WORK_MS)
        try:
            report, sleep_s = _wake(board)
        except Exception as error:
            report, sleep_s = _give_up(board, "crash", repr(error)[:80])
        try:
            _retire(board, report)
        except Exception as error:
            sleep_s = _give_up(board, "crash", repr(error)[:80])[1]
        power.deep_sleep(sleep_s)
    except KeyboardInterrupt:
        if board.unit:
            board.unit.motor.stop()
        Memory().forget("hung")
        power.watchdog(power.REPL_MS)
        print("suntilt has stopped the motor, and starts again in ten minutes.")


def _wake(board: Board) -> tuple["Record", int]:
    board.load()
    if not power.was_asleep():
        memory = board.unit.memory if board.unit else Memory()
        if power.was_hung():
            # Once may be a board that was left at the REPL. Twice running is a loop.
            if memory.age_s("hung") is not None:
                return _give_up(board, "watchdog", "watchdog")
            memory.mark("hung")
        _serve(board)
    report, sleep_s = _work(board, board.terminal.is_wanted)
    while board.terminal.is_wanted():  # someone typed while it worked
        if not _serve(board):
            # Noise on the line may stop one move, but must not keep the panel from moving.
            report, sleep_s = _work(board, lambda: False)
            break
        report, sleep_s = _work(board, board.terminal.is_wanted)
    if board.unit:
        board.unit.memory.forget("hung")
        board.unit.memory.forget("gave up")
    return report, sleep_s


def _serve(board: Board) -> bool:
    with Transient():
        from tiltfw import console

        return console.serve(board)


def _work(board: Board, is_wanted: "Callable[[], bool]") -> tuple["Record", int]:
    unit = board.unit
    if unit is None:
        return bare_report("no-settings"), dates.DAY_S
    if unit.settings["gps_power_pin"] is not None and not unit.shelter_s("storm"):
        with Transient():
            from tiltfw import locate

            locate.refresh(unit, lambda: unit.storm_contact_closed() or is_wanted())
    with Transient():
        from tiltfw import job

        seen, sleep_s = job.tend(unit, is_wanted)
        return seen.report(), sleep_s


def _give_up(board: Board, fault: str, detail: str) -> tuple["Record", int]:
    """Stop, log the first of a run of failures, and try again in an hour."""
    unit = board.unit
    if unit:
        unit.motor.stop()
    memory = unit.memory if unit else Memory()
    if memory.age_s("gave up") is None:
        from tiltfw import log

        memory.mark("gave up")
        log.add(unit.last_time if unit else None, fault, detail)
    memory.forget("hung")
    return bare_report(fault), policy.HOUR_S


def _retire(board: Board, report: "Record") -> None:
    print("#", json.dumps(report))
    unit = board.unit
    if unit:
        for contact in unit.contacts.values():
            contact.wake_on_change()
        if report["fault"] and unit.settings["led_pin"] is not None:
            from tiltfw.drivers import led

            led.blink(unit.settings["led_pin"], led.BLINKS[report["fault"]])
        if report["fault"] != "watchdog":  # the bus may be what hangs
            unit.rest()
