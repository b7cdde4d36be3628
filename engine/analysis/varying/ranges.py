"""Parameters that are known only to within a range."""

from engine.analysis.varying.levers import lever_named, levers, moved, require_apart
from engine.analysis.varying.sweep import usual_interval
from engine.core.errors import UserError
from engine.core.lever import Lever
from engine.core.numbers import format_number, round_to
from engine.core.validation import Invalid
from engine.study.base import Study
from engine.study.decision import Range


def limits(given: Range, lever: Lever) -> tuple[float, float]:
    if given.low is not None and given.high is not None:
        return given.low, given.high
    assert given.factor is not None
    if lever.value <= 0:
        raise UserError(f"{lever.label} is {format_number(lever.value)}, so give it two limits and not a factor.")
    return lever.value / given.factor, lever.value * given.factor


def require_allowed(study: Study, lever: Lever, *values: float) -> None:
    for value in values:
        try:
            moved(study, [lever], [value])
        except UserError as error:
            cause = error.faults[0].remark if isinstance(error, Invalid) and error.faults else error
            raise UserError(f"{lever.label} cannot be {format_number(value)}: {cause}.") from None


def with_ranges(study: Study, ranges: list[Range]) -> Study:
    """Raises `UserError` for a new range that leaves what its parameter allows. An old one can always be removed."""
    for given in ranges:
        if given not in study.decision.ranges:
            lever = lever_named(study, given.parameter)
            require_allowed(study, lever, *limits(given, lever))
            require_apart([each for other in ranges for each in levers(study) if each.name == other.parameter])
    return study.model_copy(update={"decision": study.decision.changed(ranges=ranges)})


def usual_range(lever: Lever) -> Range:
    """A first guess for the user to edit: a factor of two where that is allowed."""
    is_share = lever.maximum is not None and lever.maximum <= max(1, 2 * lever.value)
    if lever.value > 0 and not is_share and lever.value / 2 > (lever.minimum or 0):
        return Range(parameter=lever.name, factor=2)
    span = usual_interval(lever)
    low, high = (round_to((3 * lever.value + end) / 4, 3) for end in (span.low, span.high))
    return Range(parameter=lever.name, low=low, high=high)


def range_in_words(given: Range) -> str:
    if given.factor is not None:
        return f"within a factor of {format_number(given.factor)}"
    return f"{format_number(given.low)} to {format_number(given.high)}"


def limits_in_words(given: Range, lever: Lever) -> str:
    low, high = (format_number(end, 2 if given.factor else 3) for end in limits(given, lever))
    return f"{low} to {high}"


def range_notes(study: Study) -> dict[str, str]:
    """A short note, by path, for each parameter that has a range."""
    if not study.decision.ranges:
        return {}
    known, notes = {lever.name: lever for lever in levers(study)}, dict[str, str]()
    for given in study.decision.ranges:
        if lever := known.get(given.parameter):
            between = ("× " if lever.multiplies else "") + range_in_words(given)
            notes |= dict.fromkeys(lever.paths, f"×/÷ {format_number(given.factor)}" if given.factor else between)
    return notes
