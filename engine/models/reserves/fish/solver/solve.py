"""The steady state of every species, on grids that are refined until the figures stop changing."""

import math
from dataclasses import dataclass, replace
from functools import partial
from itertools import count

from engine.core.parallel import parallel_map
from engine.core.progress import Progress
from engine.models.reserves.fish.solver.fishery import Steady
from engine.models.reserves.fish.solver.setting import GridOf, Setting, even, setting_of
from engine.models.reserves.fish.solver.site import SiteOf
from engine.models.reserves.fish.study.base import FishStudy
from engine.models.reserves.solver.outcome import log_ratio
from engine.models.reserves.study.protection import Protection

# Halving the cells at least halves an error, and at best quarters it, so a change is 1 to 3 times what remains.
_CHANGE_OVER_ERROR = 2.0
_SMALL = 0.01  # a figure under this share of its natural scale is judged against that share
_GROWTH = 3.0  # of a grid from one level to the next
_CHEAP = 20_000  # cells
_STRICTER = 3.0


@dataclass(frozen=True, eq=False)
class SpeciesResult:
    """In tonnes and years. An undefined figure is NaN."""

    setting: Setting
    steady: Steady
    unprotected: Steady
    reproduction_number: float
    error: float = math.nan  # the estimated relative error of the least certain figure, but for that one
    reproduction_error: float = math.nan

    @property
    def name(self) -> str:
        return self.setting.species.name

    @property
    def biomass(self) -> float:
        return self.setting.unfished_density * self.steady.biomass

    @property
    def unfished_biomass(self) -> float:
        stock = self.setting.fishery.stock
        return self.setting.unfished_density * stock.total(stock.unfished)

    @property
    def catch(self) -> float:
        return self.setting.unfished_density * self.steady.catch

    @property
    def catch_without_reserves(self) -> float:
        return self.setting.unfished_density * self.unprotected.catch

    @property
    def log_ratio(self) -> float:
        total, inside, density = self.setting.fishery.stock.total, self.setting.cover.inside, self.steady.density
        return log_ratio(total(inside * density), total(inside), total((1 - inside) * density), total(1 - inside))

    @property
    def habitat(self) -> float:
        """km², or km of coast."""
        return float(self.setting.grid.habitat.area.sum())

    @property
    def protected_share(self) -> float:
        """Of the habitat."""
        return self.protection.full

    @property
    def protection(self) -> Protection:
        cover = self.setting.cover
        return Protection.of(cover.shares @ self.setting.grid.habitat.area, cover.takes, self.habitat)


FishResult = tuple[SpeciesResult, ...]


def solve(site_of: SiteOf, study: FishStudy, progress: Progress, *, slack: float = 1.0) -> FishResult:
    """`slack` multiplies the error that is accepted."""
    return tuple(parallel_map(partial(_refined, site_of, study, slack, progress), range(len(study.species))))


def quick(site_of: SiteOf, study: FishStudy, progress: Progress) -> FishResult:
    """On grids that a dragged reserve does not change, and without the reproduction number."""

    def rough(index: int) -> SpeciesResult:
        setting = setting_of(study, index, site_of, even, progress)
        steady = setting.fishery.settle(setting.cover.take, progress, 1e-5)
        return SpeciesResult(setting, steady, setting.fishery.unprotected(progress), math.nan)

    return tuple(parallel_map(rough, range(len(study.species))))


def solve_on(site_of: SiteOf, study: FishStudy, index: int, grid_of: GridOf, progress: Progress) -> SpeciesResult:
    setting = setting_of(study, index, site_of, grid_of, progress)
    steady = setting.fishery.settle(setting.cover.take, progress, 1e-7)
    number = steady.reproduction_number(progress, setting.site.tolerance / 10)
    return SpeciesResult(setting, steady, setting.fishery.unprotected(progress), number)


def fitted(level: int) -> GridOf:
    return lambda site: site.fitted_grid(level)


def _refined(site_of: SiteOf, study: FishStudy, slack: float, progress: Progress, index: int) -> SpeciesResult:
    result, before = solve_on(site_of, study, index, fitted(0), progress), 0.0
    site = result.setting.site
    for level in count(1):
        finer = solve_on(site_of, study, index, fitted(level), progress)
        error = _change(result, finer) / _CHANGE_OVER_ERROR
        renewal_error = _relative(result.reproduction_number, finer.reproduction_number, _SMALL) / _CHANGE_OVER_ERROR
        before = 0.0 if _surely_lost(result, finer) else before
        # Two grids can agree by chance, so an error is not trusted to fall much faster than the scheme allows.
        result, before = replace(finer, error=max(error, before / 6), reproduction_error=renewal_error), error
        cells = len(finer.setting.grid)
        # More is asked while it is cheap. The best single reserve sets the reproduction number, so on a large map
        # that would call for fine cells everywhere.
        worst = _STRICTER * max(result.error, renewal_error) if slack * cells < _CHEAP else result.error
        if worst <= slack * site.tolerance or _GROWTH * cells > site.most_cells:
            break
    return result


def _surely_lost(coarse: SpeciesResult, fine: SpeciesResult) -> bool:
    """Both collapse, by a margin that no finer grid would close."""
    numbers = coarse.reproduction_number, fine.reproduction_number
    return not (coarse.biomass or fine.biomass) and numbers[1] + 2 * (numbers[1] - numbers[0]) < 1


def _change(coarse: SpeciesResult, fine: SpeciesResult) -> float:
    stock = _SMALL * fine.unfished_biomass
    catch = stock * fine.setting.species.natural_mortality
    least = {"biomass": stock, "catch": catch, "catch_without_reserves": catch, "log_ratio": 1.0}
    return max(_relative(getattr(coarse, name), getattr(fine, name), floor) for name, floor in least.items())


def _relative(old: float, new: float, least: float) -> float:
    return abs(new - old) / max(abs(new), least) if math.isfinite(new - old) else 0.0
