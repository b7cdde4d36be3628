from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtWidgets import QWidget


@dataclass(frozen=True)
class Page:
    """Something under the canvas. Pages that share a `tab` become its sub-pages."""

    key: str
    tab: str
    title: str
    make: Callable[[], QWidget]  # called when the page first comes into view
    applies: Callable[[Any], bool] = lambda _: True  # given the study
