"""The stocks through time. The study may change between frames: the fish stay where they are and carry on."""

from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import KDTree

from engine.core.progress import Progress
from engine.models.interface import Animation, Frame
from engine.models.reserves.fish.display.layers import Snapshot
from engine.models.reserves.fish.display.outputs import BIOMASS, CATCH
from engine.models.reserves.fish.solver import stepping
from engine.models.reserves.fish.solver.fishery import Steady
from engine.models.reserves.fish.solver.setting import Setting, even, setting_of
from engine.models.reserves.fish.solver.site import SiteOf
from engine.models.reserves.fish.study.base import FishStudy
from engine.models.reserves.solver.closure import REMNANT

STARTS = {"fished_down": "Fished without reserves", "unfished": "An unfished stock"}


class Running(NamedTuple):
    snapshot: Snapshot
    state: stepping.State


Moment = Mapping[str, Running]  # by the species' name


def animation(site_of: SiteOf) -> Animation[Any, Moment]:
    return Animation(STARTS, partial(_begin, site_of), partial(_advance, site_of), lambda study: time_scale(study) / 4)


def time_scale(study: FishStudy) -> float:
    """Roughly the years in which the slowest stock makes most of a change."""
    return min(max(1 / each.natural_mortality + each.maturity_age for each in study.species), 100.0)


def _begin(site_of: SiteOf, study: FishStudy, start: str, _: object, progress: Progress) -> Frame[Moment]:
    settings = [setting_of(study, index, site_of, even, progress) for index in range(len(study.species))]
    return _frame(0.0, [_running(each, _first(each, start, progress), progress) for each in settings])


def from_today(site_of: SiteOf, study: FishStudy, progress: Progress) -> Frame[Moment]:
    """The stocks as today's reserves and fishing have left them, at the moment when the scenario's begin."""
    running = []
    for index in range(len(study.species)):
        today, setting = (setting_of(each, index, site_of, even, progress) for each in (study.today(), study))
        state = _resting(today, today.fishery.settle(today.cover.take, progress))
        running.append(_running(setting, _carried(_running(today, state, progress), setting), progress))
    return _frame(0.0, running)


def _advance(
    site_of: SiteOf, study: FishStudy, frame: Frame[Moment], years: float, progress: Progress
) -> Frame[Moment]:
    running = []
    for index, species in enumerate(study.species):
        setting, before = setting_of(study, index, site_of, even, progress), frame.state.get(species.name)
        state = _carried(before, setting) if before else _first(setting, "fished_down", progress)
        state = stepping.advanced(setting.fishery, setting.cover.take, state, years, progress)
        running.append(_running(setting, state, progress))
    return _frame(frame.time + years, running)


def _first(setting: Setting, start: str, progress: Progress) -> stepping.State:
    stock = setting.fishery.stock
    if start == "unfished":
        return stepping.at_rest(stock, 0 * stock.unfished, np.ones(len(stock.unfished)))
    return _resting(setting, setting.fishery.unprotected(progress))


def _resting(setting: Setting, steady: Steady) -> stepping.State:
    stock = setting.fishery.stock
    if not steady.density.any():
        return stepping.at_rest(stock, 0 * stock.unfished, np.full(len(stock.unfished), REMNANT))
    return stepping.at_rest(stock, steady.fishing, stock.recruits(stock.supply(steady.density)))


def _carried(before: Running, setting: Setting) -> stepping.State:
    """On a new grid, each cell takes after the nearest old one."""
    old, state = before.snapshot.setting, before.state
    if old.grid is not setting.grid:
        state = state.on(KDTree(old.grid.habitat.centroid).query(setting.grid.habitat.centroid)[1])
    return state if old.species.life == setting.species.life else stepping.reweighed(setting.fishery.stock, state)


def _running(setting: Setting, state: stepping.State, progress: Progress) -> Running:
    fishing = stepping.fishing_on(setting.fishery, setting.cover.take, state.density, progress)
    return Running(Snapshot(setting, state.density, fishing), state)


def _frame(time: float, running: list[Running]) -> Frame[Moment]:
    readings = {key: sum(each.snapshot.total(key) for each in running) for key in (CATCH.key, BIOMASS.key)}
    # Four fields, and a value or so each for density, fishing, take, a cohort and the reserves' shares.
    nbytes = sum(10 * each.state.density.nbytes for each in running)
    return Frame(time, {each.snapshot.setting.species.name: each for each in running}, readings, nbytes)
