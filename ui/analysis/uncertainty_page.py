"""Ranges for the parameters, and what sampling them does to the answer."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtGui import QResizeEvent

from engine.analysis.goal import goal_of
from engine.analysis.made_up import made_up_note
from engine.analysis.result_cache import Work, sampling
from engine.analysis.varying import uncertainty_views as views
from engine.analysis.varying.uncertainty import Uncertainty
from engine.analysis.varying.uncertainty_findings import caveats, findings
from engine.models.interface import Block
from engine.presentation.summary import Output
from engine.study.decision import MOST_SAMPLES
from ui.analysis.controls import Choice, GoalChoice, count_edit
from ui.analysis.range_editor import RangeEditor
from ui.analysis.run_page import RunPage
from ui.analysis.shared import decide
from ui.session import Session
from ui.widgets.basic import button, label, row

# In less height than this, the findings would squeeze the chart, so they stand under the controls.
_ROOM_FOR_WORDS = 340
_VIEWS = {
    "answer": "The answer",
    "table": "Intervals and shares",
    "samples": "Each sample",
    "ranges": "Which range matters",
}
_DETAILS: dict[str, Callable[[Uncertainty, Output], Block]] = {
    "table": views.outcome_table,
    "samples": views.driver_chart,
    "ranges": views.ranges_table,
}


class UncertaintyPage(RunPage):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "uncertainty")
        self._view = "answer"
        self.ranges = RangeEditor(session)
        self.add_button = button("Add a range", self.ranges.add, icon="add")
        self.samples = count_edit("Samples", 4, MOST_SAMPLES, self._set_samples)
        self.seed = count_edit("Seed", 0, 99_999, lambda seed: decide(session, "Change the seed", seed=seed))
        self.seed.setToolTip("The same seed gives the same samples.")
        for source in (self.ranges, self.samples, self.seed):
            source.faulted.connect(self.show_fault)
        self.goal, self.view = GoalChoice(session), Choice("What to show", self._show_view)
        actions = row(self.add_button, None, label("Samples"), self.samples, label("Seed"), self.seed, self.run_button)
        choices = row(label("Judge on"), (self.goal, 1), label("Show"), (self.view, 1))
        choices.setContentsMargins(12, 8, 8, 0)
        self.lay_out([actions, self.ranges], 540)
        self.right.insertLayout(0, choices)

    def add_range(self, path: str) -> None:
        self.ranges.add(path)

    def work(self) -> Work[Uncertainty] | None:
        return sampling(self.session.whole) if self.session.whole.decision.ranges else None

    def blocks(self, result: Uncertainty) -> Sequence[Block]:
        goal = goal_of(self.session.whole)
        if not result.count:
            return ["Sampling…"] if self.job.running else findings(result, [goal])
        notes = made_up_note(self.session.whole, goal, [lever.name for lever in result.trials.levers])
        if self._view == "answer":
            return [*notes, *findings(result, [goal]), replace(views.interval_chart(result, goal), title="")]
        view = _DETAILS[self._view]
        return [*notes, *filter(None, [caveats(result, [goal])]), view(result, goal)]

    def invitation(self) -> str:
        if self.session.whole.decision.ranges:
            return "Press Run to try every scenario on the same samples from these ranges."
        return (
            "Is a parameter only roughly known? Add a range for it, to see how often the species persists "
            "and how often each scenario comes out best."
        )

    def refresh_controls(self) -> None:
        decision = self.session.whole.decision
        self.ranges.refresh()
        self.samples.show_value(decision.samples)
        self.seed.show_value(decision.seed)
        self.view.offer(_VIEWS.items(), self._view)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place_words()

    def _show_blocks(self, blocks: Sequence[Block]) -> None:
        super()._show_blocks(blocks)
        self._place_words()

    def _place_words(self) -> None:
        aside = bool(self.content.views) and self.height() < _ROOM_FOR_WORDS
        wanted, other = (self.left, self.right) if aside else (self.right, self.left)
        if wanted.indexOf(self.words) < 0:
            other.removeWidget(self.words)
            wanted.insertWidget(1, self.words)

    def _set_samples(self, samples: int) -> None:
        self.follows = False
        decide(self.session, "Change the number of samples", samples=samples)

    def _show_view(self, view: str) -> None:
        self._view = view
        self.refresh()
