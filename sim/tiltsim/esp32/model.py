"""Which chip this is, and which build of MicroPython it runs."""

from dataclasses import dataclass

PACKAGE_FUSE = 0x3FF5A00C  # EFUSE_BLK0_RDATA3; bits 9 to 11 are the package


@dataclass(frozen=True)
class Model:
    machine: str = "Generic ESP32 module with ESP32"  # os.uname().machine
    package: int = 1  # 0 and 1 are bare; the others have their flash inside, on GPIO 16 and 17
    missing_pins: frozenset[int] = frozenset()
    bus_timeout_errno: int = 116  # ENODEV, 19, with ESP-IDF 5.5.2


WROOM = Model()
WROVER = Model("Generic ESP32 module with SPIRAM with ESP32", missing_pins=frozenset({16, 17}))
PICO = Model("TinyPICO with ESP32-PICO-D4", package=5)
S3 = Model("Generic ESP32S3 module with ESP32S3", missing_pins=frozenset({22, 23, 25}))
