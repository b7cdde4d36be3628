"""Patches from rows with positions or outlines, and the study that holds them."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely

from engine.core.arrays import Floats
from engine.core.errors import UserError
from engine.core.numbers import counted, format_number
from engine.core.wording import listed
from engine.formats.importers.coordinates.columns import position_columns
from engine.formats.importers.coordinates.placing import Placement, check_reach
from engine.formats.importers.coordinates.positions import Positions, point_positions, table_positions
from engine.formats.importers.distances.conefor import is_node_file
from engine.formats.importers.distances.links import read_links
from engine.formats.importers.network.areas import column_areas, reject_areas
from engine.formats.importers.network.parts import split_distant_parts
from engine.formats.importers.network.survey_table import (
    account_for_covariates,
    covariate_columns,
    read_visits,
    visits_in_file,
)
from engine.formats.importers.network.surveys import Surveys, read_surveys, repeat_visits
from engine.formats.importers.reading import Reading
from engine.formats.importers.rows import Rows
from engine.formats.importers.shapes.outlines import count_overlaps_once, too_small
from engine.formats.readers.vector import Layer
from engine.geography.layout import lay_out
from engine.geography.outline import Outline
from engine.models.patch_network.study.network import NetworkStudy
from engine.models.patch_network.study.patches import Patch
from engine.models.patch_network.study.placeholders import first_filled
from engine.registry import model_for
from engine.tables.headers import candidates
from engine.tables.questions import Question

# In a layer that Refugia wrote, this field says whether a shape is the patch's outline or only a disc of its area.
DRAWN_AS = "drawn_as"
LAID_OUT = (
    "The files give no positions, so the map is a diagram laid out from the distances. The model uses the distances."
)


def patches_from_points(reading: Reading, rows: Rows, layer: Layer | None) -> NetworkStudy:
    """From a table, or from a layer of points."""
    columns = None if layer else position_columns(reading, rows)
    if not (layer or columns or reading.options.distances):
        if is_node_file(rows.sheet):
            raise Question("This looks like a Conefor node file. Which file holds its distances?", "distances")
        raise Question(
            f"Which columns hold the positions? The columns are {listed(rows.sheet.headers, 30, quoted=True)}. "
            "If there are none, a file of distances will do.",
            "x",
            "y",
            "distances",
        )
    column, areas = column_areas(rows)
    positions = None
    if layer:
        positions = point_positions(reading, rows, layer)
    elif columns:
        positions = table_positions(reading, rows, columns, areas)
    reject_areas(rows, column, areas)
    return _study(reading, rows, areas, positions, None)


def patches_from_outlines(
    reading: Reading, rows: Rows, outlines: Any, placement: Placement, *, traced: bool = False
) -> NetworkStudy:
    """Outlines that were `traced` from a raster cannot overlap, and are cropped already."""
    own = DRAWN_AS in rows.sheet.headers and "area_km2" in rows.sheet.headers
    from_column = own or rows.column("area", guess=False) is not None
    if not (traced or own):
        outlines = split_distant_parts(reading, rows, outlines)
    if not (from_column or traced):
        count_overlaps_once(reading, rows, outlines)
    x, y, _, _ = shapely.bounds(shapely.centroid(outlines)).T
    if placement.region and not traced:
        rows.omit(~shapely.intersects_xy(placement.region, x, y), "with the centre outside the study area")
    if from_column:
        column, areas = column_areas(rows)
        reject_areas(rows, column, areas)
    else:
        areas = shapely.area(outlines)
        reading.log.read.append("Areas and centres measured from the outlines.")
    if own:
        rows.used.add(rows.sheet.headers.index(DRAWN_AS))
        outlines[np.array(rows.sheet.texts(rows.sheet.headers.index(DRAWN_AS))) == "disc"] = None
    return _study(reading, rows, areas, (x, y, placement), outlines)


def _extras(rows: Rows) -> dict[str, Floats]:
    """Quality changes the results, so it is taken only on request or from Refugia's own export."""
    extras = {}
    for option, guess in (("cost", True), ("quality", DRAWN_AS in rows.sheet.headers)):
        column = rows.column(option, guess=guess)
        if column is None:
            continue
        values, header = rows.numbers(column), rows.sheet.headers[column]
        if option == "quality":
            rows.reject_cells(
                ~((values >= 0) & (values <= 1e6)), column, "its quality, “{}”, is not a number of 0 or more"
            )
            rows.log.read.append(f"Quality from “{header}”.")
            if barren := int(((values == 0) & rows.kept).sum()):
                rows.log.read.append(f"A patch of quality 0 stays on the map, but is no habitat ({barren:,} here).")
        else:
            values = values * rows.shares
            rows.log.read.append(f"Cost from “{header}”.")
            if unknown := int((~(values >= 0) & rows.kept).sum()):
                rows.log.read.append(f"“{header}” gives no cost for {counted(unknown, 'patch', 'patches')}.")
        extras[option] = values
    if not rows.options.quality and "quality" not in extras and (unused := candidates(rows.sheet.headers, "quality")):
        rows.log.offers.append("quality")
        rows.log.warnings.append(
            f"“{rows.sheet.headers[unused[0]]}” was not used. To weight the areas by it, choose it as the quality."
        )
    return extras


def _study(reading: Reading, rows: Rows, areas: Floats, positions: Positions | None, outlines: Any) -> NetworkStudy:
    options, log, into = reading.options, reading.log, reading.into
    base: NetworkStudy = into if isinstance(into, NetworkStudy) else model_for("patch_network").blank()
    if base.patches and (base.distances is not None or options.distances):
        raise UserError("Patches with a list of distances cannot be joined to other patches. Make a new study.")
    if base.patches and base.flows is not None and not options.flows:
        log.warnings.append("The study's flows do not name the new patches, so no colonists leave or reach them.")
    rows.omit(areas < options.min_area, too_small(options.min_area))
    extras = _extras(rows)
    rows.settle()
    kept, names, surveys = rows.indices, rows.final_names(base.patches.ids), Surveys()
    if not (options.survey_file or rows.visits):
        surveys = read_surveys(rows)
    changes: dict[str, Any] = {}
    if options.distances:
        places = np.array([positions[0][kept], positions[1][kept]]) if positions else None
        first, second, km = read_links(reading, options.distances, rows, places)
        changes["distances"] = [(names[i], names[j], d) for i, j, d in zip(first, second, km.tolist(), strict=True)]
    if positions:
        x, y, changes["projection"] = positions[0][kept], positions[1][kept], positions[2].projection
        check_reach(reading, positions[2].plane, x, y)
        if outlines is None:
            log.warnings += _doubts(rows, x, y)
    else:
        x, y = lay_out(first, second, km, np.sqrt(areas[kept] / np.pi), reading.progress).T
        log.read.append(LAID_OUT)
    numbers = {"x": x, "y": y, "area": areas[kept]} | {option: values[kept] for option, values in extras.items()}
    patches = _patches(reading, names, numbers, None if outlines is None else outlines[kept], surveys)
    patches, years = _with_records(reading, rows, patches, surveys.years)
    if lived_in := [patch.id for patch in patches if not patch.quality and 1 in patch.surveys]:
        log.warnings.append(
            f"Patches of quality 0 are no habitat, but the species was found in: {listed(lived_in, quoted=True)}."
        )
    habitat = format_number(sum(patch.area for patch in patches if patch.quality), 6)
    log.headline = f"{counted(len(kept), 'patch', 'patches')}, {habitat} km² of habitat"
    if not (positions or base.description):
        changes["description"] = LAID_OUT
    return first_filled(base, base.changed(**changes, **_merged(base, patches, years)))


def _with_records(
    reading: Reading, rows: Rows, patches: list[Patch], years: tuple[int, ...]
) -> tuple[list[Patch], tuple[int, ...]]:
    """With their covariates, and the surveys that are not among their own columns; and the years of all."""
    kept, path = rows.indices.tolist(), reading.options.survey_file
    if not rows.visits and (columns := covariate_columns(rows)):
        values = ({name: float(each[at]) for name, each in columns.items() if not np.isnan(each[at])} for at in kept)
        patches = [patch.changed(covariates=own or None) for patch, own in zip(patches, values, strict=True)]
    ids = [name or str(index + 1) for index, name in enumerate(rows.names)]
    known, names = set(ids), [ids[index] for index in kept]
    if path or rows.visits:
        if len(set(names)) < len(names):
            raise Question("Surveys are joined to the patches by name, but some patches share theirs.", "id")
        if rows.visits:
            rows.visits.used = rows.used
            visits = read_visits(reading, rows.visits, known, set(names))
        elif path:
            visits = visits_in_file(reading, path, known, set(names))
        years = tuple(sorted(visits.years))
        patches = [visits.added_to(patch, name, (), years) for patch, name in zip(patches, names, strict=True)]
    account_for_covariates(reading)
    return patches, years


def with_visits(reading: Reading, rows: Rows) -> NetworkStudy:
    """The open study, with a table that holds only surveys."""
    study = reading.into
    if not (isinstance(study, NetworkStudy) and study.patches):
        raise UserError(
            "This table has surveys, but no positions. Import it into the open study that has the patches. Or import "
            "the file of the patches, with this one as its survey file (--surveys FILE)."
        )
    ids = set(study.patches.ids)
    visits = read_visits(reading, rows, ids, ids)
    account_for_covariates(reading)
    years = tuple(sorted({*study.survey_years, *visits.years}))
    patches = [visits.added_to(patch, patch.id, study.survey_years, years) for patch in study.patches]
    reading.log.headline = f"{counted(len(visits.years), 'survey')} of {counted(len(visits.found), 'patch', 'patches')}"
    return study.changed(patches=patches, survey_years=years)


def _doubts(rows: Rows, x: Floats, y: Floats) -> Iterator[str]:
    """Positions that are possible, but more often a slip."""
    if twins := len(x) - len(np.unique(x + 1j * y)):
        yield f"Some patches have the very position of another ({twins:,} in all)."
    away = np.hypot(x - np.median(x), y - np.median(y))
    if len(x) > 2 and away.max() > 50 * np.quantile(away, 0.9, method="lower") > 0:
        place = rows.place(rows.indices[away.argmax()])
        yield f"{place} lies {format_number(away.max(), 2)} km from the others. Check its position."


def _patches(
    reading: Reading, names: list[str], numbers: dict[str, Floats], outlines: Any, surveys: Surveys
) -> list[Patch]:
    patches = []
    for at, values in enumerate(np.column_stack(list(numbers.values())).tolist()):
        if at % 100 == 0:
            reading.progress.step(at / len(names), "Making patches")
        fields: dict[str, Any] = dict(zip(numbers, values, strict=True))
        if not fields.get("cost", 0) >= 0:
            del fields["cost"]
        if outlines is not None and outlines[at] is not None:
            fields["outline"] = Outline.of(outlines[at])
        if surveys.years:
            found = surveys.found[at]
            fields["surveys"] = tuple(max(found.get(year, ()), default=None) for year in surveys.years)
            fields["repeat_visits"] = repeat_visits(found)
        patches.append(Patch(id=names[at], **fields))
    return patches


def _merged(base: NetworkStudy, added: list[Patch], years: tuple[int, ...]) -> dict[str, Any]:
    """The study's patches and the new ones, with the surveys of both lined up by year."""
    every_year = tuple(sorted({*base.survey_years, *years}))

    def lined_up(patches: Sequence[Patch], own_years: tuple[int, ...]) -> Sequence[Patch]:
        if own_years == every_year[: len(own_years)]:
            return patches
        records = (dict(zip(own_years, patch.surveys, strict=False)) for patch in patches)
        return [
            patch.changed(surveys=tuple(map(seen.get, every_year)))
            for patch, seen in zip(patches, records, strict=True)
        ]

    return {
        "patches": (*lined_up(base.patches, base.survey_years), *lined_up(added, years)),
        "survey_years": every_year,
    }
