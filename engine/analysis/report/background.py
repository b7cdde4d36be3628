"""What a report's results rest on: inputs, assumptions, equations and references."""

from collections.abc import Iterable, Sequence

from engine.analysis.comparing.changes import value_in_words
from engine.analysis.comparing.comparison import Answers
from engine.analysis.report.cautions import for_some, numerical_warnings
from engine.analysis.report.document import Bullets, Equations, Note, Part, Section
from engine.analysis.report.doubt import sampling_note
from engine.analysis.varying.ranges import range_notes
from engine.analysis.varying.uncertainty import Uncertainty
from engine.core.parameters import Parameter
from engine.presentation.summary import Method, fact_of
from engine.presentation.table import Column, Table
from engine.study.base import BASELINE, Study
from engine.study.decision import TOGETHER
from engine.study.scenarios import differences


def source_of(study: Study, parameter: Parameter) -> str:
    decision = study.decision
    stated = decision.source_of(parameter.name) or decision.source_of(TOGETHER + parameter.name.rpartition(".")[2])
    return study.own_source(parameter.name) or stated


def missing_source(study: Study) -> str:
    return "Illustrative" if study.illustrative else "Not stated"


def inputs(study: Study, answers: Answers) -> Section:
    variants = [answer.study for answer in answers.values()]
    used = [p for p in study.declared_parameters() if any(_is_used(p, variant) for variant in variants)]
    title = "Parameters of the baseline" if study.scenarios else "Parameters"
    owners = [p.group if p.group_is_name else "" for p in used]
    parts: list[Part] = [
        _parameters(study, owner or title, [p for p, own in zip(used, owners, strict=True) if own == owner])
        for owner in sorted(dict.fromkeys(owners), key=lambda owner: not owner)
    ]
    own = {name: differences(study, answer.study) for name, answer in answers.items()}
    if changed := [p for p in used if any(p.path in paths for paths in own.values())]:
        columns = [Column("Parameter", [p.unit.heading(p.full_label) for p in changed])]
        columns += [
            Column(name, [_cell(p, answer.study) for p in changed], digits=6)
            for name, answer in answers.items()
            if name == BASELINE or any(p.path in own[name] for p in changed)
        ]
        parts.append(Table("Parameters that scenarios change", columns))
    return Section("Appendix: inputs", parts)


def _parameters(study: Study, title: str, used: Sequence[Parameter]) -> Table:
    notes = range_notes(study)
    columns = [
        Column("Parameter", [p.label if p.group_is_name else p.full_label for p in used]),
        Column("Symbol", [p.symbol for p in used], holds="symbols"),
        Column("Value", [_cell(p, study) for p in used], digits=6),
        Column("Unit", [p.unit.symbol for p in used], holds="units"),
        Column("Range", [notes.get(p.path, "") for p in used]),
        Column("Source", [source_of(study, p) or _unsourced(study, p) for p in used]),
    ]
    return Table(title, columns)


def _unsourced(study: Study, parameter: Parameter) -> str:
    return "The program's default" if parameter.is_default(study) and not study.illustrative else missing_source(study)


def assumptions(study: Study, answers: Answers, foremost: str) -> Section:
    """Those of the scenario `foremost`, and then any that hold only for others."""
    made = {name: method.assumptions for name, method in zip(answers, _methods(answers), strict=True)}
    limits = list(made[foremost])
    for text in _once(text for own in made.values() for text in own if text not in made[foremost]):
        limits.append(for_some(text, [name for name, own in made.items() if text in own]))
    if not (study.decision.ranges or any(study.own_source(each.name) for each in study.declared_parameters())):
        limits.append("Every parameter is taken as known exactly: none was given a range.")
    return Section("Assumptions and limits", [Bullets(limits)])


def accuracy(answers: Answers, scenario: str, uncertainty: Uncertainty | None) -> Section:
    """The notes are those of one scenario."""
    answer = answers[scenario]
    said = answer.model.method(answer.study).assumptions
    notes = [fact_of(note) for note in answer.summary.notes if note not in said]
    notes += [sampling_note(uncertainty)] if uncertainty else []
    return Section("Appendix: notes on the calculation", [Bullets([*numerical_warnings(answers, scenario), *notes])])


def method(answers: Answers) -> Section:
    first, *others = _methods(answers)
    parts: list[Part] = [first.description, Equations(first.equations)]
    if extra := _once(line for other in others for line in other.equations if line not in first.equations):
        parts += [Note("Some scenarios use instead, or as well:"), Equations(extra)]
    return Section("Appendix: method", parts)


def references(answers: Answers, program: str) -> Section:
    cited = _once(text for method in _methods(answers) for text in method.citations)
    made = Note(f"Made with {program}. The study file holds all that is needed to reproduce this report.")
    return Section("References", [Bullets(cited), made])


def _is_used(parameter: Parameter, study: Study) -> bool:
    if not (_has(study, parameter) and parameter.applies_to(study)):
        return False
    return study.value_at(parameter.path) not in (None, parameter.unset)


def _has(study: Study, parameter: Parameter) -> bool:
    """A scenario may lack one of the baseline's species."""
    return any(each.path == parameter.path for each in study.declared_parameters())


def _cell(parameter: Parameter, study: Study) -> float | str | None:
    if not _has(study, parameter):
        return None
    value = study.value_at(parameter.path)
    return value if type(value) in (int, float) and not parameter.choices else value_in_words(parameter, value)


def _methods(answers: Answers) -> list[Method]:
    return [answer.model.method(answer.study) for answer in answers.values()]


def _once(texts: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(texts))
