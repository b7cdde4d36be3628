"""The answer beside those of other models: one stage, the other interface rules, and the stage table."""

from collections.abc import Mapping, Sequence

import numpy as np

from engine.errors import UserError
from engine.model import Block
from engine.numbers import format_number
from engine.parameters import declared
from engine.presentation.chart import Axis, Chart, Line, Mark, Points, Rule
from engine.presentation.summary import Output
from engine.presentation.table import Column, Table
from engine.progress import Progress
from engine.stages.habitat import INTERFACES
from engine.stages.spread.exhibits.curves import ALL_MATURATION, exact_speeds
from engine.stages.spread.exhibits.speed import SPEED_AXIS
from engine.stages.spread.landscape import BAD, GOOD, Landscape
from engine.stages.spread.life_cycle import one_stage, table_landscape, table_stages
from engine.stages.spread.result import GROWTH, HOMOGENEOUS, HOSTILE, MATRIX, PERIODIC, SPEED, SpreadResult
from engine.stages.spread.study import SpreadStudy, StageRates
from engine.stages.spread.uniform import habitat_alone, homogenised


def classical(study: SpreadStudy, result: SpreadResult, progress: Progress) -> list[Block]:
    parameters = study.parameters
    single = SpreadResult.on(one_stage(parameters))
    smooth = SpreadResult.on(one_stage(parameters.changed(interface="continuous")))
    mover = "adults" if parameters.good.adult_diffusion else "juveniles"
    table = _side_by_side(
        "Beside the classical answers",
        {"Two stages": result, "One stage": single, "One, no jump": smooth},
        (SPEED, HOMOGENEOUS, PERIODIC, MATRIX, HOSTILE),
        f"One stage grows by births less adult deaths, and moves as {mover} do. That is Maciel and Lutscher's model, "
        "and with no jump Shigesada's. It has Fisher's speed without gaps, and Skellam's size with lethal edges.",
    )
    rates = (parameters.good.maturation or 1.0) * np.geomspace(0.1, 1000, 80)
    marks: list[Mark] = [
        Line(rates, exact_speeds(ALL_MATURATION.landscapes(parameters, rates), progress), "Two stages"),
        Rule("y", single.exact.speed, "One stage", "orange"),
        Points([parameters.good.maturation], [result.exact.speed], colour="ink"),
    ]
    meets = parameters.good.adult_diffusion and parameters.bad.maturation
    caption = "The two agree when juveniles mature at once." if meets else ""
    axis = Axis("Maturation in good habitat, with bad in proportion", "/yr", log=True)
    return [table, Chart("What the juvenile stage changes", marks, axis, SPEED_AXIS, caption)]


def edge_rules(study: SpreadStudy, _: SpreadResult, progress: Progress) -> list[Block]:
    results = {}
    for rule, label in INTERFACES.items():
        progress.check()
        results[label] = SpreadResult.on(Landscape.of(study.parameters.changed(interface=rule)))
    caption = (
        f"This study uses “{INTERFACES[study.parameters.interface]}”. "
        "If the columns differ much, it is worth finding out how the animals behave at an edge."
    )
    return [_side_by_side("Under each rule for edges", results, (GROWTH, SPEED, PERIODIC, MATRIX), caption)]


def stage_speeds(study: SpreadStudy) -> str:
    """What the stage table gives, in words."""
    try:
        landscape = table_landscape(study)
    except UserError as error:
        return str(error)
    averaged, unbroken = homogenised(landscape), habitat_alone(landscape, GOOD).front().speed
    speed, growth = averaged.front().speed, format_number(averaged.growth_rate)
    lead = f"spreads at {format_number(speed)} km a year" if speed else "does not spread"
    ending = f"spreads at {format_number(unbroken)} km a year" if unbroken else "does not spread"
    sustained = " Even the bad habitat sustains it." if habitat_alone(landscape, BAD).growth_rate > 0 else ""
    return (
        f"With the habitats averaged, this life cycle {lead} (growth rate {growth} a year). "
        f"Without gaps it {ending}.{sustained}"
    )


def stage_table(study: SpreadStudy, _: SpreadResult, progress: Progress) -> list[Block]:
    stages = table_stages(study)
    rows = [(stage, habitat) for stage in stages for habitat in ("good", "bad")]
    columns = [Column("Stage", [stage.name for stage, _ in rows]), Column("Habitat", [habitat for _, habitat in rows])]
    for about in declared(StageRates):
        numbers = [stage.value_at(f"{habitat}.{about.path}") for stage, habitat in rows]
        columns.append(Column(about.label, numbers, about.unit))
    columns.append(Column("Preference", [stage.preference for stage, _ in rows]))
    return [stage_speeds(study), Table("Life cycle", columns, "Averaging holds only where stretches are short.")]


def _side_by_side(title: str, results: Mapping[str, SpreadResult], outputs: Sequence[Output], caption: str) -> Table:
    columns = [Column("Figure", [f"{output.label} ({output.unit})" for output in outputs])]
    columns += [Column(label, [result.figures[output.key] for output in outputs]) for label, result in results.items()]
    return Table(title, columns, caption)
