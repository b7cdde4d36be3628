"""The search for layouts: a front of yield against stock, from which a click makes a scenario."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from engine.core.numbers import format_percent
from engine.core.parameters import declared
from engine.core.progress import Progress
from engine.models.interface import Block
from engine.models.reserves.layouts.suggestions import Layout, Search, Suggestions
from engine.study.base import BASELINE
from engine.study.scenarios import resolve, resolve_all, scenario_names, unused_name, with_scenario
from ui.charts.view import ChartView
from ui.forms.form import Form
from ui.jobs import Job
from ui.session import Session
from ui.studies.reserves.dot_picker import DotPicker
from ui.widgets.basic import ShortLabel, button, column, commit_typing, label, panel, row, scrolling
from ui.widgets.progress import JobProgress

_OUTDATED = "The study has changed since this search. Press Run to search again."


class LayoutsPage(QWidget):
    """A search stays valid while only reserves that it did not keep change, so the user's points follow their edits."""

    def __init__(self, session: Session, search: Search) -> None:
        super().__init__()
        self._session, self._search = session, search
        self._searched: Any = None  # the study that `_tried` belongs to
        self._scenario = ""  # and its name
        self._tried: Sequence[Layout] = ()
        self._own: Sequence[Layout] = ()
        self._complete = False
        self.job, self._own_job = Job(self), Job(self)
        self.job.partial.connect(self._tried_more)
        self.job.finished.connect(self._finished)
        self.job.failed.connect(self._failed)
        self._own_job.finished.connect(self._own_arrived)
        self.front, self.preview = ChartView(), ChartView()
        self.front.setAccessibleName("Yield against stock. Arrows choose a layout, and Enter makes it a scenario")
        self.preview.setAccessibleName("The chosen layout")
        self.tool = DotPicker(self)
        self.tool.pointed.connect(self._describe)
        self.tool.taken.connect(self._take)
        self.front.set_tool(self.tool)
        self.message = label(search.invitation, wrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.message.setContentsMargins(0, 4, 0, 0)
        self._name, self._figures = ShortLabel("", "strong"), ShortLabel("", "muted")
        self._take_button = button("Make it a scenario", self._take)
        self._chosen = panel(column(self._name, self._figures, (self.preview, 1), self._take_button, spacing=3))
        self._chosen.setFixedWidth(300)
        form = Form(session, declared(session.study.__class__, "layouts"), compact=True)
        side = scrolling(
            panel(column(button("Run", self.run, icon="play", primary=True), form, None, margins=(2, 4, 8, 0)))
        )
        side.setFixedWidth(235)
        middle = column((self.front, 1), self.message, JobProgress(self.job, "Searching…"), spacing=2)
        row(side, (middle, 1), self._chosen, on=self, margins=(8, 4, 10, 4), spacing=8)
        session.study_changed.connect(self._follow)
        self._show()

    @property
    def up_to_date(self) -> bool:
        session, search = self._session, self._search
        if self._searched is None or self._scenario not in scenario_names(session.whole):
            return False
        same_kept = search.kept(resolve(session.whole, self._scenario)) == search.kept(self._searched)
        return same_kept and search.same_question(self._searched, session.study)

    def run(self) -> None:
        commit_typing()
        self._searched, self._tried, self._own, self._complete = self._session.study, (), (), False
        self._scenario = self._session.scenario
        self.job.start(partial(self._search.run, self._searched))
        self._follow()

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def _follow(self) -> None:
        session = self._session
        if not self.up_to_date:
            self.job.cancel()
            self._own_job.cancel()
        elif self.isVisible():
            finished = self._tried if self._complete else ()
            self._own_job.start(partial(_own, self._search, session.study, session.whole, finished))
        self._show()

    def _tried_more(self, tried: Sequence[Layout]) -> None:
        self._tried = tried
        self._show()

    def _finished(self, tried: Sequence[Layout]) -> None:
        self._tried, self._complete, self.tool.chosen = tried, True, None
        self._follow()

    def _failed(self, message: str) -> None:
        self._searched, self._tried = None, ()
        self._show()
        self.message.setText(message)

    def _own_arrived(self, arrived: tuple[Any, Sequence[Layout], Sequence[Block]]) -> None:
        study, self._own, blocks = arrived
        if blocks:
            self._session.remember_exhibit("layouts", study, blocks)
        self._show()

    def _show(self) -> None:
        found = self.found = Suggestions(self._tried, self._own, self._search.note, self._search.outputs)
        self.tool.row, self.tool.tiers = found.best, ([*found.best, *found.own], found.tried)
        self.front.setVisible(bool(found.tried))
        if found.tried:
            self.front.show_chart(found.chart())
            self.front.set_dimmed(not self.up_to_date)
            self.message.setText(f"{found.remark} Click one to edit it." if self.up_to_date else _OUTDATED)
        if self.tool.chosen not in (*found.tried, *found.own) or self.job.running:
            self.tool.choose(found.best[0] if found.best else None)
        self._describe()

    def _describe(self) -> None:
        layout = self.tool.chosen
        self._chosen.setVisible(layout is not None and self.up_to_date)
        if layout and self.up_to_date:
            stock, catch = self._search.outputs
            self._name.setText(layout.name)
            self._figures.setText(
                f"{format_percent(layout.share)} protected · {catch.with_unit(layout.catch)} · "
                f"{stock.with_unit(layout.stock)}"
            )
            self.preview.show_chart(self._search.preview(self._laid_out(layout)))
        self.front.repaint_overlay()

    def _laid_out(self, layout: Layout) -> Any:
        session = self._session
        return session.study.changed(**{self._search.key: layout.geometry}).against(resolve(session.whole, BASELINE))

    def _take(self) -> None:
        session, layout = self._session, self.tool.chosen
        if layout is None or not self.up_to_date:
            return
        variant = self._laid_out(layout)
        if existing := next((name for name, other in resolve_all(session.whole).items() if other == variant), None):
            session.show_scenario(existing)
        else:
            name = unused_name(session.whole, layout.name)
            session.edit_whole(with_scenario(session.whole, name, variant), "Add suggested layout", show=name)


def _own(
    search: Search, study: Any, whole: Any, tried: Sequence[Layout], progress: Progress
) -> tuple[Any, list[Layout], list[Block]]:
    """With the blocks for this scenario's report, which show no other scenario and so cannot be outdated by one."""
    return study, search.own_layouts(study, whole, progress), search.blocks(study, tried, progress) if tried else []
