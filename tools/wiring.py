"""Draws the wiring diagrams in docs/images from the default pins."""

import itertools
from pathlib import Path

import matplotlib as mpl
import schemdraw
from schemdraw import elements as elm

from suntilt.config.file import OPTIONAL_PINS
from tiltfw.settings.schema import defaults

IMAGES = Path(__file__).parent.parent / "docs" / "images"
PINS = defaults() | OPTIONAL_PINS
_LEFT, _RIGHT, _PART_WIDTH = 3.0, 9.5, 5.6  # the ESP32's edge, and the parts'


class Sheet:
    """The ESP32 on the left, and a box for each part on the right, from the top down."""

    def __init__(self) -> None:
        self.drawing = schemdraw.Drawing(canvas="matplotlib", show=False, fontsize=11, lw=1.4)
        self.y = 0.0

    def box(self, left: float, right: float, top: float, bottom: float, fill: str) -> None:
        self.drawing.add(
            elm.Rect((left, bottom), (right, top), fill=fill).at((0, 0)).theta(0).zorder(0)
        )

    def text(self, x: float, y: float, words: str, align: str = "left", size: int = 11) -> None:
        self.drawing.add(
            elm.Label()
            .at((x, y))
            .label(words, halign=align, valign="center", ofst=0, fontsize=size)
        )

    def line(self, *points: tuple[float, float], colour: str = "black") -> None:
        for start, end in itertools.pairwise(points):
            self.drawing.add(elm.Line().endpoints(start, end).color(colour))

    def part(
        self,
        name: str,
        wires: list[tuple[str, str]],
        notes: str,
        resistor: str = "",
        ohms: str = "10 kΩ",
    ) -> None:
        """`wires` pairs a setting, or a rail, with a terminal. `resistor` pulls down or up."""
        top = self.y
        for source, terminal in wires:
            pulled = resistor and source in PINS
            self.y -= 2.3 if pulled and resistor == "up" else 0.7
            colour = {"5V": "#c0392b", "3V3": "#c0392b", "GND": "black"}.get(source, "#1f6fb2")
            self.line((_LEFT, self.y), (_RIGHT, self.y), colour=colour)
            self.text(
                _LEFT - 0.3, self.y, f"GPIO {PINS[source]}" if source in PINS else source, "right"
            )
            self.text(_RIGHT + 0.15, self.y, terminal)
            if pulled:
                self._resistor(resistor, ohms)
        bottom = self.y = min(self.y, top - 0.9 - 0.42 * notes.count("\n")) - 0.6
        self.box(_RIGHT, _RIGHT + _PART_WIDTH + 3, top, bottom, "#fdf3dc")
        self.text(_RIGHT + 2.4, top - 0.45, name, size=13)
        self.text(_RIGHT + 2.4, top - 1.05 - 0.21 * notes.count("\n"), notes, size=10)
        self.y -= 0.4

    def _resistor(self, pull: str, ohms: str) -> None:
        start, end = (6.0, self.y), (6.0, self.y + (1.2 if pull == "up" else -1.2))
        self.drawing.add(elm.Dot(radius=0.08).at(start))
        self.drawing.add(elm.ResistorIEC().scale(0.7).endpoints(start, end))
        self.text(6.35, (start[1] + end[1]) / 2, ohms, size=10)
        rail = (
            elm.Vdd().label("3V3", fontsize=9)
            if pull == "up"
            else elm.Ground(lead=False).scale(0.7)
        )
        self.drawing.add(rail.at(end).theta(0))
        self.y -= 1.2 * (pull == "down")

    def save(self, path: Path) -> None:
        if self.y:  # it has parts
            self.box(0, _LEFT, 0.8, self.y + 0.4, "#e3eefa")
            self.text(0.2, 0.35, "ESP32", size=14)
        with mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "suntilt"}):
            figure = self.drawing.draw(show=False).getfig()
            figure.savefig(path, bbox_inches="tight", facecolor="white", metadata={"Date": None})


def _core() -> Sheet:
    sheet = Sheet()
    bus = [("3V3", "VCC"), ("GND", "GND"), ("sda_pin", "SDA"), ("scl_pin", "SCL")]
    sheet.part(
        "5 V converter", [("5V", "OUT+"), ("GND", "OUT−")], "From the battery, through a 1 A fuse."
    )
    sheet.part(
        "MPU-6050",
        [*bus, ("3V3", "AD0")],
        "Fixed to the panel, in the shade.\nAD0 high moves it to 0x69.",
    )
    sheet.part("DS3231", bus, "On 3.3 V, never 5 V.\nIt shares SDA and SCL.")
    return sheet


def servo() -> Sheet:
    sheet = _core()
    switch = "IN from a 6 V, 3 A supply of its own.\nOUT to the servo's V+.\nOn while EN is high."
    sheet.part("High-side switch", [("servo_power_pin", "EN"), ("GND", "GND")], switch, "down")
    sheet.part(
        "Servo",
        [("servo_pin", "Signal"), ("GND", "GND")],
        "V+ from the switch.\nGND also straight to its supply.",
        "down",
    )
    return sheet


def linear() -> Sheet:
    sheet = _core()
    notes = (
        "Such as a DRV8871 or BTS7960.\nVM from the battery, through a fuse.\nGND also straight "
        "to the battery.\nOUT1 and OUT2 to the actuator,\neither way round."
    )
    sheet.part(
        "H-bridge",
        [("bridge_a_pin", "IN1"), ("bridge_b_pin", "IN2"), ("GND", "GND")],
        notes,
        "down",
    )
    return sheet


def drivers() -> Sheet:
    """Either of these takes the H-bridge's place."""
    sheet = Sheet()
    sheet.part(
        'driver = "pwm-dir"',
        [("bridge_a_pin", "PWM"), ("bridge_b_pin", "DIR"), ("GND", "GND")],
        "Such as a Cytron MD13S.\nPWM is only ever off or fully on.",
        "down",
    )
    notes = (
        "With driver_active_low = true.\nJD-VCC on 5 V, without its jumper.\n"
        "Each COM to one motor wire.\nBoth NO to the motor's fuse.\nBoth NC to the battery's −."
    )
    inputs = [("bridge_a_pin", "IN1"), ("bridge_b_pin", "IN2"), ("3V3", "VCC"), ("GND", "GND")]
    sheet.part('driver = "relay"', inputs, notes, "up")
    return sheet


def power() -> Sheet:
    """For a 12 V battery and an actuator of about 3 A."""
    sheet, red = Sheet(), "#c0392b"

    def block(left: float, top: float, name: str, notes: str) -> None:
        sheet.box(left, left + 3.6, top, top - 2, "#fdf3dc")
        sheet.text(left + 1.8, top - 0.6, name, "center", 13)
        sheet.text(left + 1.8, top - 1.4, notes, "center", 10)

    def fused(left: float, right: float, y: float, rating: str) -> None:
        sheet.drawing.add(elm.Fuse().endpoints((left, y), (right, y)).color(red))
        sheet.text((left + right) / 2, y + 0.55, rating, "center", 10)

    block(0, 0, "Battery", "12 V")
    fused(3.6, 6.4, -0.5, "10 A, at the battery")
    sheet.line((6.4, -0.5), (6.4, -3.7), colour=red)
    for top, rating, name, notes, load, load_notes, volts in (
        (0.0, "1 A", "Converter", "to 5 V, 1 A", "ESP32", "5V and GND", "5 V"),
        (-3.2, "5 A, slow", "Driver", "VM and GND", "Actuator", "either way round", "OUT1"),
    ):
        fused(6.4, 9.6, top - 0.5, rating)
        block(9.6, top, name, notes)
        block(15.2, top, load, load_notes)
        for y, colour, label in ((-0.5, red, volts), (-1.5, "black", "OUT2" if top else "GND")):
            sheet.line((13.2, top + y), (15.2, top + y), colour=colour)
            sheet.text(14.2, top + y + 0.3, label, "center", 10)
    sheet.line((3.6, -1.5), (4.6, -1.5), (4.6, -4.7), (9.6, -4.7))
    sheet.line((4.6, -1.5), (6.25, -1.5))
    sheet.line((6.55, -1.5), (9.6, -1.5))
    for joint in ((6.4, -0.5), (4.6, -1.5)):
        sheet.drawing.add(elm.Dot(radius=0.08).at(joint))
    sheet.text(3.75, -0.8, "+")
    sheet.text(3.75, -1.8, "−")
    sheet.text(7, -5.1, "1.5 mm² for the motor", "center", 10)
    return sheet


def extras() -> Sheet:
    sheet = Sheet()
    wind = "Best a contact that opens in high wind.\nOr one that closes, or an anemometer."
    sheet.part("Storm input", [("storm_pin", "NC"), ("GND", "COM")], wind, "up", "47 kΩ")
    sheet.part("Snow contact", [("snow_pin", "NO"), ("GND", "COM")], "Closes under snow.", "up")
    sheet.part(
        "Battery divider",
        [("battery_pin", "Middle"), ("GND", "Bottom")],
        "100 kΩ (for 12 V) from + to the middle.\n10 kΩ and 100 nF from there down.",
    )
    gps = [("gps_power_pin", "EN"), ("3V3", "IN"), ("GND", "GND")]
    sheet.part("High-side switch", gps, "OUT to the GPS's VCC.", "down")
    sheet.part(
        "GPS", [("gps_rx_pin", "TX"), ("GND", "GND")], "NMEA at 9600 baud.\nIts RX needs no wire."
    )
    sheet.part(
        "LED",
        [("led_pin", "Anode"), ("GND", "Cathode")],
        "With 1 kΩ in series.\nMany boards have one on this pin.",
    )
    return sheet


if __name__ == "__main__":
    for draw in (servo, linear, drivers, power, extras):
        draw().save(IMAGES / f"wiring-{draw.__name__}.svg")
