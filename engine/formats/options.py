"""What the user says about a file. Whatever is left empty is worked out from the file, or asked."""

from dataclasses import dataclass
from pathlib import Path

from engine.presentation.chart import Extent

NO_COLUMN = "none"
ROLES = {"patches": "Habitat patches", "reserves": "Reserves", "land": "Land"}


@dataclass(frozen=True)
class ImportOptions:
    role: str = "patches"
    layers: tuple[str, ...] = ()  # or a workbook's sheet
    where: tuple[str, ...] = ()  # conditions such as "Type=SMR"
    # Columns, by header or number, or `NO_COLUMN`.
    id: str = ""
    x: str = ""
    y: str = ""
    area: str = ""
    cost: str = ""
    quality: str = ""
    surveys: tuple[str, ...] = ()
    length_unit: str = ""
    area_unit: str = ""
    crs: str = ""  # or "local", for coordinates with no place on the Earth
    distances: Path | None = None
    land: Path | None = None
    classes: str = ""  # such as "41-43,90"
    min_area: float = 0.0  # km²
    crop: Extent | None = None  # in degrees, or in the file's own coordinates if they are local
    encoding: str = ""
    decimal: str = ""
    header_row: int | None = None
    skip_invalid: bool = False
