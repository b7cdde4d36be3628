"""Measured dispersal distances, and the model's distance m from the ways in which they are stated.

The share of colonists that go further than d is exp(−d/m).
"""

import math
from typing import NamedTuple

from engine.core.errors import UserError
from engine.core.numbers import round_to
from engine.models.patch_network.study.network import NetworkStudy

STATISTICS = {"mean": "The mean", "median": "The median", "far": "One in twenty goes further than"}
_IN_DISPERSAL_DISTANCES = {"mean": 1.0, "median": math.log(2), "far": math.log(20)}
_COLLATED = "collated by N. A. Moore in bioshifts-traits"


class Record(NamedTuple):
    name: str
    scientific_name: str
    km: float
    statistic: str
    of: str  # which animals were followed
    study: str  # as the review names it; "" where it does not
    review: str

    @property
    def source(self) -> str:
        cited = f"{self.study}, in {self.review}" if self.study else self.review
        return f"{self.scientific_name}, {self.of}: a {self.statistic} of {self.km:g} km. {cited}; {_COLLATED}."


def dispersal_distance(km: float, statistic: str) -> float:
    if not km > 0:
        raise UserError("Enter a distance of more than 0.")
    return round_to(km / _IN_DISPERSAL_DISTANCES[statistic], 4)


_SEKAR, _SANTINI, _SUTHERLAND = "Sekar 2011", "Santini and others 2013", "Sutherland's tables"
_WHITMEE = "Whitmee and Orme 2013"

# Females where the sexes differ, since they found populations.
LIBRARY = (
    Record("Glanville fritillary", "Melitaea cinxia", 0.59, "mean", "adults", "Wahlberg and others 2002", _SEKAR),
    Record("Marsh fritillary", "Euphydryas aurinia", 0.556, "mean", "adults", "Wahlberg and others 2002", _SEKAR),
    Record("Heath fritillary", "Melitaea athalia", 0.5265, "mean", "adults", "Wahlberg and others 2002", _SEKAR),
    Record("Apollo butterfly", "Parnassius apollo", 0.26, "mean", "adults", "Brommer and Fred 1999", _SEKAR),
    Record("Cranberry fritillary", "Boloria aquilonaris", 0.2, "mean", "adults", "Baguette 2003", _SEKAR),
    Record("Woodland brown", "Lopinga achine", 0.1025, "mean", "adults", "Bergman and Landin 2001", _SEKAR),
    Record("Marsh tit", "Poecile palustris", 1.1, "median", "young males", "Nilsson 1989", _SUTHERLAND),
    Record("Tawny owl", "Strix aluco", 4.0, "median", "young", "Southern 1970", _SUTHERLAND),
    Record("Eurasian nuthatch", "Sitta europaea", 6.5, "mean", "young", "", "Paradis and others 2002"),
    Record("Barn owl", "Tyto alba", 23.9, "mean", "young", "", "Paradis and others 2002"),
    Record("American pika", "Ochotona princeps", 0.09, "median", "young males", "Peacock and Smith 1997", _SUTHERLAND),
    Record(
        "American red squirrel", "Tamiasciurus hudsonicus", 0.24, "median", "young females", "Sun 1997", _SUTHERLAND
    ),
    Record("Black-tailed prairie dog", "Cynomys ludovicianus", 1.66, "mean", "females", "", _WHITMEE),
    Record("Siberian flying squirrel", "Pteromys volans", 2.4, "mean", "females", "", _WHITMEE),
    Record("Koala", "Phascolarctos cinereus", 3.4, "mean", "females", "", _WHITMEE),
    Record("American marten", "Martes americana", 4.0, "mean", "females", "Johnson and others 2009", _SANTINI),
    Record("European badger", "Meles meles", 4.4, "mean", "females", "Cheeseman and others 1988", _SANTINI),
    Record("American black bear", "Ursus americanus", 7.33, "mean", "females", "Rogers 1987", _SANTINI),
    Record("Brown bear", "Ursus arctos", 9.8, "mean", "females", "McLellan and Hovey 2001", _SANTINI),
    Record("Tiger", "Panthera tigris", 11.65, "mean", "females", "", _WHITMEE),
    Record("Wolverine", "Gulo gulo", 60.0, "mean", "females", "Vangen and others 2001", _SANTINI),
)


def species_name(study: NetworkStudy) -> str:
    """That of the library's species whose dispersal distance the study has, or ""."""
    chosen = study.decision.source_of("dispersal_distance"), study.parameters.dispersal_distance
    return next((e.name for e in LIBRARY if (e.source, dispersal_distance(e.km, e.statistic)) == chosen), "")
