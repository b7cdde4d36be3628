"""The map: the stocks on their habitat, with land and reserves on top. Several species are added together."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
import shapely
from scipy.ndimage import distance_transform_edt

from engine.core import units
from engine.core.arrays import Booleans, Extent, Floats, Integers
from engine.core.identity_cache import IdentityCache
from engine.core.numbers import round_to
from engine.models.reserves.fish.display import layers
from engine.models.reserves.fish.display.larvae import chosen_reserves, source_label, supplied_share
from engine.models.reserves.fish.display.layers import Snapshot, settled
from engine.models.reserves.fish.display.outputs import weakest
from engine.models.reserves.fish.map.display.marks import current_marks, port_marks
from engine.models.reserves.fish.map.grid import MapGrid
from engine.models.reserves.fish.map.seabed import Seabed, seabed_of
from engine.models.reserves.fish.map.study import FishMap
from engine.models.reserves.fish.solver.budgets import port_catches
from engine.models.reserves.fish.solver.solve import FishResult, SpeciesResult
from engine.models.reserves.map.display.scene import map_chart
from engine.presentation.chart import Chart, ColourScale, HeatMap, Mark, Names, Shapes

LAYERS = layers.LAYERS | {"plan": "Habitat"}
UNITS = {"stock": units.NONE, "biomass": units.TONNE / units.KM2, "catch": units.TONNE / units.KM2 / units.YEAR}
_FEW_RESERVES = 12
_PIXELS, _MOVING_PIXELS = 600_000, 120_000

_nearest: IdentityCache[Integers] = IdentityCache(12)


def scene(study: FishMap, result: FishResult | None, layer: str, sources: Collection[str] = ()) -> Chart:
    """`sources` names the reserves whose larvae the layer "supply" shows. With none, it shows those of all."""
    if result is None or layer == "plan":
        return _chart(study, None, LAYERS["plan"], "The sea, the habitat and the reserves.", _habitat(study))
    now, pixels = settled(result), _MOVING_PIXELS if math.isnan(result[0].error) else _PIXELS
    if layer == "supply":
        image = _supply(study, weakest(result), sources, pixels)
    elif layer == "effort":
        image = _effort(weakest(result), pixels)
    else:
        image = _heat_map(study, now, layer, _top(now, layer), pixels)
    caption = layers.CAPTIONS[layer].format(weakest(result).name)
    return _chart(study, image, LAYERS[layer], caption, _open_water(study), _grid(now[0]), _port_names(study, result))


def moving_scene(study: FishMap, now: Sequence[Snapshot], result: FishResult | None, layer: str) -> Chart:
    """A moment of the animation, on the steady state's colours."""
    layer = layer if layer in UNITS else "stock"
    image = _heat_map(study, now, layer, _top(settled(result or ()), layer) or _top(now, layer), _MOVING_PIXELS)
    return _chart(study, image, LAYERS[layer], "", _open_water(study), _grid(now[0]))


def _chart(
    study: FishMap,
    image: HeatMap | None,
    title: str,
    caption: str,
    under: Sequence[Mark],
    grid: MapGrid | None = None,
    ports: Sequence[str] = (),
) -> Chart:
    chart = map_chart(study, image, title, caption, under)
    *shapes, names = chart.marks
    if isinstance(names, Names) and len(study.reserves) > _FEW_RESERVES:
        names = replace(names, share=0.03)  # more would hide thin habitat, and zooming in brings the rest
    if isinstance(names, Names) and (today := dict(study.baseline).get("reserves")):
        old, texts = {each.id for each in today}, names.texts  # new reserves are the first to be given room
        names = names.only(sorted(range(len(texts)), key=lambda row: texts[row] in old))
    return replace(chart, marks=[*shapes, *current_marks(study, grid), *port_marks(study, ports), names])


def _port_names(study: FishMap, result: FishResult) -> list[str]:
    """With what the reserves do to each one's catch."""
    if not (study.fleet.ports and study.reserves) or len(result) < len(study.species):
        return []
    catch, without = np.sum([port_catches(each, study.fleet) for each in result], axis=0)
    changes = zip(study.fleet.ports, catch.tolist(), without.tolist(), strict=True)
    return [
        f"{port.id}: catch {now / then - 1:+.0%}".replace(" -", " −") if then else port.id
        for port, now, then in changes
    ]


def _supply(study: FishMap, result: SpeciesResult, sources: Collection[str], pixels: int) -> HeatMap:
    chosen = chosen_reserves(study, sources)
    share, label = supplied_share(result, chosen), source_label(study, chosen)
    top = min(round_to(1.05 * float(share.max()), 2), 1.0) or 1.0
    return _on_habitat(result, share, ColourScale(label, 0.0, top, percent=True), pixels)


def _effort(result: SpeciesResult, pixels: int) -> HeatMap:
    fishing = result.steady.fishing
    top = round_to(1.05 * float(fishing.max()), 2) or 1.0
    return _on_habitat(result, fishing, ColourScale("Fishing rate", 0.0, top, units.PER_YEAR, palette="magma"), pixels)


def _on_habitat(result: SpeciesResult, values: Floats, scale: ColourScale, pixels: int) -> HeatMap:
    grid = _grid(settled((result,))[0])
    extent = grid.seabed.shape.bounds
    return HeatMap(values[_cells(grid, extent, _shape(extent, pixels))], extent, scale, clip=grid.seabed.shape)


def _shape(extent: Extent, pixels: int) -> tuple[int, int]:
    left, bottom, right, top = extent
    side = math.sqrt((right - left) * (top - bottom) / pixels)
    return math.ceil((top - bottom) / side), math.ceil((right - left) / side)


def picture(now: Sequence[Snapshot], layer: str, pixels: int = _PIXELS) -> tuple[Floats, Extent, Any]:
    """[row from the bottom, column], its extent, and the habitat. Pixels off the habitat take the nearest value."""
    grids = [_grid(each) for each in now]
    habitat = _together(tuple(dict.fromkeys(grid.seabed for grid in grids)))
    extent, shape = habitat.bounds, _shape(habitat.bounds, pixels)

    def summed(quantity: str) -> Floats:
        parts = []
        for each, grid in zip(now, grids, strict=True):
            part = each.amount(quantity)[_cells(grid, extent, shape)]
            # A trace is left, so that a pixel off every habitat still has a share of unfished.
            parts.append(part if grid.seabed.shape is habitat else part * (near(grid.seabed, extent, shape) + 1e-9))
        return sum(parts[1:], parts[0])

    return (summed(layer) / summed("unfished") if layer == "stock" else summed(layer)), extent, habitat


@lru_cache(maxsize=12)
def near(seabed: Seabed, extent: Extent, shape: tuple[int, int]) -> Booleans:
    """The pixels that touch the habitat."""
    from rasterio.features import rasterize
    from rasterio.transform import Affine

    left, bottom, right, top = extent
    transform = Affine((right - left) / shape[1], 0, left, 0, (top - bottom) / shape[0], bottom)
    return rasterize([seabed.shape], shape, transform=transform, all_touched=True) > 0


def _grid(snapshot: Snapshot) -> MapGrid:
    assert isinstance(snapshot.setting.grid, MapGrid)
    return snapshot.setting.grid


@lru_cache(maxsize=4)
def _together(seabeds: tuple[Seabed, ...]) -> Any:
    return seabeds[0].shape if len(seabeds) == 1 else shapely.union_all([seabed.shape for seabed in seabeds])


def _cells(grid: MapGrid, extent: Extent, shape: tuple[int, int]) -> Integers:
    """The cell of habitat that is nearest to each pixel."""

    def work() -> Integers:
        low, high = np.reshape(extent, (2, 2))
        places = ((grid.habitat.centroid - low) / (high - low))[:, ::-1] * shape
        cells, by_size = np.full(shape, -1), np.argsort(grid.habitat.area)
        cells[tuple(np.clip(places.astype(int), 0, np.subtract(shape, 1))[by_size].T)] = by_size
        return cells[tuple(distance_transform_edt(cells < 0, return_distances=False, return_indices=True))]

    return _nearest.recall((grid,), (extent, shape), work)


def _top(now: Sequence[Snapshot], layer: str) -> float:
    if layer == "stock":
        return 1.0
    return round_to(1.02 * sum(float(each.amount(layer).max()) for each in now), 2)


def _heat_map(study: FishMap, now: Sequence[Snapshot], layer: str, top: float, pixels: int) -> HeatMap:
    values, extent, habitat = picture(now, layer, pixels)
    scale = ColourScale(
        LAYERS[layer], 0.0, top or 1.0, UNITS[layer], layer == "stock", "magma" if layer == "catch" else "viridis"
    )
    return HeatMap(values, extent, scale, opacity=0.75 if study.lies_on_a_picture else 1.0, clip=habitat)


def _open_water(study: FishMap) -> list[Shapes]:
    return [] if study.lies_on_a_picture else [Shapes([study.sea.shape], colour="sea")]


def _habitat(study: FishMap) -> list[Shapes]:
    if study.water.is_empty:
        return []
    seabeds = dict.fromkeys(seabed_of(study, each) for each in study.species if each.habitat)
    grades = [grade for seabed in seabeds for grade in seabed.grades]
    if all(grade.quality == 1 for grade in grades):
        return [Shapes([grade.shape for grade in grades], "Habitat", "sky", opacity=0.5)] if grades else []
    qualities, scale = [grade.quality for grade in grades], ColourScale("Habitat quality", 0.0, 1.0)
    return [Shapes([grade.shape for grade in grades], "", "sky", qualities, scale, opacity=0.7)]
