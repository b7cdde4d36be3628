"""The distances between the patches, from a list of pairs or a matrix."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from engine.core.arrays import Floats, Integers
from engine.core.numbers import format_number
from engine.core.units import LENGTH_UNITS
from engine.core.wording import listed
from engine.formats.importers.distances.columns import distance_column, end_columns
from engine.formats.importers.distances.matrix import as_pairs
from engine.formats.importers.reading import Reading
from engine.formats.importers.rows import Rows, name_from
from engine.formats.importers.unit_column import amounts_by_row
from engine.formats.readers.sources import naming
from engine.formats.readers.table_file import read_tables
from engine.tables.cells import cell_text
from engine.tables.headers import candidates, names_degrees, names_other_unit, unit_in
from engine.tables.limits import MOST_DISTANCES
from engine.tables.questions import Question
from engine.tables.sheet import Sheet

Links = tuple[Integers, Integers, Floats]  # each pair once: two positions among the kept rows, and km

_LONGEST = 1e9  # km; far more than the 999999 that some files give for no link
_IMPLAUSIBLE = 100  # times longer or shorter than on the map: more than any detour or width of patch explains


def read_links(reading: Reading, path: Path, nodes: Rows, places: Floats | None) -> Links:
    """`places` has the kept patches' x and y in km, if they have positions."""
    log = reading.log
    with naming(path):
        sheet = _sheet(reading, path)
        names = _ids(nodes, sheet)
        matrix = None if reading.options.distance_column else as_pairs(sheet, names)
        rows = Rows(matrix.pairs if matrix else sheet, replace(reading.options, where=()), log, "distance")
        rows.select()
        if matrix:
            ends, column = (0, 1), 2
        else:
            reading.contents.distance_headers = sheet.headers
            ends = end_columns(rows, set(names))
            column = distance_column(rows, ends)
        lengths = _in_km(reading, rows, column, sheet.unit_in_remarks("dist", LENGTH_UNITS), places is not None)
        rows.reject_cells(np.isnan(lengths), column)
        rows.reject_cells(lengths < 0, column, "the distance “{}” is negative")
        rows.reject_cells(lengths > _LONGEST, column, "the distance “{}” is too long to be one")
        first, second = np.sort([_ends(rows, end, names, nodes) for end in ends], axis=0)
        rows.omit(first < 0, "leading to a patch that was left out")
        rows.kept &= first != second
        _keep_each_pair_once(rows, first * len(nodes.kept) + second, lengths)
        rows.settle()
        first, second, km = first[rows.kept], second[rows.kept], lengths[rows.kept]
        if places is not None:
            _compare_with_map(
                reading, km, np.hypot(*(places[:, first] - places[:, second])), rows.sheet.headers[column]
            )
    count = int(nodes.kept.sum())
    log.read.append(
        f"Distances from {path.name}. Pairs given: {len(km):,} of "
        f"{count * (count - 1) // 2:,}. A pair that is not given exchanges no colonists."
    )
    if not matrix and sheet.has_header:
        log.read.append(
            "Distances are those in “{2}”, between “{0}” and “{1}”.".format(
                *(sheet.headers[i] for i in (*ends, column))
            )
        )
    if not matrix and (unused := rows.unused_headers()):
        log.unused.append(f"These columns of {path.name} were not used: {listed(unused, 30, quoted=True)}.")
    if matrix and matrix.unused:
        log.unused.append(f"These columns of {path.name} were not used: {listed(matrix.unused, 30, quoted=True)}.")
    if matrix and matrix.by_order:
        log.warnings.append("The matrix names no patches, so its rows were taken to be in the order of the patches.")
    if km.max() <= 1 and rows.numbers(column)[rows.kept].max() <= 1:
        log.warnings.append("No distance exceeds 1. If they are probabilities or links, they cannot be used.")
    elif matrix and (zeros := int((km == 0).sum())):
        log.warnings.append(f"A distance of 0 joins patches that touch ({zeros:,} here). For no link, leave it blank.")
    return first, second, km


def _sheet(reading: Reading, path: Path) -> Sheet:
    options = reading.options
    sheets = reading.sources.read(read_tables, path, options.encoding, None, MOST_DISTANCES, progress=reading.progress)
    name = max(sheets, key=lambda name: ("cost" not in name.lower(), "dist" in name.lower()))
    if len(sheets) > 1:
        others = listed([other for other in sheets if other != name], quoted=True)
        reading.log.warnings.append(f"Distances are from the sheet “{name}”. These sheets were not read: {others}.")
    return sheets[name]


def _ids(nodes: Rows, distances: Sheet) -> list[str]:
    """What the distances call the patches: their names, or else a column of ids beside the names."""
    names = [name or str(index + 1) for index, name in enumerate(nodes.names)]
    written = {name_from(cell_text(cell)) for _, cells in distances.as_written[:200] for cell in cells}
    for column in candidates(nodes.sheet.headers, "id") if written.isdisjoint(names) else ():
        ids = [name_from(text) for text in nodes.sheet.texts(column)]
        if len(set(ids) - {""}) == len(ids) and len(written.intersection(ids)) > 1:
            nodes.used.add(column)
            nodes.log.read.append(f"Distances were matched to the patches by “{nodes.sheet.headers[column]}”.")
            return ids
    return names


def _in_km(reading: Reading, rows: Rows, column: int, remarked: str, has_positions: bool) -> Floats:
    """The unit of length that the user gave is that of the positions first, so the file's own unit comes before it."""
    options, header = reading.options, rows.sheet.headers[column]
    stated, is_other = unit_in(header, LENGTH_UNITS), names_other_unit(header) or names_degrees(header)
    if is_other and not options.distance_unit:
        raise Question(
            f"“{header}” seems not to be in metres, kilometres, feet or miles. Convert it to one of those. "
            "If it is in one already, which?",
            "distance_unit",
        )
    unit = options.distance_unit or stated or remarked or options.length_unit
    values = rows.numbers(column)
    if (lengths := amounts_by_row(rows, column, values, LENGTH_UNITS, unit)) is not None:
        return lengths
    if not unit:
        option = "distance_unit" if has_positions else "length_unit"
        raise Question(f"In which unit are the distances, such as {rows.sheet.texts(column)[0]}?", option)
    label = LENGTH_UNITS[unit].label
    if stated not in ("", unit) or is_other:
        reading.log.warnings.append(f"Distances were read in {label}, though their header is “{header}”.")
    elif not stated and remarked not in ("", unit):
        reading.log.warnings.append(f"Distances were read in {label}, though a note in the file gives another unit.")
    elif not has_positions and not options.distance_unit and options.length_unit not in ("", unit):
        reading.log.warnings.append(f"Distances were read in {label}, as the file says, and not in the unit given.")
    reading.log.chosen["distance_unit" if has_positions or unit != options.length_unit else "length_unit"] = label
    reading.log.read.append(f"The distances are in {label}.")
    return LENGTH_UNITS[unit].to_stored(values)


def _compare_with_map(reading: Reading, km: Floats, straight: Floats, header: str) -> None:
    apart = (straight > 0) & (km > 0)
    ratio = float(np.median(km[apart] / straight[apart])) if apart.any() else 1.0
    if 1 / _IMPLAUSIBLE < ratio < _IMPLAUSIBLE:
        return
    doubt = f"The distances are about {format_number(ratio, 2)} times those between the patches' positions."
    if not (reading.options.distance_unit or unit_in(header, LENGTH_UNITS)):
        raise Question(f"{doubt} In which unit are the distances?", "distance_unit")
    reading.log.warnings.append(f"{doubt} Check the units.")


def _ends(rows: Rows, column: int, names: list[str], nodes: Rows) -> Integers:
    """Positions among the kept nodes; −1 for a node that was left out."""
    positions = dict.fromkeys(names, -1) | {names[index]: at for at, index in enumerate(nodes.indices)}
    ends = np.array([positions.get(name_from(text), -2) for text in rows.sheet.texts(column)])
    rows.reject_cells(ends == -2, column, "the id “{}” is not among the patches")
    return ends


def _keep_each_pair_once(rows: Rows, pairs: Integers, lengths: Floats) -> None:
    indices, earliest = rows.indices, np.arange(len(pairs))
    _, firsts, groups = np.unique(pairs[indices], return_index=True, return_inverse=True)
    earliest[indices] = indices[firsts][groups]
    numbers = rows.sheet.row_numbers
    rows.reject(
        ~np.isclose(lengths, lengths[earliest], rtol=1e-6, atol=0),
        lambda index: f"row {numbers[earliest[index]]} gives the same pair another distance",
    )
    rows.kept &= earliest == np.arange(len(pairs))
