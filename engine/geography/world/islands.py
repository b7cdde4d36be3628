"""The islands of the program's own short list, which no list of towns names."""

import csv
from functools import cache
from importlib.resources import files
from typing import NamedTuple


class Island(NamedTuple):
    name: str
    country: str  # its code
    latitude: float
    longitude: float


@cache
def islands() -> list[Island]:
    _, *rows = csv.reader((files("resources") / "places" / "islands.csv").read_text("utf-8").splitlines())
    return [Island(name, country, float(y), float(x)) for name, country, y, x in rows]
