"""What a horizon hides from one mount, and the light that it leaves."""

from array import array
from math import atan2, cos, pi, radians, sin

from tiltfw.sun.sampled import SampledLight

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltfw.settings.schema import Settings

_SECTORS = 90
_BEARINGS = 72
_BAND = radians(4)


class Fan:
    """Any number of rays in fixed memory, and at a fixed cost for each tilt that is tried."""

    def __init__(self) -> None:
        self._up, self._ahead = array("f", [0] * _SECTORS), array("f", [0] * _SECTORS)
        self._is_summed = False

    def add(self, up: float, ahead: float) -> None:
        """All rays are added before the first `on_panel`."""
        sector = min(max(int((atan2(ahead, up) / pi + 0.5) * _SECTORS), 0), _SECTORS - 1)
        self._up[sector] += up
        self._ahead[sector] += ahead

    def on_panel(self, tilt: float) -> float:
        up, ahead, c, s = self._up, self._ahead, cos(radians(tilt)), sin(radians(tilt))
        if not self._is_summed:  # from here on, each sector includes those before it
            self._is_summed = True
            for sector in range(1, _SECTORS):
                up[sector] += up[sector - 1]
                ahead[sector] += ahead[sector - 1]
        # A tilt turns the panel's back on some sectors at one end.
        behind = int(abs(tilt) / 180 * _SECTORS + 0.5)
        if tilt < 0 or not behind:
            return up[-1 - behind] * c + ahead[-1 - behind] * s
        return (up[-1] - up[behind - 1]) * c + (ahead[-1] - ahead[behind - 1]) * s


class Skyline:
    def __init__(self, settings: "Settings") -> None:
        self._heights, self._is_north = settings["horizon"], settings["latitude"] >= 0
        self._hidden = Fan()  # of an even sky that would give a flat panel 1
        for index in range(_BEARINGS):
            azimuth = (index + 0.5) * 2 * pi / _BEARINGS
            height, ahead = self.height(azimuth), cos(azimuth - radians(settings["azimuth"]))
            bands = int(height / _BAND) + 1
            width = height / bands
            for band in range(bands if height else 0):
                twice = (2 * band + 1) * width  # its middle's height
                up, outward = sin(twice) * sin(width), width + cos(twice) * sin(width)
                self._hidden.add(up / _BEARINGS, ahead * outward / _BEARINGS)

    def height(self, azimuth: float) -> float:
        """At this turn from the equator toward the west. Both are in radians."""
        heights, count, turns = self._heights, len(self._heights), azimuth / (2 * pi)
        place = (1.5 + turns if self._is_north else 2 - turns) * count
        index = int(place)
        before = heights[index % count]
        return radians(before + (heights[(index + 1) % count] - before) * (place - index))

    def open_share(self, tilt: float) -> float:
        """Of the light that an even sky would give the panel."""
        return 1 - 2 * self._hidden.on_panel(tilt) / (1 + cos(radians(tilt)))


class ShadedLight(SampledLight):
    def __init__(self, settings: "Settings", days: int) -> None:
        """The more `days` are to be added, the fewer samples each needs."""
        super().__init__(settings, Skyline(settings))
        self._fan = Fan()
        self.has_narrow_peaks = True
        self._longest_span = 8 if days <= 62 else 16
        self._rays_a_day = 192 if days <= 3 else 48 if days <= 62 else 32
        if self._cos_lat < 0.4 and days <= 62:  # a polar sun skims the skyline for hours
            self._longest_span, self._rays_a_day = 4, 3 * self._rays_a_day

    def on_panel_kwh(self, tilt: float) -> float:
        return self._fan.on_panel(tilt) + self.diffuse_kwh(tilt)

    def _take_beam(self, a: float, b: float, end: float, sin_dec: float) -> None:
        for up, ahead, shown in self.rays(sin_dec, a, b, -end, end, self._rays_a_day):
            if shown:
                self._fan.add(up * shown, ahead * shown)
