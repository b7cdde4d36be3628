"""The answer in one sentence and a few figures, above the canvas.

Its height never changes, so that the canvas does not shift under a drag.
"""

from dataclasses import replace

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QSizePolicy, QWidget

from engine.analysis.goal import as_wanted
from engine.analysis.varying.headline import scenario_sentence
from engine.presentation.summary import Figure, Summary
from engine.study.base import BASELINE
from ui.analysis.auto_sampling import AutoSampling
from ui.session import Session
from ui.style import icons, theme
from ui.style.text import tooltip
from ui.widgets.basic import ShortLabel, column, label, restyle, row, set_dimmed

_MOST_FIGURES = 4
_WRAPPED = Qt.TextFlag.TextWordWrap | Qt.AlignmentFlag.AlignVCenter


class Verdict(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.sampling = AutoSampling(session, self)
        self.sentence = _Sentence()
        self.remark = _Remark(session)
        self.tiles = [_Tile() for _ in range(_MOST_FIGURES)]
        self._icon = label(role="sign")
        self._content = QWidget()
        figures = row(*((tile, 1) for tile in self.tiles), spacing=10)
        words = column(self.sentence, figures, self.remark, spacing=1)
        row(column(self._icon, None, margins=(0, 4, 0, 0)), (words, 1), on=self._content, spacing=10)
        column(self._content, on=self, margins=(14, 4, 12, 4))
        self.setAccessibleName("Verdict")
        self.setProperty("role", "surface")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        for changed in (session.answer_changed, session.baseline.changed, self.sampling.changed, theme.events.changed):
            changed.connect(self._refresh)
        session.baseline.outdated_changed.connect(self._refresh)
        session.outdated_changed.connect(self._dim)
        self._refresh()

    def _dim(self, outdated: bool) -> None:
        set_dimmed(self._content, outdated and self._session.answer is not None)

    def _refresh(self) -> None:
        session = self._session
        waiting = Summary("neutral", "Working out the answer…", ())
        summary = session.answer.summary if session.answer else waiting
        if session.failure:
            summary = Summary("caution", f"No answer: {session.failure}", ())
        elif session.study.decision.control:
            summary = summary.for_pest()
        usual = session.baseline.current if session.scenario != BASELINE else None
        if session.scenario != BASELINE and (headline := session.model.headline_range):
            sentence = scenario_sentence(summary, usual.summary if usual else None, headline.amount)
            summary = replace(summary, sentence=sentence)
        if spread := self.sampling.sentence:
            summary = replace(summary, sentence=f"{summary.sentence} {spread}")
        colour = getattr(theme.current(), "muted" if summary.tone == "neutral" else summary.tone)
        self._icon.setPixmap(icons.pixmap(summary.tone, colour, 28))
        self.sentence.setText(summary.sentence)
        self.sentence.setToolTip(tooltip(summary.sentence))
        self.setAccessibleDescription(summary.sentence)
        figures = [replace(each, output=as_wanted(session.study, each.output)) for each in summary.figures]
        for index, tile in enumerate(self.tiles):
            figure = figures[index] if index < len(figures) else None
            tile.show_figure(figure, usual.summary.figure(figure.output.key) if figure and usual else None)
        self.remark.show_summary(summary)
        self._dim(session.live.outdated)


class _Sentence(QLabel):
    """Set smaller, then on two lines, until it fits."""

    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", "title")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def sizeHint(self) -> QSize:
        return QSize(200, round(2.15 * self.font().pixelSize()))

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def paintEvent(self, event: QPaintEvent) -> None:
        font, room = QFont(self.font()), QRect(0, 0, self.width(), 0)
        while font.pixelSize() > 11:
            if QFontMetrics(font).boundingRect(room, _WRAPPED, self.text()).height() <= self.height():
                break
            font.setPixelSize(font.pixelSize() - 1)
        with QPainter(self) as painter:
            painter.setFont(font)
            painter.drawText(self.rect(), _WRAPPED, self.text())


class _Tile(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.name, self.unit = ShortLabel("", "muted"), ShortLabel("", "muted")
        self.value, self.change = label("", "figure"), label("", "muted")
        for small in (self.unit, self.change):
            small.setAlignment(Qt.AlignmentFlag.AlignBottom)
            small.setContentsMargins(0, 0, 0, 2)
        column(self.name, row(self.value, self.unit, self.change, None, spacing=5), on=self, spacing=0)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def show_figure(self, figure: Figure | None, baseline: Figure | None) -> None:
        if figure is None:
            for part in (self.name, self.value, self.unit, self.change):
                part.setText(" ")
            self.setToolTip("")
            return
        output, value = figure.output, figure.value
        change = figure.change_from(baseline)
        self.name.setText(f"{output.label}: {output.gloss}" if output.gloss else output.label)
        self.value.setText(output.format(value))
        self.unit.setText(output.unit.symbol if value is not None else "")
        self.change.setText("(about the same)" if change.kind == "tie" else str(change))
        self.change.setVisible(change.kind != "unknown")
        better = (change.sign > 0) == (output.better == "higher")
        restyle(self.change, role="muted" if not (output.better and change.sign) else "good" if better else "bad")
        usual = f"\nBaseline: {baseline.output.with_unit(baseline.value)}" if baseline else ""
        if change.kind == "tie":
            usual += "\nThe difference is within the error of the calculation, or too small to matter."
        self.setToolTip(tooltip(f"{output.label}: {output.with_unit(value)}\n{output.help}{usual}"))


class _Remark(ShortLabel):
    """The first warning or note. A click opens the page that has them all."""

    def __init__(self, session: Session) -> None:
        super().__init__(" ", "muted")
        self._session = session
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def show_summary(self, summary: Summary) -> None:
        remarks = summary.warnings or summary.notes
        count = f"{len(summary.warnings)} warnings: " if len(summary.warnings) > 1 else ""
        self.setText(count + remarks[0] if remarks else " ")
        self.setToolTip(tooltip("\n\n".join(summary.warnings + summary.notes)))
        restyle(self, role="caution" if summary.warnings else "muted")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._session.page_requested.emit("method")
