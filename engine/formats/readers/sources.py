"""Which kind of file it is, and its contents, kept so that a changed option does not read it again."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal, TypeVar

from engine.core.errors import UserError
from engine.core.progress import Progress
from engine.formats.readers.netcdf import is_netcdf
from engine.formats.readers.raster import is_raster
from engine.formats.readers.staging import main_file
from engine.formats.readers.unread import start_of

Kind = Literal["table", "layer", "raster"]

T = TypeVar("T")


def kind_of(path: Path) -> Kind:
    start = start_of(path)
    if main_file(path, start):
        return "layer"
    return "raster" if is_netcdf(path) or is_raster(path, start) else "table"


class Sources:
    """Remembers the last reading of each file. Safe to share between threads."""

    def __init__(self) -> None:
        self._last: dict[tuple[Any, Path], tuple[tuple[Any, ...], Any]] = {}
        self._lock = threading.Lock()

    def read(self, reader: Callable[..., T], path: Path, *settings: Any, progress: Progress) -> T:
        with self._lock:
            progress.check()
            if (reader, path) not in self._last or self._last[reader, path][0] != settings:
                self._last[reader, path] = settings, reader(path, *settings, progress)
            return self._last[reader, path][1]


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Make errors say that they are about `path`, unless they name a file already."""
    try:
        yield
    except UserError as error:
        if not hasattr(error, "path"):
            vars(error)["path"] = path
        raise


def file_of(error: UserError) -> Path | None:
    return vars(error).get("path")
