"""Insolation on a tilted panel, in numpy. It shares no code with the firmware."""

from suntilt.reference.climate import Climate
from suntilt.reference.energy import energy_table
from suntilt.reference.methods import METHODS, Method
from suntilt.reference.mount import Mount
from suntilt.reference.planning import Plan, Season, plan

__all__ = ["METHODS", "Climate", "Method", "Mount", "Plan", "Season", "energy_table", "plan"]
