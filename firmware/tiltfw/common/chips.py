"""Facts about the chips that both the settings and the drivers need."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

SENSOR_ADDRESSES = {"mpu6050": (0x69, 0x68), "adxl345": (0x53, 0x1D)}  # the default first


def sensor_address(settings: "dict[str, Any]") -> int:
    return int(settings["sensor_address"] or SENSOR_ADDRESSES[settings["sensor"]][0])


def is_original_esp32(machine: str) -> bool:
    """By `os.uname().machine`, which ends as ESP32, ESP32-PICO-D4, ESP32S3 or ESP32-C3 do."""
    chip = machine.split()[-1].replace("-", "")
    return chip[:5] == "ESP32" and not (chip[5:6] in "SCHP" and chip[6:7].isdigit())
