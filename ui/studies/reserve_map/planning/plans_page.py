"""The user's aim, and the plans that meet it. The chosen plan is shown on the canvas."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtWidgets import QCheckBox, QMenu, QPushButton, QTableView

from engine.analysis.varying.levers import moved
from engine.analysis.varying.uncertainty import sample_points
from engine.core.errors import UserError
from engine.core.numbers import format_percent
from engine.core.parameters import declared
from engine.core.progress import Progress
from engine.models.interface import Block
from engine.models.reserves.fish.display.outputs import PROTECTED, measures
from engine.models.reserves.fish.map.planning import display
from engine.models.reserves.fish.map.planning.aims import AIMS, aim_of
from engine.models.reserves.fish.map.planning.model import PLANS
from engine.models.reserves.fish.map.planning.proposals import Proposal, Proposals, find_plans
from engine.models.reserves.fish.map.planning.robustness import SAMPLES, Robustness, robustness
from engine.models.reserves.fish.map.planning.trade_off import TradeOff, trade_off
from engine.models.reserves.fish.map.study import FishMap
from engine.study.base import BASELINE, same_problem
from engine.study.scenarios import resolve, resolve_all, scenario_names, unused_name, with_scenario
from ui.analysis.controls import Choice
from ui.analysis.shared import decide
from ui.forms.form import Form
from ui.jobs import Job
from ui.session import Session
from ui.studies.reserve_map.planning.map_page import MapPage
from ui.studies.reserve_map.planning.trade_off_view import TradeOffView
from ui.style.text import tooltip
from ui.widgets.basic import button, column, commit_typing, label, panel, row, scrolling, set_dimmed, set_shown
from ui.widgets.progress import JobProgress
from ui.widgets.table import TableView

_OUTDATED = "The study or the aim has changed since this search. Press Run to search again."
_NO_RANGES = "To see how they hold up, give the species ranges under “How sure is it?”."


class Outcome(NamedTuple):
    """What the search has so far."""

    found: Proposals
    blocks: list[Block]
    held: Robustness | None = None
    weighed: TradeOff | None = None


class PlansPage(MapPage):
    """A search stays valid while the scenario in which it was run is unchanged, so its plans can be tried in turn."""

    def __init__(self, session: Session, marxan: QMenu) -> None:
        super().__init__()
        self._session, self._scenario = session, ""
        self._searched: FishMap | None = None
        self.found: Proposals | None = None
        self._refusal = False  # the message says why the last search failed
        self._previewing = False  # until the user turns to a scenario or edits it
        self.job = Job(self)
        self.job.partial.connect(self._found_more)
        self.job.finished.connect(self._found_more)
        self.job.failed.connect(self._failed)
        self.aim = Choice("Aim", lambda key: decide(session, "Change the aim", goal=key))
        self.message, self.table = label(PLANS.invitation, wrap=True), TableView()
        self.table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.table.clicked.connect(self._show_plan)
        self.table.selectionModel().selectionChanged.connect(self._plan_picked)
        self.often = QCheckBox("Show how often each place was chosen")
        self.often.clicked.connect(self._preview)
        self.weigh, self.curve = QCheckBox("Plot catch against stock"), TradeOffView()
        self.weigh.clicked.connect(self._switch_view)
        self.curve.picked.connect(self._show_plan)
        self.curve.picker.taken.connect(self._make_scenario)
        self._take = button("Make it a scenario", self._make_scenario)
        files = QPushButton(marxan.title())
        files.setMenu(marxan)
        self._amounts, self._edges, settings = self._forms()
        forms = column(self.aim, *self._amounts.values(), self._edges, settings, None, margins=(2, 0, 8, 0))
        run = row((button("Run", self.run, icon="play", primary=True), 1), files, margins=(2, 0, 8, 0))
        side = panel(column(run, (scrolling(panel(forms)), 1)))
        side.setFixedWidth(275)
        self._choices = panel(row(self._take, self.weigh, self.often, None, spacing=12))
        self._results = panel(column((self.table, 1), (self.curve, 1), spacing=4))
        self._rest = panel(column(None))
        progress = JobProgress(self.job, "Searching…")
        # The choices come last, so that they stay put when the bar goes.
        results = column(self.message, (self._results, 1), (self._rest, 1), progress, self._choices, spacing=4)
        row(side, (results, 1), on=self, margins=(8, 6, 10, 4), spacing=8)
        session.study_changed.connect(self._study_changed)
        session.answer_changed.connect(self._invite)

    @property
    def up_to_date(self) -> bool:
        whole = self._session.whole
        if self._searched is None or self._scenario not in scenario_names(whole):
            return False
        study = resolve(whole, self._scenario)
        return same_problem(study, self._searched) and _asked(study) == _asked(self._searched)

    @property
    def chosen(self) -> Proposal | None:
        if self.weigh.isChecked():
            return self.curve.proposal
        return self._in_the_table

    @property
    def _in_the_table(self) -> Proposal | None:
        rows = self.table.selected_rows()
        return self.found.plans[self.table.source.order[rows[0]]] if self.found and rows else None

    def run(self) -> None:
        commit_typing()
        session = self._session
        decide(session, "Choose the aim", goal=aim_of(session.study).key)
        self._searched, self._scenario, self.found = session.study, session.scenario, None
        self._previewing = True
        self.often.setChecked(False)
        self.weigh.setChecked(False)
        self.curve.show_trade_off(None)
        self.message.setText("")
        self.job.start(partial(_search, session.study))
        self.follow()

    def follow(self) -> None:
        study, found, fresh = self._session.study, self.found, self.up_to_date
        aim = aim_of(study)
        self.aim.offer([(each.key, each.label) for each in AIMS], aim.key)
        for path, form in self._amounts.items():
            set_shown(form, path == aim.amount)
        set_shown(self._edges, bool(study.planning_units))
        if self._searched and not fresh:
            self.job.cancel()
            self.message.setText(_OUTDATED)
        elif self.weigh.isChecked():
            self.message.setText(self.curve.description)
        elif found:
            hint = [_NO_RANGES] * (not study.decision.ranges and bool(found.plans[0].plan))
            self.message.setText(" ".join([*display.findings(found), *hint]))
        self._invite()
        set_shown(self._results, found is not None)
        set_shown(self._choices, found is not None)
        set_shown(self._rest, found is None)
        set_shown(self.table, not self.weigh.isChecked())
        set_shown(self.curve, self.weigh.isChecked())
        set_dimmed(self.table, not fresh)
        self.curve.set_dimmed(not fresh)
        set_shown(self.weigh, not (found and found.problem.is_linear))
        self.weigh.setEnabled(self.curve.trade_off is not None)
        self._take.setEnabled(fresh and self.chosen is not None)
        self.often.setEnabled(fresh and found is not None and found.chosen is not None)
        if not (found and fresh and self._previewing and self.in_view):
            awaiting = self.in_view and study.planning_units and not fresh and self._session.scenario == BASELINE
            self.show_map(display.units_chart(study) if awaiting else None)
        elif self.often.isChecked():
            self.show_map(display.chosen_chart(found))
        else:
            self.show_map(display.plan_chart(found, self.chosen) if self.chosen else None)

    def _invite(self) -> None:
        if not (self._searched or self._refusal):
            answer, sentences = self._session.answer, [PLANS.invitation]
            if answer and (share := measures(answer.result)[PROTECTED.key]):
                sentences.insert(0, f"The reserves now protect {format_percent(share)} of the habitat.")
            self.message.setText(" ".join(sentences))

    def _forms(self) -> tuple[dict[str, Form], Form, Form]:
        def form(paths: Sequence[str]) -> Form:
            parameters = [
                replace(each, fold="") if each.path in amounts else each for each in known if each.path in paths
            ]
            return Form(self._session, parameters, compact=True)

        known = [each for key in ("targets", "decision", "plans") for each in declared(FishMap, key)]
        amounts = list(dict.fromkeys(aim.amount for aim in AIMS))
        others = [each.path for each in declared(FishMap, "plans") if each.path != "plans.edges"]
        return {path: form([path]) for path in amounts}, form(["plans.edges"]), form(others)

    def _study_changed(self) -> None:
        self._previewing, self._refusal = self.found is None, False
        self.often.setChecked(False)
        self.follow()

    def _plan_picked(self) -> None:
        if self.table.hasFocus():  # by keyboard, and not by a new result
            self._show_plan()

    def _show_plan(self) -> None:
        self.often.setChecked(False)
        self._preview()

    def _switch_view(self) -> None:
        self.curve.pick_named(self._in_the_table)
        self._show_plan()

    def _preview(self) -> None:
        self._previewing = True
        self.follow()

    def _found_more(self, outcome: Outcome) -> None:
        found, picked = outcome.found, self.chosen if self.table.hasFocus() or not self._previewing else None
        self.table.clearSelection()
        self.found, table = found, display.plan_table(found, outcome.held)
        self.table.show_table(table)
        self.table.setToolTip(tooltip(table.caption))
        place = found.plans.index(picked) if picked in found.plans else 0
        self.table.selectRow(self.table.source.order.tolist().index(place))
        self.curve.show_trade_off(outcome.weighed)
        # A report that is asked for before the search ends has the plans that were found by then.
        self._session.remember_exhibit(PLANS.key, found.study, outcome.blocks, self._scenario)
        self.follow()

    def _failed(self, message: str) -> None:
        self._searched, self.found, self._refusal = None, None, True
        self.weigh.setChecked(False)
        self.message.setText(message)
        self.follow()

    def _make_scenario(self) -> None:
        session, plan = self._session, self.chosen
        if not (plan and self.up_to_date):
            return
        variants = resolve_all(session.whole).items()
        if existing := next((name for name, other in variants if same_problem(other, plan.study)), None):
            session.show_scenario(existing)
        else:
            name = unused_name(session.whole, plan.name)
            session.edit_whole(with_scenario(session.whole, name, plan.study), "Add suggested plan", show=name)


def _asked(study: FishMap) -> tuple[Any, ...]:
    return aim_of(study).goal(study), study.decision.ranges


def _outcome(found: Proposals, held: Robustness | None = None, weighed: TradeOff | None = None) -> Outcome:
    return Outcome(found, display.plan_blocks(found, held, weighed), held, weighed)


def _search(study: FishMap, progress: Progress) -> Outcome:
    found, held = find_plans(study, progress.converting(_outcome)), None
    progress.partial(_outcome(found))
    if study.decision.ranges:
        levers, points = sample_points(study, SAMPLES)
        samples: list[Any] = []
        for point in points.tolist():
            with suppress(UserError):
                samples.append(moved(study, levers, point))
        held = robustness(found, samples, progress)._replace(tried=SAMPLES)
        progress.partial(_outcome(found, held))
    return _outcome(found, held, trade_off(found, progress))
