"""A planner's file to a runnable study. The window and the command line both come through `read_file`."""

from engine.core.errors import UserError
from engine.core.numbers import counted
from engine.core.wording import listed
from engine.formats.importers.between import added_to_open_study, with_files_beside
from engine.formats.importers.coordinates.combined import with_coordinates_apart
from engine.formats.importers.distances.conefor import is_node_file, name_node_columns
from engine.formats.importers.network.area_file import join_areas
from engine.formats.importers.network.patches import patches_from_outlines, patches_from_points, with_visits
from engine.formats.importers.network.survey_table import has_a_row_for_each_visit, year_column
from engine.formats.importers.options import ADDITIONS, NO_COLUMN, ImportOptions
from engine.formats.importers.reading import Reading
from engine.formats.importers.rows import Rows
from engine.formats.importers.sea.importing import FROM_GRID, FROM_LAYER
from engine.formats.importers.sea.reserves import land_study, locks_study, reserves_study
from engine.formats.importers.shapes.outlines import layer_outlines
from engine.formats.importers.shapes.rasters import raster_outlines
from engine.formats.readers.sources import kind_of, naming
from engine.formats.readers.table_file import read_tables
from engine.formats.readers.unread import refuse_unread_format, start_of
from engine.formats.readers.vector import joined, pick_layers, read_layers, unread_beside
from engine.geography.systems import System
from engine.geography.world.atlas import PlaneAtlas
from engine.geography.world.naming import land_name, sea_name
from engine.models.patch_network.study.network import NetworkStudy
from engine.models.reserves.fish.map.study import FishMap
from engine.study.base import Study
from engine.tables.headers import could_matter, guess_columns
from engine.tables.limits import MOST_ROWS
from engine.tables.questions import Question

_SEPARATED = {
    ",": "Its cells are separated by commas.",
    ";": "Its cells are separated by semicolons.",
    "\t": "Its cells are separated by tabs.",
    "|": "Its cells are separated by bars.",
    " ": "Its cells are separated by spaces.",
}


def read_file(reading: Reading) -> Study:
    """A new study, or `reading.into` with the file added. Raises `Question` where the user must say more.

    `reading.account` and `reading.contents` are filled on the way.
    """
    options, kind = reading.options, kind_of(reading.path)
    with naming(reading.path):
        if kind == "table":  # before any question about its role
            refuse_unread_format(reading.path, start_of(reading.path))
        if options.role in ADDITIONS:
            return added_to_open_study(reading)
        _require_options_that_fit(options, kind)
        study = {"table": _from_table, "layer": _from_layer, "raster": _from_raster}[kind](reading)
    if isinstance(study, NetworkStudy):
        study = with_files_beside(reading, study)
    if reading.into:
        return study
    if not options.fish:
        reading.log.read.append("The species' parameters are placeholders: enter your own before trusting a result.")
    # A patch landscape keeps its own record of which values are made up.
    illustrative = study.illustrative or not (options.role == "patches" or options.fish)
    title = _place(study) or reading.path.name.partition(".")[0].replace("_", " ")
    return study.changed(title=title, illustrative=illustrative)


def _place(study: Study) -> str:
    """A real place is named for where it is, since its file is only one layer of it."""
    if not (study.projection and study.projection.on_earth):
        return ""
    atlas = PlaneAtlas(System(study.projection.plane))
    if isinstance(study, NetworkStudy) and study.patches and study.patches.located:
        x, y = study.patches.columns.x, study.patches.columns.y
        return land_name(box) if (box := atlas.box_of((x.min(), y.min(), x.max(), y.max()))) else ""
    return sea_name(box) if isinstance(study, FishMap) and (box := atlas.box_of(study.sea.shape.bounds)) else ""


def _require_options_that_fit(options: ImportOptions, kind: str) -> None:
    if options.role != "patches" and (options.ground or options.barriers or options.flows):
        raise Question("Ground, barriers and flows go with patches.", "role")
    if options.areas and kind != "table":
        raise UserError("A file of areas goes with a table of positions.")
    if options.role in FROM_GRID:
        if kind == "table" or (kind == "layer" and options.role not in FROM_LAYER):
            raise Question("This needs a NetCDF file or a raster, such as a GeoTIFF.", "role")
    elif options.role != "patches" and kind != "layer":
        raise Question("Tables and rasters give patches. Reserves and land need a GIS layer of outlines.", "role")
    if options.fish and options.role == "patches":
        raise Question("A species of fish goes with reserves.", "role")
    if options.land and options.role != "reserves":
        raise Question("A file of land goes with reserves.", "role")
    if options.world_coast and options.role not in ("reserves", *FROM_GRID):
        raise Question("The coast of the world is land for reserves. A landscape shows it unasked.", "role")
    if (options.survey_file or options.covariates) and (options.role != "patches" or kind == "raster"):
        raise UserError("Surveys and covariates go with patches that have ids, from a table or a GIS layer.")
    if (options.classes or options.band) and kind != "raster":
        raise UserError("Classes and bands are picked from a raster, and this is not one. Save a raster as a GeoTIFF.")


def _from_table(reading: Reading) -> Study:
    options, log = reading.options, reading.log
    sheets = reading.sources.read(
        read_tables, reading.path, options.encoding, options.header_row, MOST_ROWS, progress=reading.progress
    )
    reading.contents.layers = {name: counted(len(sheet.rows), "row") for name, sheet in sheets.items() if name}
    if options.layers and reading.contents.layers:
        names = [name for name in sheets if name.casefold() == options.layers[0].casefold()]
    else:
        names = [name for name, sheet in sheets.items() if {"x", "y", "area"} <= guess_columns(sheet.headers).keys()]
        names = names or list(sheets)
    if len(names) != 1:
        raise Question(f"Which sheet holds the patches? The sheets are {listed(list(sheets), quoted=True)}.", "layers")
    sheet = reading.contents.sheet = with_coordinates_apart(sheets[names[0]])
    log.chosen["layers"] = names[0]
    count = counted(len(sheet.rows), "row")
    if names[0]:
        log.read.append(f"{count} from the sheet “{names[0]}”.")
    else:
        log.read.append(f"A table of {count}. {_SEPARATED.get(sheet.separator, '')}".strip())
    log.read += sheet.notes
    if unread := [name for name in sheets if name != names[0]]:
        log.unused.append(f"These sheets were not read: {listed(unread, 30, quoted=True)}.")
    rows = Rows(sheet, options, log)
    rows.omit_strays()
    rows.omit_totals()
    rows.select()
    if is_node_file(sheet) and not options.x:
        name_node_columns(rows)
    long = has_a_row_for_each_visit(rows)
    bare = not (options.x or options.area or guess_columns(sheet.headers).keys() & {"x", "y", "area"})
    if bare and (long or (reading.into and year_column(rows) is not None)):
        return _naming_the_unused(rows, with_visits(reading, rows))
    rows.read_names(repeats_are_faults=not long)
    if long:
        _keep_one_row_of_each(rows)
    if options.areas:
        join_areas(reading, rows, options.areas)
    return _naming_the_unused(rows, patches_from_points(reading, rows, None))


def _keep_one_row_of_each(rows: Rows) -> None:
    """A patch is as its last row describes it. All the rows are its surveys, unless those come from elsewhere."""
    if not (rows.options.survey_file or NO_COLUMN in rows.options.surveys):
        rows.visits = Rows(rows.sheet, rows.options, rows.log, "survey")
        rows.visits.kept = rows.kept.copy()
    last = {rows.names[index]: index for index in rows.indices.tolist()}
    rows.kept[:] = False
    rows.kept[list(last.values())] = True
    rows.log.read.append("The table has a row for each visit. A patch's position and area are those of its last row.")


def _from_layer(reading: Reading) -> Study:
    options, log = reading.options, reading.log
    reading.progress.step(0, "Reading the layer")
    layers = reading.sources.read(read_layers, reading.path, options.encoding, progress=reading.progress)
    reading.contents.layers = {name: layer.description for name, layer in layers.items()}
    names = pick_layers(layers, options.layers, (2, 0) if options.role == "patches" else (2,))
    layer = joined([layers[name] for name in names])
    reading.contents.sheet = layer.sheet
    log.chosen["layers"] = names[0] if len(names) == 1 else f"{len(names)} layers of areas"
    log.read += [f"{counted(len(layer.shapes), 'feature')} from {listed(names, quoted=True)}.", *layer.notes]
    log.unused += unread_beside(layers, names)
    for name in (name for name in layers if name not in names):
        if layers[name].dimension == 0 and name.lower().replace("point", "polygon") in map(str.lower, names):
            log.warnings.append(
                f"The layer “{name}” holds sites that are known only as points ({len(layers[name].shapes):,} in all). "
                "They have no outlines, and were left out."
            )
    rows = Rows(layer.sheet, options, log, "feature")
    rows.select()
    if options.role == "land":
        return land_study(reading, rows, layer)
    if options.role in FROM_LAYER:
        return _naming_the_unused(rows, FROM_LAYER[options.role](reading, rows, *layer_outlines(reading, rows, layer)))
    rows.read_names(repeats_are_faults=bool(options.distances))
    if layer.dimension == 0:
        return _naming_the_unused(rows, patches_from_points(reading, rows, layer))
    areas = locks_study if options.rule in ("in", "out") else reserves_study
    build = areas if options.role == "reserves" else patches_from_outlines
    return _naming_the_unused(rows, build(reading, rows, *layer_outlines(reading, rows, layer)))


def _naming_the_unused(rows: Rows, study: Study) -> Study:
    unused = rows.unused_headers()
    if telling := [header for header in unused if could_matter(header)]:
        rows.log.unused.append(
            "These columns could bear on position, area or presence, and were not used: "
            f"{listed(telling, 100, quoted=True)}."
        )
    if others := [header for header in unused if header not in telling]:
        rows.log.unused.append(f"These columns were not used: {listed(others, 30, quoted=True)}.")
    return study


def _from_raster(reading: Reading) -> Study:
    if reading.options.role in FROM_GRID:
        return FROM_GRID[reading.options.role](reading)
    if reading.options.distances or reading.options.where:
        raise UserError("A raster's patches have no ids or fields, so they take neither distances nor a filter.")
    return patches_from_outlines(reading, *raster_outlines(reading), traced=True)
