"""A GeoJSON polygon or multipolygon, as a study stores it."""

from functools import cached_property
from typing import Any, Literal, Self

import numpy as np
import shapely
from pydantic import model_validator
from shapely.geometry import mapping, shape

from engine.parameters import Frozen


class Outline(Frozen):
    type: Literal["Polygon", "MultiPolygon"]
    coordinates: tuple[Any, ...]

    @classmethod
    def of(cls, polygon: Any) -> Self:
        """From a valid Shapely polygon or multipolygon."""
        return cls(**mapping(shapely.force_2d(polygon)))

    @cached_property
    def shape(self) -> Any:
        return shape({"type": self.type, "coordinates": self.coordinates})

    @model_validator(mode="before")
    @classmethod
    def _freeze(cls, data: Any) -> Any:
        if isinstance(data, dict) and "coordinates" in data:
            return data | {"coordinates": _nested_tuples(data["coordinates"])}
        return data

    @model_validator(mode="after")
    def _is_a_valid_area(self) -> Self:
        try:
            with np.errstate(invalid="ignore"):
                polygon = self.shape
        except (TypeError, ValueError, IndexError, shapely.errors.ShapelyError):
            raise ValueError(f"the coordinates do not form a {self.type}") from None
        if not polygon.is_valid:
            raise ValueError(f"the outline is not valid ({shapely.is_valid_reason(polygon)})")
        if not polygon.area > 0:
            raise ValueError("the outline encloses no area")
        return self

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Outline) and (self is other or self.coordinates == other.coordinates)

    def __hash__(self) -> int:
        return hash(self.shape.bounds)


def _nested_tuples(value: Any) -> Any:
    return tuple(map(_nested_tuples, value)) if isinstance(value, list | tuple) else value
