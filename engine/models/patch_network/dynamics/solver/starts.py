"""Where a simulation begins."""

import math

import numpy as np
from scipy.special import logit

from engine.core.arrays import Floats
from engine.core.errors import UserError
from engine.core.progress import Progress
from engine.models.patch_network.dynamics.solver.filtering import DETECTION, EM, EX, IM, SURE, C, E, Filter, Setting
from engine.models.patch_network.dynamics.solver.links import Links, links_of
from engine.models.patch_network.solver.dispersal import dispersal_of
from engine.models.patch_network.solver.equilibrium import equilibria
from engine.models.patch_network.solver.rates import Rates
from engine.models.patch_network.study.network import NetworkStudy
from engine.models.patch_network.study.surveys import Surveys, has_surveys


def starting_state(
    study: NetworkStudy, rates: Rates, start: str, progress: Progress, links: Links | None = None
) -> Floats:
    """The rows (q, p) for a key of `STARTS`. Habitat is at its long-term loss, except where it is known to stand."""
    if not study.patches:
        raise UserError("Draw or import some patches first.")
    if not rates.habitable.any():
        raise UserError("Every patch has a quality of 0, so there is no habitat to start from.")
    if start == "largest":
        return released_at(rates, int(rates.area.argmax()))
    if start == "survey" or (start == "present" and has_surveys(study)):
        return _as_surveyed(study, rates, links or links_of(study, progress), progress)
    occupancy = rates.full
    if start == "equilibrium":
        occupancy = equilibria(rates, dispersal_of(study, progress), progress)[1]
        if not occupancy.any():
            raise UserError("This species has no long-run occupancy to start from. Choose another start.")
    return np.array([1 - rates.suitable, occupancy])


def released_at(rates: Rates, row: int) -> Floats:
    state = np.array([1 - rates.suitable, np.zeros_like(rates.area)])
    state[:, row] = 0, rates.habitable[row]
    return state


def detection_of(study: NetworkStudy) -> float:
    """The chance that one visit finds the species where it is present."""
    if study.calibration.detection is not None:
        return study.calibration.detection / 100
    return study.fitted.detection if study.fitted else 1.0


def _as_surveyed(study: NetworkStudy, rates: Rates, links: Links, progress: Progress) -> Floats:
    """A patch that was not visited, or where the species may have been missed, gets the chance its past implies."""
    surveys, species = Surveys.of(study), study.parameters
    if not len(surveys.years):
        raise UserError("This study has no surveys. Enter one under Surveys, or choose another start.")
    size = rates.log_area
    setting = Setting(surveys, rates, size - size.mean(), np.empty((0, len(size))), False, links, 0.0)
    x = setting.plain_point()
    x[[EX, EM, IM]] = species.extinction_exponent, species.emigration_exponent, species.immigration_exponent
    x[C] = math.log(species.colonisation or 1e-100) + (x[EM] + x[IM]) * size.mean()
    x[E] = math.log(species.extinction or 1e-100) - x[EX] * size.mean()
    x[DETECTION] = min(logit(detection_of(study)), SURE)
    known = study.fitted.years if study.fitted else {}
    x[setting.lasting :] = np.ravel([known.get(int(year), (0.0, 0.0)) for year in surveys.years[1:]])
    filtered = Filter(setting, x, slopes=False)
    for _ in filtered.predictions(progress):
        pass
    return np.array([np.minimum(filtered.q[0], 1 - filtered.p[0]), filtered.p[0] * rates.habitable])
