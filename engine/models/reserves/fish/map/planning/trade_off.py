"""What more stock costs in catch: among the plans that meet the aim, and with a looser or a tighter aim."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from engine.core import units
from engine.core.errors import NotConverged
from engine.core.numbers import format_percent
from engine.core.progress import Progress
from engine.models.reserves.fish.display.outputs import BIOMASS, CATCH, STOCK
from engine.models.reserves.fish.map.planning.proposals import Proposal, Proposals
from engine.models.reserves.fish.map.planning.solver.front import Front, other_aims
from engine.models.reserves.fish.map.planning.solver.problem import Plan
from engine.models.reserves.layouts.solver.pareto import front_indices
from engine.presentation.chart import Axis, Chart, Line, Mark, Points, Rule

_CAPTION = (
    "Each dot is a plan that was solved, and stands for the long run. The line shows what a looser or a tighter aim "
    "would bring. Better plans may exist."
)


@dataclass(frozen=True, eq=False)
class Dot:
    plan: Plan
    stock: float  # of unfished, all species together
    catch: float  # its change from today's; or t a year, where nothing is caught today


@dataclass(frozen=True, eq=False)
class TradeOff:
    found: Proposals
    today: Dot
    named: list[Dot]  # as `found.plans`
    meeting: list[Dot]  # those that meet the aim, and that no other beats on both counts
    other_aims: list[Dot]

    @property
    def _relative(self) -> bool:
        return self.found.today.value(CATCH) > 0

    def chart(self) -> Chart:
        study, proviso = self.found.study, self.found.goal.proviso
        assert proviso
        marks: list[Mark] = [
            Line(*_places(self.other_aims), colour="grey", width=1.2),
            Points(*_places(self.other_aims), "Looser or tighter aim", "grey", size=6),
            Points(*_places(self.meeting), "Meets the aim", size=5),
            Points(*_places(self.named), "Suggested", "red", "square", 8),
            Points(*_places([self.today]), "Today", "ink", "diamond", 10),
        ]
        if proviso.output is CATCH and self._relative:
            marks.append(Rule("y", proviso.least - 1))
        elif proviso.output is STOCK and len(study.species) == 1:
            marks.append(Rule("x", proviso.least))
        stock = Axis(STOCK.label if len(study.species) == 1 else "All stocks, of unfished", percent=True)
        catch = Axis("Change in catch", percent=True) if self._relative else Axis(CATCH.label, units.TONNE / units.YEAR)
        return Chart("Catch against stock", marks, stock, catch, _CAPTION)

    def figures(self, dot: Dot) -> list[str]:
        catch = format_percent(dot.catch, signed=True) if self._relative else CATCH.with_unit(dot.catch)
        protected = self.found.task.protected(dot.plan)
        return [f"Protected: {format_percent(protected)}", f"Catch: {catch}", f"Stock: {format_percent(dot.stock)}"]

    def proposal(self, dot: Dot) -> Proposal:
        """One that has no name yet is laid out, but is not solved in full until it is a scenario."""
        if dot in self.named:
            return self.found.plans[self.named.index(dot)]
        name, study = self.found.task.laid_out(dot.plan)
        return Proposal(name, study, {}, np.nan, dot.plan)


def trade_off(found: Proposals, progress: Progress) -> TradeOff | None:
    """None where the search solved no fish, or found nothing to weigh."""
    problem, best, settings = found.problem, found.plans[0], found.study.plans
    if problem.is_linear or not (best.plan and best.meets):
        return None
    progress.step(0, "Weighing stock against catch")
    random, front = np.random.default_rng(settings.seed), Front(problem)
    if problem.targets and front.plans:  # any other limit is on stock or on catch, so that moving it traces the front
        with suppress(NotConverged):  # the plans that were solved by then still stand
            front.widen(settings.tries, random, progress.part(0, 0.7))
    others = other_aims(problem, best.plan, max(settings.tries // 8, 2), random, progress.part(0.7, 1))
    today, rough = found.today.value(CATCH), problem.figures(best.plan, progress).sum(axis=0)

    def dot(plan: Plan, biomass: float, catch: float) -> Dot:
        return Dot(plan, biomass * problem.worth[0], catch / today - 1 if today > 0 else catch)

    # The search's grid is corrected by its error on the best plan, which was also solved in full.
    correction = np.divide((best.value(BIOMASS), best.value(CATCH)), rough, out=np.ones(2), where=rough > 0)
    meeting = Front(problem).plans
    figures = {plan: correction * problem.figures(plan, progress).sum(axis=0) for plan in (*meeting, *others)}
    unbeaten = front_indices(np.reshape([figures[plan] for plan in meeting], (-1, 2)))
    now, *named = (dot(each.plan, each.value(BIOMASS), each.value(CATCH)) for each in (found.today, *found.plans))
    dots = {plan: dot(plan, *values) for plan, values in figures.items()} | {each.plan: each for each in named}
    line = sorted((dots[plan] for plan in others), key=lambda each: each.stock)
    return TradeOff(found, now, named, [dots[meeting[index]] for index in unbeaten], line)


def _places(dots: list[Dot]) -> tuple[list[float], list[float]]:
    return [dot.stock for dot in dots], [dot.catch for dot in dots]
