"""A parameter is declared once. Forms, validation, files, sweeps, reports and the manual read the declaration."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from types import UnionType
from typing import Annotated, Any, Literal, Self, Union, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, Strict, ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import PydanticUndefined

from engine.core import units
from engine.core.errors import UserError
from engine.core.units import Unit
from engine.core.validation import Invalid

# Strict, so that `true` or "3" in a file is an error and not a number.
Number = Annotated[float, Strict()]
Count = Annotated[int, Strict()]
Switch = Annotated[bool, Strict()]
Name = Annotated[str, Field(min_length=1, coerce_numbers_to_str=True)]  # an id, which a person may write as a number

Kind = Literal["number", "count", "switch", "choice", "other"]


class Frozen(BaseModel):
    """The base of everything that a study holds."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    def changed(self, **changes: Any) -> Self:
        """A validated copy. Raises `UserError`."""
        data = self._fields() | changes
        try:
            return self.model_validate(data)
        except ValidationError as error:
            raise Invalid.of(error, data) from None

    def value_at(self, path: str) -> Any:
        """In a list, a step of the path is an entry's `key`."""
        value: Any = self
        for name in path.split("."):
            value = value[_position(value, name)] if isinstance(value, tuple) else getattr(value, name)
        return value

    def with_values(self, values: Mapping[str, Any]) -> Self:
        """A validated copy with the values at dotted paths replaced, all at once. Raises `UserError`."""
        data = self._fields()
        for path, value in values.items():
            *owners, name = path.split(".")
            level: Any = data
            held: Any = self
            for step in owners:
                at = _position(held, step) if isinstance(held, tuple) else step
                held = held[at] if isinstance(at, int) else getattr(held, step)
                if isinstance(level[at], Frozen | tuple):
                    level[at] = level[at]._fields() if isinstance(level[at], Frozen) else list(level[at])
                level = level[at]
            level[name] = value
        return self.changed(**data)

    def leaves_idle(self, path: str) -> bool:
        """Whether something outside a parameter's own model, which `when` cannot see, leaves it without effect."""
        return False

    def _fields(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in type(self).model_fields}


def _position(entries: tuple[Any, ...], key: str) -> int:
    keys = [entry.key for entry in entries]
    if key not in keys:
        raise UserError(f"“{key}” is not one of {', '.join(keys)}")
    return keys.index(key)


@dataclass(frozen=True, eq=False)
class Parameter:
    """A declaration, as `declared` lists it. See `parameter` for the fields' meanings."""

    label: str
    help: str = ""
    symbol: str = ""
    unit: Unit = units.NONE
    typical: tuple[float, float] | None = None
    log: bool = False
    fold: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)
    when: Callable[[Any], bool] | None = None
    unset: str = ""
    path: str = ""
    group: str = ""
    group_is_name: bool = False  # so it keeps its capital
    kind: Kind = "other"
    optional: bool = False
    minimum: float | None = None
    maximum: float | None = None
    twin: str = ""  # the path of another value that its field sets too

    @property
    def name(self) -> str:
        """The name in `--set`."""
        return self.path.removeprefix("parameters.")

    @property
    def full_label(self) -> str:
        if self.group and self.group_is_name:
            return f"{self.label} ({self.group})"
        return f"{self.label} ({self.group[0].lower()}{self.group[1:]})" if self.group else self.label

    def applies_to(self, root: Frozen) -> bool:
        """False while another setting leaves this one without effect."""
        if root.leaves_idle(self.path):
            return False
        return self.when is None or self.when(self._owner(root))

    def is_estimated(self, root: Frozen) -> bool:
        """Whether its owner lists it as `estimated`: filled in by a rule of thumb."""
        return self.path.rpartition(".")[2] in getattr(self._owner(root), "estimated", ())

    def is_default(self, root: Frozen) -> bool:
        return bool(
            root.value_at(self.path) == type(self._owner(root)).model_fields[self.path.rpartition(".")[2]].default
        )

    def _owner(self, root: Frozen) -> Any:
        owner = self.path.rpartition(".")[0]
        return root.value_at(owner) if owner else root


def parameter(
    label: str,
    *,
    help: str,
    symbol: str = "",
    unit: Unit = units.NONE,
    default: Any = PydanticUndefined,
    ge: float | None = None,
    gt: float | None = None,
    le: float | None = None,
    lt: float | None = None,
    typical: tuple[float, float] | None = None,
    log: bool = False,
    fold: str = "",
    choices: Mapping[str, str] | None = None,
    when: Callable[[Any], bool] | None = None,
    unset: str = "not set",
) -> Any:
    """Declare a field of a `Frozen` model.

    `typical` is the span of its slider and of a default sweep, logarithmic with `log`. `fold` names the folded
    section of the form that holds it; without one it is always in view. `choices` labels a `Literal`'s values.
    `when`, given the model that owns the field, says whether the field has any effect. `unset` says what
    an optional field means when it is left empty.
    """
    info: Any = Field(default, ge=ge, gt=gt, le=le, lt=lt)
    minimum, maximum = (gt if ge is None else ge), (lt if le is None else le)
    info.metadata.append(
        Parameter(
            label, help, symbol, unit, typical, log, fold, choices or {}, when, unset, minimum=minimum, maximum=maximum
        )
    )
    return info


def group(label: str, *, default: Any = PydanticUndefined, fold: str = "") -> Any:
    """Declare a nested `Frozen` model of parameters. Neighbouring groups of one type share a form, in columns."""
    return parameter(label, help="", default=default, fold=fold)


@cache
def declared(owner: type[Frozen], key: str = "") -> tuple[Parameter, ...]:
    """Every parameter of `owner`, or of its field `key`, in order, with paths that start at `owner`."""
    if not key:
        return tuple(_walk(owner, "", "", ""))
    inner: Any = owner.model_fields[key].annotation
    return tuple(_walk(inner, f"{key}.", "", ""))


def _walk(owner: type[Frozen], prefix: str, group_label: str, fold: str) -> Iterator[Parameter]:
    for name, info in owner.model_fields.items():
        about = next((item for item in info.metadata if isinstance(item, Parameter)), None)
        if about is None:
            continue
        if isinstance(info.annotation, type) and issubclass(info.annotation, Frozen):
            yield from _walk(info.annotation, f"{prefix}{name}.", about.label, about.fold or fold)
        else:
            kind, optional = _kind(info)
            placed = replace(about, path=prefix + name, group=group_label, fold=about.fold or fold)
            yield replace(placed, kind="choice" if about.choices else kind, optional=optional)


def _kind(info: FieldInfo) -> tuple[Kind, bool]:
    annotation = info.annotation
    options = get_args(annotation) if get_origin(annotation) in (Union, UnionType) else (annotation,)
    types = [get_args(option)[0] if get_origin(option) is Annotated else option for option in options]
    given = [option for option in types if option is not type(None)]
    kinds: dict[Any, Kind] = {float: "number", int: "count", bool: "switch"}
    return (kinds.get(given[0], "other") if len(given) == 1 else "other"), len(given) < len(types)
