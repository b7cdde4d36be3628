"""Occupancy and destruction on the map, as the expected course or as one history of whole patches."""

import math
from dataclasses import dataclass

import numpy as np

from engine.core.arrays import Floats
from engine.core.errors import UserError
from engine.core.identity_cache import IdentityCache
from engine.core.numbers import round_to
from engine.core.progress import Progress
from engine.models.interface import Animation, Frame
from engine.models.patch_network.display.made_up import wanted_first
from engine.models.patch_network.display.scene import drawing_of
from engine.models.patch_network.dynamics.solver.course import advanced
from engine.models.patch_network.dynamics.solver.doubt import drawn_rates
from engine.models.patch_network.dynamics.solver.histories import Batch, drawn_states, shares_of
from engine.models.patch_network.dynamics.solver.jump_kernels import Patchwork
from engine.models.patch_network.dynamics.solver.links import Links, links_of
from engine.models.patch_network.dynamics.solver.starts import released_at, starting_state
from engine.models.patch_network.dynamics.solver.years import drawn_weather, years_differ
from engine.models.patch_network.solver.dispersal import dispersal_key, dispersal_of
from engine.models.patch_network.solver.rates import rates_of
from engine.models.patch_network.study.network import NetworkStudy
from engine.models.patch_network.study.patches import Patches

_STARTS = {
    "intact": "All occupied",
    "release": "From one patch",
    "survey": "From last survey",
    "intact_by_chance": "By chance: all",
    "release_by_chance": "By chance: one patch",
    "survey_by_chance": "By chance: last survey",
}
_TOLERANCE = 2e-3  # finer than a colour scale shows
_recent_links: IdentityCache[Links] = IdentityCache(1)


@dataclass(frozen=True, eq=False)
class Snapshot:
    patches: Patches
    shares: Floats  # the rows (q, p)
    draws: int | None = None  # how many random streams a chance history has used; None on the expected course

    def on(self, study: NetworkStudy) -> Floats:
        """The shares for the study's patches as they are now. A patch added since is intact and empty."""
        if study.patches.ids is self.patches.ids or study.patches.ids == self.patches.ids:
            return self.shares
        rows = [self.patches.rows.get(name, -1) for name in study.patches.ids]
        return np.ascontiguousarray(np.column_stack([self.shares, [0.0, 0.0]])[:, rows])


def begin(study: NetworkStudy, start: str, place: tuple[float, float] | None, progress: Progress) -> Frame[Snapshot]:
    if wanted := wanted_first(study, rates=True):
        raise UserError(wanted)
    rates, kind = rates_of(study), start.removesuffix("_by_chance")
    shares = starting_state(study, rates, "survey" if kind == "survey" else "largest", progress)
    if kind == "intact":
        shares[0], shares[1] = 0, rates.habitable
    elif kind == "release" and place:
        shares = released_at(rates, _nearest(study, place))
    if kind == start:
        return _frame(0.0, Snapshot(study.patches, shares))
    states = drawn_states(shares, 1, np.random.default_rng([study.risk.seed, 0]))
    return _frame(0.0, Snapshot(study.patches, shares_of(states[0]), 1))


def advance(study: NetworkStudy, frame: Frame[Snapshot], years: float, progress: Progress) -> Frame[Snapshot]:
    if not study.patches.columns.habitable.any():
        raise UserError("There are no patches left.")
    rates, draws = rates_of(study), frame.state.draws
    shares = frame.state.on(study) * rates.habitable
    if draws is None:
        shares = advanced(rates, dispersal_of(study, progress), shares, years, progress, _TOLERANCE)
        return _frame(frame.time + years, Snapshot(study.patches, shares))
    random = np.random.default_rng([study.risk.seed, draws])
    states = drawn_states(shares, 1, random)
    _play(study, states, frame.time, frame.time + years, random, progress)
    return _frame(frame.time + years, Snapshot(study.patches, shares_of(states[0]), draws + 1))


def _play(
    study: NetworkStudy, states: Floats, now: float, end: float, random: np.random.Generator, progress: Progress
) -> None:
    """Advance one history in place. A year's weather follows from its number, however the frames divide it."""
    species, links = study.parameters, _recent_links.recall(*dispersal_key(study), lambda: links_of(study, progress))
    yearly = species.timing == "yearly"
    batch = Batch(links, Patchwork(states, np.zeros_like(states), *drawn_rates(study, 1, None).rates), yearly, random)
    while now < end and batch.counts.any():
        progress.check()
        year = math.floor(now)
        stop = min(end, year + 1) if yearly or years_differ(species) else end
        weather = drawn_weather(species, np.ones(1), np.random.default_rng([study.risk.seed, year, 1]))
        if stop == year + 1:
            span = 1.0 if yearly else stop - now
            stop -= span - batch.advance(span, weather, np.empty(0), progress)[0]
        elif not yearly:
            stop = now + batch.advance(stop - now, weather._replace(emptied=np.zeros(1)), np.empty(0), progress)[0]
        now = end if stop > end - 1e-12 else stop
    if now < end:
        # A history stops with the species, but its habitat goes on turning over.
        states[:] = drawn_states(advanced(rates_of(study), links, shares_of(states[0]), end - now, progress), 1, random)


def pace(study: NetworkStudy) -> float:
    """A typical population lasts about two seconds."""
    if not study.patches.columns.habitable.any():
        return 1.0
    rates = rates_of(study)
    loss = np.average(rates.extinction + rates.destruction, weights=rates.area)
    return round_to(float(np.clip(0.5 / loss, 0.01, 1000)), 1) if loss else 1.0


def _nearest(study: NetworkStudy, place: tuple[float, float]) -> int:
    drawing = drawing_of(study.patches)
    gaps = np.hypot(drawing.x - place[0], drawing.y - place[1]) - drawing.radius
    return int(np.where(study.patches.columns.habitable, gaps, np.inf).argmin())


def _frame(time: float, snapshot: Snapshot) -> Frame[Snapshot]:
    destroyed, occupied = np.average(snapshot.shares, axis=1, weights=snapshot.patches.columns.habitat).tolist()
    readings = {"Occupied": occupied, "Destroyed": destroyed}
    return Frame(time, snapshot, readings, snapshot.shares.nbytes)


ANIMATION: Animation[NetworkStudy, Snapshot] = Animation(_STARTS, begin, advance, pace)
