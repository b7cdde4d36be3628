"""Where protection pays: what closing each place would do to stock and to catch."""

from dataclasses import replace

import numpy as np

from engine.core import units
from engine.core.arrays import Floats
from engine.core.numbers import format_percent, round_to
from engine.core.parallel import parallel_map
from engine.core.progress import Progress
from engine.core.wording import listed
from engine.models.reserves.fish.display.layers import Snapshot
from engine.models.reserves.fish.map.display.scene import picture
from engine.models.reserves.fish.map.grid import site_of
from engine.models.reserves.fish.map.planning.base_map import unnamed_map
from engine.models.reserves.fish.map.study import FishMap
from engine.models.reserves.fish.solver.adjoint import closure_effects
from engine.models.reserves.fish.solver.setting import even, setting_of
from engine.presentation.chart import Chart, ColourScale, HeatMap

QUANTITIES = {"biomass": "Stock", "catch": "Catch"}
_SCALES = {
    "biomass": ColourScale("Stock gained", 0, 1, units.TONNE / units.KM2, palette="heat"),
    "catch": ColourScale("Change in catch", -1, 1, units.TONNE / units.KM2 / units.YEAR, palette="diverging"),
}
_TITLES = {"biomass": "Where protection adds fish", "catch": "Where protection adds catch"}
_CAPTIONS = {
    "biomass": "What closing a km² would add to the whole stock, through the fish that grow there and their larvae.",
    "catch": "What closing a km² would do to the whole catch. Blue places repay more than they take away.",
}
_PIXELS = 300_000
_NEXT_TO_NONE = 0.005  # of the fished habitat
_TOP = 0.98  # of the open habitat lies within the colours


class Payoff:
    """Each place is closed alone, beside the study's own reserves."""

    def __init__(self, study: FishMap, progress: Progress) -> None:
        def effects(index: int) -> dict[str, Snapshot]:
            setting = setting_of(study, index, site_of, even, progress)
            steady = setting.fishery.settle(setting.cover.take, progress, 1e-6)
            found = closure_effects(steady, progress, 1e-5)
            # As densities, so that they are drawn and added up as stocks are.
            closing = {key: getattr(found, key).closing / setting.grid.capacity for key in QUANTITIES}
            return {key: Snapshot(setting, values, steady.fishing) for key, values in closing.items()}

        self.study = study
        names = [each.name for each in study.species]
        self._species = dict(zip(names, parallel_map(effects, range(len(names))), strict=True))

    def chart(self, quantity: str, species: str = "") -> Chart:
        """For one species, or for all together."""
        values, extent, habitat = picture(self._chosen(quantity, species), "biomass", _PIXELS)
        top = round_to(sum(_top(each) for each in self._chosen(quantity, species)), 2) or 1.0
        scale = replace(_SCALES[quantity], low=_SCALES[quantity].low * top, high=top)
        image = HeatMap(np.where(values == 0, np.nan, values), extent, scale, clip=habitat)  # 0 is closed already
        return unnamed_map(self.study, _TITLES[quantity], _CAPTIONS[quantity], [image])

    def findings(self, species: str = "") -> list[str]:
        sentences, idle = [], []
        for each in self._chosen("catch", species):
            name, area = each.setting.species.name, _fished_area(each)
            if not each.density.any():
                idle.append(name)
            elif (paying := area[each.density > 0].sum()) > _NEXT_TO_NONE * area.sum():
                share = format_percent(paying / area.sum())
                sentences.append(f"{name}: a small closure would raise the catch on {share} of the fished habitat.")
            elif paying:
                sentences.append(f"{name}: a small closure would lower the catch almost anywhere.")
            else:
                sentences.append(f"{name}: a small closure would lower the catch wherever it was made.")
        if idle:
            sentences.append(f"No small closure changes a stock that has collapsed or is not fished: {listed(idle)}.")
        return sentences

    def _chosen(self, quantity: str, species: str) -> list[Snapshot]:
        return [effects[quantity] for name, effects in self._species.items() if species in ("", name)]


def _fished_area(each: Snapshot) -> Floats:
    return each.setting.grid.habitat.area * each.setting.cover.take * (each.fishing > 0)


def _top(each: Snapshot) -> float:
    if not (area := _fished_area(each)).any():
        return 0.0
    return float(np.quantile(abs(each.amount("biomass")), _TOP, weights=area, method="inverted_cdf"))
