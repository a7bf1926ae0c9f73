"""What a column holds, told from its heading."""

import re

from suntilt.readers.units import find_unit
from suntilt.text import fold

# The first pattern that matches decides, so what must never be taken for global comes first.
_QUANTITIES = {
    "other": r"clear|clrsky|clr sky|\bcs\b|\btoa\b|extraterr|top of atm|\bh ?[o0]\b|\betrn?\b"
    r"|\b(dni|bni|bhi|uv[ab]?|par|lw|kt|sd|std|stdev|sw up|net|output)\b|direct|direkt|beam"
    r"|normal\b|\b[hg]b ?\(|uncert|deviation|longwave|illum|reflect|albedo|angle|\bang\b"
    r"|sw dwn (min|max|\d)|sw diff (min|max)|tilted (min|max)|t2m ?(max|min|dew|wet|range)|dew",
    "ghi-nasa": r"tilted (avg|surface) horizontal",
    "tilted": r"tilt|inclin|\bpoa\b|plane of array|\bgti\b|\b[hg]d? ?\(i|vertical|optimal|in plane",
    "kd": r"\bkd\b|d2g|diffuse (fraction|ratio|share)|\bd/g\b|\bhd/h\b",
    "dhi": r"\bdhi\b|dif+us|\bdif+\b|\bdiffhor\b|\b[hg] ?d\b",
    "sunshine": r"sunshine|sonnenschein|(?<!peak )sun ?hours|hours of sun|\bssh\b",
    "tmax": r"\bt ?max\b|\b(max|high)\w*\.? temp|temp\w*\.? \(?(max|high)",
    "tmin": r"\bt ?min\b|\b(min|low)\w*\.? temp|temp\w*\.? \(?(min|low)",
    "temperature": r"\btemp|\bt2m\b|\bt ?(avg|mean|amb)\b",
    "humidity": r"humid|\brh(2m)?\b",
    "extreme": r"\b(min|max)(imum)?\b",
    "ghi": r"\bghi\b|horizontal|\b[hg] ?\(h\)|allsky sfc sw dwn|\bglobhor\b|\bhh\b",
    "ghi-global": r"global",
    "ghi-vague": r"insolation|radia[tcz]|strahlung|rayonnement|\bsolar\b|\bpsh\b|peak sun|^[hg]\b",
}
GLOBAL_KINDS = ("ghi", "ghi-nasa", "ghi-global", "ghi-vague", "ghi-bare")  # the surest first
_KEYS = {
    "month": r"(calendar )?(months?|mon|mo|mth|mm|m|monat|mois|mes|mese|maand)"
    r"( ?(name|no|number|#))?|dates?|datum|fecha|time|timestamp|period|yyyymm(dd)?|year month",
    "year": r"year|yr|yyyy|jahr|annee|ano|anno",
    "day": r"day|dy|dd",
    "doy": r"doy|day of year",
    "hour": r"hr|hour",
    "latitude": r"lat|latitude",
    "longitude": r"lon|long|lng|longitude",
}


def _words(label: str) -> str:
    return re.sub(r"[_\s-]+", " ", fold(label)).strip(" #*'\"")


def quantity_of(label: str) -> str | None:
    words = _words(label)
    for quantity, pattern in _QUANTITIES.items():
        if re.search(pattern, words):
            return quantity
    # A heading that is only a unit, or no heading at all on a lone row of figures.
    only_unit = find_unit(label) and re.match(r"[(\[]?(k?w|mj)", words)
    return "ghi-bare" if only_unit or not words else None


def key_of(label: str) -> str | None:
    """Which part of a reading's date or place a column gives, if any."""
    words = re.sub(r"[(\[].*", "", _words(label)).strip(" .:")
    return next((key for key, pattern in _KEYS.items() if re.fullmatch(pattern, words)), None)
