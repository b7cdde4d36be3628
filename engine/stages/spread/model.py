"""Patch size and spread, as the window, command line and reports see it."""

from engine.model import Exhibit, Model
from engine.progress import Progress
from engine.stages.spread.exhibits import comparisons, curves, influence, size, speed, stages
from engine.stages.spread.method import method
from engine.stages.spread.result import GROWTH, OUTPUTS, SpreadResult, measure, solve, values
from engine.stages.spread.scene import LAYERS, scene
from engine.stages.spread.simulation.animation import ANIMATION
from engine.stages.spread.study import SpreadStudy, blank
from engine.stages.spread.verdict import summarise

EXHIBITS: tuple[Exhibit[SpreadStudy, SpreadResult], ...] = (
    Exhibit("boundary", "Size", "Critical sizes", size.persistence),
    Exhibit("speeds", "Speed", "Speeds of spread", speed.speeds),
    Exhibit("invasion", "Speed", "Simulated invasion", speed.simulated),
    Exhibit("elasticities", "What matters", "Elasticities", influence.elasticities),
    Exhibit("sensitivities", "What matters", "Sensitivities", influence.sensitivities),
    Exhibit("influence", "What matters", "Elasticities on this landscape", influence.on_this_landscape),
    Exhibit(
        "size_by_rates",
        "Curves",
        "Size by vital rates",
        curves.SizeCurves([curves.REPRODUCTION, curves.MATURATION, curves.BAD_MORTALITY]),
    ),
    Exhibit(
        "size_by_landscape",
        "Curves",
        "Size by gaps and edges",
        curves.SizeCurves([curves.BAD_LENGTH, curves.PREFERENCE]),
    ),
    Exhibit(
        "speed_by_lengths", "Curves", "Speed by lengths", curves.SpeedCurves([curves.GOOD_LENGTH, curves.BAD_LENGTH])
    ),
    Exhibit(
        "speed_by_traits",
        "Curves",
        "Speed by traits",
        curves.SpeedCurves([curves.ADULT_MOVEMENT, curves.PREFERENCE, curves.ALL_MATURATION]),
    ),
    Exhibit("one_stage", "Models", "One-stage models", comparisons.classical),
    Exhibit("edge_rules", "Models", "Rules for edges", comparisons.edge_rules),
    Exhibit("stages", "Models", "Stage table", stages.stage_table, applies=lambda study: bool(study.stages)),
)


def _warm_up() -> None:
    study = blank()
    result = solve(study, Progress())
    result.landscape.profile()
    size.persistence(study, result, Progress())
    ANIMATION.advance(study, ANIMATION.begin(study, "hostile", None), 0.01, Progress())


MODEL = Model(
    study_type=SpreadStudy,
    blank=blank,
    solve=solve,
    values=values,
    summarise=summarise,
    layers=LAYERS,
    scene=scene,
    method=method,
    outputs=OUTPUTS,
    measure=measure,
    persists_above=(GROWTH.key, 0.0),
    exhibits=EXHIBITS,
    animation=ANIMATION,
    warm_up=_warm_up,
)
