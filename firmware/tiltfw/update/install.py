"""A downloaded change becomes the next release, which main.py then tries.

New settings alone make a release too, with a copy of the running firmware. So there is one way to
switch over, which is a rename, and one way back.
"""

import os
import sys
from binascii import crc32

from tiltfw.common.checks import Invalid
from tiltfw.drivers import chip, wifi
from tiltfw.mount import calibration
from tiltfw.network.deadline import Aborted, Deadline
from tiltfw.settings.schema import validate
from tiltfw.storage import records, releases, saved_settings, trial_file, update_record
from tiltfw.storage.releases import DOWNLOAD, SPARE_BYTES, STAGE
from tiltfw.update import cable_only, manifest, message

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tiltfw.settings.schema import Settings
    from tiltfw.station.station import Station
    from tiltfw.storage.records import Record

_CHUNK_BYTES = 2048
_DAMAGED = "it was damaged in the board's flash"


def run(station: "Station", must_give_way: "Callable[[], bool]") -> None:
    """It ends in a restart, or in a refusal. If it gives way, it can be run again."""
    record = update_record.load()
    try:
        _switch_over(station, record, Deadline(must_give_way))
    except Aborted:
        return
    except Invalid as error:
        why = error.args[0]
    except OSError:
        why = update_record.FLASH_FULL
    except Exception as error:  # its text might hold a password
        why = "the board cannot read it (%s)" % type(error).__name__
    else:
        station.rest()
        station.memory.save()
        chip.restart()
        return
    try:
        _remove(STAGE)
    except OSError:
        pass  # there is none, or the next update removes it
    update_record.end(record, "refused", why)
    station.log("refused", "an update: " + why)


def _switch_over(station: "Station", record: "Record", deadline: Deadline) -> None:
    running, header = sys.path[0], bytes.fromhex(record["header"])
    serial, size, manifest_size = message.parse_header(header)
    if releases.size_of(DOWNLOAD) != size:
        raise Invalid(_DAMAGED)
    signer = message.Signer(bytes.fromhex(record["key"]), wifi.board_id())
    with open(DOWNLOAD, "rb") as download:
        text = signer.cipher(header, download.read(manifest_size))
        changes, files = manifest.parse(text, size - manifest_size)
        old = saved_settings.load(station.memory) or {}
        new = _changed(old, changes, bool(files))
        present = [] if files or not running else os.listdir(running)
        kept = list(filter(manifest.is_firmware, present))
        sizes = [releases.size_of(running + "/" + name) for name in kept]
        number = _make_room(running, size + sum(sizes))
        for name, file_size, crc in files:
            if _copy(download, name, file_size, deadline) != crc:
                raise Invalid(_DAMAGED)
    for name, file_size in zip(kept, sizes):
        with open(running + "/" + name, "rb") as source:
            _copy(source, name, file_size, deadline)

    edits = records.load(saved_settings.EDITS, saved_settings.FORMAT, dict) or {}
    for name, values in (("settings.new", new), ("settings.old", old), ("edits.old", edits)):
        _write(name, records.encode(values, saved_settings.FORMAT))
    _write(trial_file.TRIAL, trial_file.new_trial(serial, station.state.faults))
    deadline.check_abort()
    if files:  # they come with all of suntilt.toml
        records.save(saved_settings.EDITS, saved_settings.FORMAT, {})
    else:
        saved_settings.note_edits(list(changes))
    os.rename(STAGE, "%s/%d" % (releases.FOLDER, number))
    station.log("update", "firmware" if files else " ".join(sorted(changes))[:80])


def _changed(old: "Settings", changes: "Settings", has_firmware: bool) -> "Settings":
    """Other firmware may have other settings, so it is left to judge them in its trial."""
    new = old.copy()
    new.update(changes)
    if not has_firmware:
        new = validate(new)
    cable_only.check(old, new, calibration.load())
    return new


def _make_room(running: str, size: int) -> int:
    """Keep only the running release, and open the stage. Returns the next release's number."""
    for name in os.listdir(releases.FOLDER):
        path = releases.FOLDER + "/" + name
        if path != running and (name.isdigit() or path in (STAGE, releases.FAILED)):
            _remove(path)
    if size + SPARE_BYTES > releases.free_bytes():
        raise OSError
    os.mkdir(STAGE)
    return int(running.rpartition("/")[2] or 0) + 1


def _copy(source: "Any", name: str, size: int, deadline: Deadline) -> int:
    """Into the stage. Returns its CRC-32, and raises Invalid unless it reads back the same."""
    path, written_crc, read_crc = STAGE + "/" + name, 0, 0
    with open(path, "wb") as file:
        for start in range(0, size, _CHUNK_BYTES):
            deadline.check_abort()
            chunk = source.read(min(size - start, _CHUNK_BYTES))
            written_crc = crc32(chunk, written_crc)
            file.write(chunk)
    with open(path, "rb") as file:
        while chunk := file.read(_CHUNK_BYTES):
            deadline.check_abort()
            read_crc = crc32(chunk, read_crc)
    if read_crc != written_crc:
        raise Invalid(_DAMAGED)
    return read_crc


def _write(name: str, data: bytes) -> None:
    with open(STAGE + "/" + name, "wb") as file:
        file.write(data)


def _remove(folder: str) -> None:
    for name in os.listdir(folder):
        os.remove(folder + "/" + name)
    os.rmdir(folder)
