"""The wakes that deal with the broker: a report, and the two steps of an update."""

import tiltfw
from tiltfw.common.unimport import Unimport
from tiltfw.decide.wake import FETCH, REPORT
from tiltfw.station import scheduler
from tiltfw.station.reporting import Reporter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltfw.network.deadline import Deadline
    from tiltfw.network.mqtt import Client
    from tiltfw.station.loop import Loop
    from tiltfw.station.station import Station
    from tiltfw.storage.records import Record


def run(loop: "Loop", kind: str) -> None:
    """Each gives way to a storm, to a job that falls due and to the console."""
    station = loop.require_station()

    def must_give_way() -> bool:
        is_due = scheduler.is_overdue(loop.memory)
        return station.storm.has_risen() or loop.terminal.has_request() or is_due

    def use_radio(report: "Record", is_first: bool) -> str | None:
        from tiltfw.network.session import NetworkSession

        # Its code is loaded only now, when the certificate has left the heap.
        def talk(client: "Client", deadline: "Deadline", found: "Record") -> None:
            if kind == REPORT:
                report["id"], report["signal_dbm"] = found["id"], found["signal_dbm"]
                _report(station, client, deadline, report)
            else:
                from tiltfw.update.fetch import Fetch

                Fetch(station, client, deadline).run()

        return NetworkSession(station, talk, must_give_way).run(is_first)

    if kind == REPORT:
        Reporter(station).publish(use_radio)
    elif kind == FETCH:
        try:
            use_radio({}, False)
        except Exception as error:  # the job does not need it. Its text might hold a password.
            print("# update", type(error).__name__)
    else:
        from tiltfw.update import install

        install.run(station, must_give_way)


def _report(station: "Station", client: "Client", deadline: "Deadline", report: "Record") -> None:
    """The exchange and Home Assistant's entities would not both fit beside TLS."""
    with Unimport():
        from tiltfw.network.exchange import Exchange

        failure, announced = Exchange(station, client, deadline, report).run()
        del Exchange
    if not tiltfw.is_new:  # a release on trial may yet be rolled back
        with Unimport():
            from tiltfw.network import discovery

            discovery.announce(station, client, report, announced)
    if failure:
        raise failure
