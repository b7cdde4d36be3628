"""The report dialog's form: what goes into the report, and where each parameter came from."""

from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPlainTextEdit,
    QTabWidget,
    QVBoxLayout,
)

from engine.analysis.report.background import missing_source, source_of
from engine.analysis.report.contents import contents
from engine.registry import KINDS
from engine.study.base import Study
from engine.study.decision import Decision
from ui.analysis.controls import Choice, goal_entries
from ui.widgets.basic import column, label, panel, scrolling


class OptionsForm(QTabWidget):
    changed = Signal()

    def __init__(self, study: Study) -> None:
        super().__init__()
        self.decision, self._entries = study.decision, contents(study)
        options = study.decision.report
        self.title = QLineEdit(options.title, placeholderText=study.title or KINDS[study.model].question)
        self.title.textEdited.connect(lambda text: self._set(title=text.strip()))
        self.author = QLineEdit(options.author)
        self.author.textEdited.connect(lambda text: self._set(author=text.strip()))
        self.notes = QPlainTextEdit(options.notes, tabChangesFocus=True)
        self.notes.setFixedHeight(70)
        self.notes.textChanged.connect(lambda: self._set(notes=self.notes.toPlainText()))
        self.goal = Choice("Result to judge on", lambda key: self._adopt(self.decision.changed(goal=key)))
        self.goal.offer(*goal_entries(study))
        self.paper = Choice("Paper", lambda paper: self._set(paper=paper))
        self.paper.offer([("A4", "A4"), ("Letter", "Letter")], options.paper)
        self.every_scenario = QCheckBox("Plots and tables for every scenario")
        self.every_scenario.setChecked(options.every_scenario)
        self.every_scenario.clicked.connect(lambda checked: self._set(every_scenario=checked))
        self.every_scenario.setEnabled(bool(study.scenarios))
        self.sections = self._section_list()
        self.sources: dict[str, QLineEdit] = {}
        form = QFormLayout()
        fields = {
            "Title": self.title,
            "Author": self.author,
            "Notes": self.notes,
            "Judge on": self.goal,
            "Paper": self.paper,
        }
        for text, field in fields.items():
            field.setAccessibleName(text)
            form.addRow(text, field)
        heading = label("Sections after the first page", "heading")
        self.addTab(panel(column(form, heading, (self.sections, 1), self.every_scenario, margins=10)), "Content")
        self.addTab(scrolling(panel(self._source_form(study))), "Sources")

    def _section_list(self) -> QListWidget:
        sections = QListWidget()
        sections.setAccessibleName("Sections")
        for entry in self._entries:
            item = QListWidgetItem(entry.title + " (takes a while)" * entry.slow, sections)
            chosen = entry.is_chosen(self.decision.report)
            item.setCheckState(Qt.CheckState.Checked if chosen else Qt.CheckState.Unchecked)
        sections.itemChanged.connect(self._ticked)
        return sections

    def _source_form(self, study: Study) -> QVBoxLayout:
        about = label("Say where each value came from. It is printed beside the value.", "muted", wrap=True)
        layout = column(about, margins=10, spacing=3)
        for parameter in study.declared_parameters():
            field = self.sources[parameter.name] = QLineEdit(study.decision.source_of(parameter.name))
            field.setPlaceholderText(source_of(study, parameter) or missing_source(study))
            field.setAccessibleName(f"Source of {parameter.full_label}")
            field.textEdited.connect(partial(self._set_source, parameter.name))
            layout.addSpacing(4)
            layout.addWidget(label(parameter.full_label))
            layout.addWidget(field)
        layout.addStretch(1)
        return layout

    def _ticked(self, item: QListWidgetItem) -> None:
        entry, wanted = self._entries[self.sections.row(item)], item.checkState() == Qt.CheckState.Checked
        self._adopt(self.decision.changed(report=entry.chosen(self.decision.report, wanted)))

    def _set_source(self, name: str, text: str) -> None:
        self._adopt(self.decision.with_source(name, text))

    def _set(self, **changes: Any) -> None:
        self._adopt(self.decision.changed(report=self.decision.report.changed(**changes)))

    def _adopt(self, decision: Decision) -> None:
        self.decision = decision
        self.changed.emit()
