"""What every study holds, whatever its model."""

from collections.abc import Mapping
from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from engine.core.arrays import Extent
from engine.core.parameters import Frozen, Parameter, Switch, declared
from engine.core.validation import require_unique
from engine.geography.georeference import Projection
from engine.study.backdrop import Backdrop
from engine.study.context import ContextLayer
from engine.study.decision import Decision
from engine.study.edits.record import Edits

FORMAT = 2
BASELINE = "Baseline"
_WORDS_ONLY = ("title", "description", "illustrative", "opens_on", "presented", "decision", "backdrop", "context")


class _Named(Frozen):
    name: str = Field(min_length=1)


class Scenario(Edits, _Named):
    """A variant of the baseline, as edits to it. With its bases in this order, the name comes first in a file."""


class Study(Frozen):
    """A model's study narrows `model`, and adds its parameters and its geometry."""

    # The keys that hold parameters: each a value, a `Frozen`, or a list of them whose entries have a `key`.
    parameter_keys: ClassVar[tuple[str, ...]] = ("parameters",)
    group_noun: ClassVar[str] = "habitats"  # what its groups of like parameters are
    # The keys, besides the parameters, in which a scenario may differ from the baseline.
    geometry_keys: ClassVar[tuple[str, ...]] = ()
    former_names: ClassVar[Mapping[str, str]] = {}  # that `--set` still takes, and the name that each stands for
    paired_key: ClassVar[str] = ""  # the list whose ids any lists of (id, id, number) name

    format: Literal[2] = 2
    model: str
    title: str = ""  # the question that the study answers
    description: str = ""
    illustrative: Switch = False  # the parameters are not measurements of a real species
    opens_on: str = ""  # the key of the page in view when the study opens
    presented: tuple[str, ...] = ()  # the names of the parameters that have sliders in presentation mode
    projection: Projection | None = None
    backdrop: Backdrop | None = None
    context: tuple[ContextLayer, ...] = ()  # the lowest first
    scenarios: tuple[Scenario, ...] = ()
    decision: Decision = Decision()

    @property
    def lies_on_a_picture(self) -> bool:
        """Its map must then let the picture show through."""
        return self.backdrop is not None or any(layer.raster and layer.shown for layer in self.context)

    def declared_parameters(self) -> tuple[Parameter, ...]:
        return declared(type(self), "parameters")

    def own_source(self, name: str) -> str:
        """Where the parameter's value came from, if the program itself found it."""
        return ""

    def made_up_behind(self, key: str) -> list[str]:
        """The names of the parameters on which a result rests, and which still have values that an import made up."""
        return []

    def correlation(self, one: str, other: str) -> float:
        """How two parameters, by name, go together when their ranges are sampled."""
        return 0.0

    def against(self, baseline: Self) -> Self:
        """As a variant of `baseline`. A model that is calibrated to the present keeps what it needs of that."""
        return self

    def corrected_from(self, old: Self) -> Self:
        """After an edit to the baseline `old`. A model may bring its ranges and sources into step."""
        return self

    @classmethod
    def variable_keys(cls) -> tuple[str, ...]:
        return (*cls.parameter_keys, *cls.geometry_keys)

    def framed(self, frame: Extent) -> Self:
        """A new study that has its place on the Earth, made ready for work within `frame`."""
        assert self.projection
        return self.changed(projection=self.projection.changed(frame=frame))

    @model_validator(mode="after")
    def _scenario_names_differ(self) -> Self:
        require_unique([BASELINE, *(scenario.name for scenario in self.scenarios)], "scenario name")
        return self

    @model_validator(mode="after")
    def _presents_its_own_parameters(self) -> Self:
        for name in self.presented:
            if name not in (parameter.name for parameter in self.declared_parameters()):
                raise ValueError(f"presented: “{name}” is not a parameter")
        return self


def same_problem(one: Study, other: Study) -> bool:
    """Whether two studies differ at most in what no solver reads."""
    keys = (key for key in type(one).model_fields if key not in _WORDS_ONLY)
    return all(getattr(one, key) is getattr(other, key) or getattr(one, key) == getattr(other, key) for key in keys)
