"""A patch landscape and the species that lives in it."""

from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from engine.core import units
from engine.core.arrays import Floats
from engine.core.parameters import Count, Name, Number, parameter
from engine.core.validation import require_unique
from engine.models.patch_network.study.calibration_settings import Calibration, Fitted
from engine.models.patch_network.study.flows import Flows
from engine.models.patch_network.study.generator_settings import Comparison
from engine.models.patch_network.study.ground import Area, Barrier, CoverClass, Crossing, NewCrossing, Split
from engine.models.patch_network.study.parameters import (
    Grouping,
    NetworkParameters,
    NewPatch,
    ReferencePatch,
    Restoring,
)
from engine.models.patch_network.study.patches import Candidate, Distances, Patches
from engine.models.patch_network.study.raster import GroundRaster
from engine.models.patch_network.study.simulation_settings import Noise, Outlook, Risk
from engine.models.patch_network.study.species import Species
from engine.study.base import Study

GROUND_KEYS = ("ground", "barriers", "crossings", "raster", "cover_classes")
# The results that do not rest on every placeholder.
_RESTS_ON = {"capacity": ["dispersal_distance"], "threshold": ["colonisation", "extinction"], "habitat_area": []}


class NetworkStudy(Study):
    geometry_keys = ("patches", "distances", "flows", "restored", "splits", *GROUND_KEYS)
    paired_key = "patches"

    model: Literal["patch_network"] = "patch_network"
    parameters: NetworkParameters
    patches: Patches
    distances: Distances | None = None  # in place of the map's; a pair that is not listed exchanges no colonists
    flows: Flows | None = None  # in place of any distances
    ground: tuple[Area, ...] = ()
    barriers: tuple[Barrier, ...] = ()
    crossings: tuple[Crossing, ...] = ()  # one whose barrier is gone is passed over
    splits: tuple[Split, ...] = ()
    raster: GroundRaster | None = None
    cover_classes: tuple[CoverClass, ...] = ()
    landscape_area: Number | None = parameter(
        "Area of the region",
        unit=units.KM2,
        default=None,
        gt=0,
        unset="the map's",
        help="Habitat and all else. PC and ProtConn are shares of it. Left empty, it is what the map spans.",
    )
    species: tuple[Species, ...] = ()  # those that the landscape should serve together
    survey_years: tuple[Count, ...] = ()
    # Shared by all scenarios. One that is restored, or enlarges a patch that is gone, is passed over.
    candidates: tuple[Candidate, ...] = ()
    restored: tuple[str, ...] = ()  # the ids of candidates that are already among the patches
    # The values that an import made up. A parameter that still has its value here is not the species' own.
    placeholders: dict[Literal["dispersal_distance", "colonisation", "extinction"], Number] = Field(
        default_factory=dict
    )
    made_up_resistances: dict[Name, Number] = Field(default_factory=dict)  # likewise, by the id of a class of cover
    reference_patch: ReferencePatch = ReferencePatch()
    grouping: Grouping = Grouping()
    restoring: Restoring = Restoring()
    new_patch: NewPatch = NewPatch()
    new_crossing: NewCrossing = NewCrossing()
    noise: Noise = Noise()
    risk: Risk = Risk()
    calibration: Calibration = Calibration()
    fitted: Fitted | None = None
    forecast: Outlook = Outlook()
    comparison: Comparison = Comparison()

    @property
    def on_the_map(self) -> bool:
        """Whether the exchange of colonists follows from where the patches lie."""
        return self.distances is None and self.flows is None

    @property
    def to_scale(self) -> bool:
        """Whether a scale bar on the map would mislead nobody."""
        return self.distances is None and self.patches.located

    @property
    def has_ground(self) -> bool:
        return bool(self.ground or self.barriers or self.raster)

    @property
    def has_tolls(self) -> bool:
        """Whether some but not all colonists get across somewhere, so that distances depend on m."""
        return any(0 < each.crossing < 1 for group in (self.barriers, self.crossings) for each in group)

    def is_fitted(self, name: str) -> bool:
        """Whether the parameter still has the value that the surveys gave it."""
        return bool(
            self.fitted and name in self.fitted.values and self.fitted.values[name] == getattr(self.parameters, name)
        )

    def own_source(self, name: str) -> str:
        if self.is_made_up(name):
            return "Made up: not the species' own"
        return "Fitted to the surveys" if self.is_fitted(name) else ""

    def is_made_up(self, name: str) -> bool:
        return any(key == name and getattr(self.parameters, key) == value for key, value in self.placeholders.items())

    def made_up_behind(self, key: str) -> list[str]:
        return list(filter(self.is_made_up, _RESTS_ON.get(key, self.placeholders)))

    def leaves_idle(self, path: str) -> bool:
        return self.flows is not None and path == "parameters.dispersal_distance"

    def survey_table(self) -> Floats:
        """[patch, survey]: 1 present, 0 absent, NaN not visited."""
        table = np.full((len(self.patches), len(self.survey_years)), np.nan)
        for row, patch in enumerate(self.patches):
            table[row, : len(patch.surveys)] = np.array(patch.surveys, dtype=float)
        return table

    @model_validator(mode="before")
    @classmethod
    def _flows_need_no_dispersal_distance(cls, data: Any) -> Any:
        if isinstance(data, dict) and data.get("flows") is not None and isinstance(data.get("parameters"), dict):
            return data | {"parameters": {"dispersal_distance": 1.0} | data["parameters"]}
        return data

    @model_validator(mode="after")
    def _distances_are_known(self) -> Self:
        if self.on_the_map and not self.patches.located:
            name = next(patch.id for patch in self.patches if patch.x is None)
            raise ValueError(f"the patch “{name}” has no x and y, and the study has no list of distances")
        for key, pairs in (("distances", self.distances), ("flows", self.flows)):
            if pairs is not None and not pairs.names.keys() <= self.patches.rows.keys():
                name = next(name for name in pairs.names if name not in self.patches.rows)
                raise ValueError(f"{key}: “{name}” is not the id of a patch")
        return self

    @model_validator(mode="after")
    def _has_one_account_of_dispersal(self) -> Self:
        if self.distances is not None and self.flows is not None:
            raise ValueError("flows take the place of distances, so a study cannot list both")
        if self.has_ground and not self.on_the_map:
            raise ValueError("ground and barriers change distances on the map, so not listed distances or flows")
        return self

    @model_validator(mode="after")
    def _ground_is_known(self) -> Self:
        for what, items in (("ground id", self.ground), ("barrier id", self.barriers), ("crossing id", self.crossings)):
            require_unique((item.id for item in items), what)
        require_unique((each.id for each in self.species), "species id")
        require_unique((each.id for each in self.cover_classes), "class id")
        require_unique((str(each.value) for each in self.cover_classes), "class value")
        if self.raster and (fault := self.raster.fault(self.cover_classes)):
            raise ValueError(fault)
        return self

    @model_validator(mode="after")
    def _surveys_have_years(self) -> Self:
        if list(self.survey_years) != sorted(set(self.survey_years)):
            raise ValueError("survey_years must rise from each to the next")
        if self.patches.most_surveys > len(self.survey_years):
            name = next(patch.id for patch in self.patches if len(patch.surveys) > len(self.survey_years))
            raise ValueError(f"the patch “{name}” has more surveys than there are survey_years")
        return self

    @model_validator(mode="after")
    def _candidates_are_placed(self) -> Self:
        require_unique((candidate.id for candidate in self.candidates), "candidate id")
        for candidate in self.candidates:
            if candidate.x is None and candidate.enlarges is None:
                raise ValueError(f"the candidate “{candidate.id}” needs x and y, or a patch that it enlarges")
        return self
