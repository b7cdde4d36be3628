"""Any result against one or two parameters. The sweep that was last run is saved with the study."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from engine.analysis.goal import goal_of, output_named
from engine.analysis.made_up import made_up_note, marked
from engine.analysis.result_cache import Work, sweeping
from engine.analysis.varying.levers import lever_named, levers, require_apart
from engine.analysis.varying.ranges import require_allowed
from engine.analysis.varying.sweep import SweepResult, usual_interval
from engine.analysis.varying.sweep_charts import sweep_chart
from engine.core.errors import UserError
from engine.core.lever import Lever
from engine.models.interface import Block
from engine.study.base import BASELINE
from engine.study.decision import MOST_STEPS, Interval, Sweep
from ui.analysis.controls import Choice, Limits, count_edit, lever_entries
from ui.analysis.run_page import RunPage
from ui.analysis.shared import decide
from ui.session import Session
from ui.widgets.basic import commit_typing, label, row


class SweepPage(RunPage):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "sweep")
        self._saved: Sweep | None = None
        usable = [lever for lever in levers(session.whole) if lever.active]
        self._draft = Sweep(x=usual_interval(usable[0]))
        self.output = Choice("Result to show", lambda key: self._restyle(output=key))
        self.x_axis = _AxisRow("First parameter", self, lambda interval: self._change(x=interval))
        self.y_axis = _AxisRow("Second parameter", self, lambda interval: self._change(y=interval), optional=True)
        self.steps = count_edit("Steps", 3, MOST_STEPS, lambda steps: self._change(steps=steps))
        self.steps.faulted.connect(self.show_fault)
        self.curves = QCheckBox("As curves")
        self.curves.clicked.connect(lambda checked: self._restyle(curves=checked))
        grid = QGridLayout()
        grid.setSpacing(5)
        grid.setColumnStretch(1, 1)
        lines: dict[str, list[QWidget]] = {
            "Show": [self.output],
            "against": self.x_axis.widgets,
            "and": self.y_axis.widgets,
        }
        for line, (word, widgets) in enumerate(lines.items()):
            for place, widget in enumerate([label(word), *widgets]):
                grid.addWidget(widget, line, place)
        grid.addWidget(label("Steps"), 3, 0)
        grid.addLayout(row(self.steps, self.curves, None, self.run_button, spacing=10), 3, 1, 1, 3)
        self.lay_out([grid], 470)

    def choose(self, path: str, twin: str = "") -> None:
        """Sweep the parameter at `path`, with any `twin` that its field sets too."""
        self.refresh_controls()
        if lever := next(
            (lever for lever in levers(self.session.study) if {*lever.paths} == {path, twin or path}), None
        ):
            self._change(x=usual_interval(lever), y=None)
            self.run()

    def run(self) -> None:
        commit_typing()
        decide(self.session, "Set up a sweep", sweep=self._settings())
        super().run()

    def work(self) -> Work[SweepResult]:
        return sweeping(self.session.whole, self._settings())

    def blocks(self, result: SweepResult) -> Sequence[Block]:
        output = output_named(self.session.model, self._output_key())
        notes = made_up_note(self.session.whole, output, [lever.name for lever in result.trials.levers])
        return [*notes, marked(sweep_chart(result, output, curves=self._draft.curves), notes)]

    def invitation(self) -> str:
        return (
            "Choose a result and a parameter, and press Run to see a curve for each scenario. "
            "A second parameter gives a heat map, for the scenario in view."
        )

    def refresh_controls(self) -> None:
        if (saved := self.session.whole.decision.sweep) != self._saved:
            self._saved, self._draft = saved, saved or self._draft
        known = levers(self.session.study)
        self.output.offer(((output.key, output.label) for output in self.session.model.outputs), self._output_key())
        self.x_axis.show_interval(self._draft.x, known)
        self.y_axis.show_interval(self._draft.y, known)
        self.steps.show_value(self._draft.steps)
        self.curves.setChecked(self._draft.curves)
        self.curves.setVisible(self._draft.y is not None)

    def _output_key(self) -> str:
        return self._draft.output or goal_of(self.session.whole).key

    def _settings(self) -> Sweep:
        scenario = self.session.scenario
        return self._draft.changed(scenario=scenario if self._draft.y and scenario != BASELINE else "")

    def _change(self, **changes: Any) -> None:
        draft = self._draft.changed(**changes)
        names = [axis.parameter for axis in (draft.x, draft.y) if axis]
        require_apart([lever for name in names for lever in levers(self.session.study) if lever.name == name])
        # Another parameter or a finer grid may take far longer than the last sweep did.
        self._draft, self.follows = draft, False
        self.show_fault("")
        self.refresh()

    def _restyle(self, **changes: Any) -> None:
        """Every result is kept at every point, so this needs no new run."""
        self._draft = self._draft.changed(**changes)
        if self._saved:
            self._saved = self._saved.changed(**changes)
            decide(self.session, "Change the sweep's chart", sweep=self._saved)
        self.refresh()


class _AxisRow:
    def __init__(
        self, name: str, page: SweepPage, apply: Callable[[Interval | None], None], *, optional: bool = False
    ) -> None:
        self._page, self._apply, self._optional = page, apply, optional
        self._interval: Interval | None = None
        self.parameter = Choice(name, self._chosen)
        self.limits = Limits(name, self._limited)
        self.limits.faulted.connect(page.show_fault)
        self.log = QCheckBox("Log")
        self.log.setAccessibleName(f"{name}, logarithmic scale")
        self.log.clicked.connect(self._rescaled)
        self.widgets: list[QWidget] = [self.parameter, self.limits, self.log]

    def show_interval(self, interval: Interval | None, known: list[Lever]) -> None:
        self._interval, name = interval, interval.parameter if interval else ""
        self.parameter.offer([("", "nothing else")] * self._optional + lever_entries(known, name), name)
        self.limits.setVisible(interval is not None)
        self.log.setVisible(interval is not None)
        if interval:
            unit = next((lever.scale.symbol for lever in known if lever.name == name), "")
            self.limits.show_values(interval.low, interval.high, unit)
            self.log.setChecked(interval.log)
            self.log.setEnabled(interval.low > 0)

    def _chosen(self, name: str) -> None:
        try:
            self._apply(usual_interval(lever_named(self._page.session.study, name)) if name else None)
        except UserError as error:
            self._page.refresh_controls()
            self._page.show_fault(str(error))

    def _limited(self, low: float, high: float) -> None:
        assert self._interval
        study = self._page.session.study
        require_allowed(study, lever_named(study, self._interval.parameter), low, high)
        self._apply(self._interval.changed(low=low, high=high, log=self._interval.log and low > 0))

    def _rescaled(self, log: bool) -> None:
        assert self._interval
        self._apply(self._interval.changed(log=log))
