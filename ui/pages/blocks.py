"""Charts and tables side by side, with any text and offers at their left, or above if there is no room."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QScrollArea, QSizePolicy, QWidget

from engine.models.interface import Block, Offer
from engine.presentation.chart import Chart
from engine.presentation.summary import Caution
from engine.presentation.table import Table
from ui.charts.view import ChartView
from ui.style.text import menu_text, tooltip
from ui.widgets.basic import ANY_SIZE, ShortLabel, button, clear, column, label, panel, row, scrolling, set_dimmed
from ui.widgets.table import TableView

_GOOD_WIDTH, _LEAST_WIDTH, _GAP = 235, 185, 8
_MOST_WORDS_HEIGHT = 0.3  # of the page, where they stand above the figures
_WORDS_WIDTH, _LEAST_WORDS_WIDTH = 260, 190
# In less height than this, a caption keeps to one line and shows the rest in its tooltip.
_ROOM_FOR_CAPTION = 290


class BlocksView(QWidget):
    offer_taken = Signal(object)
    shapes_chosen = Signal(list)

    def __init__(self) -> None:
        super().__init__()
        self.blocks: Sequence[Block] = ()
        self._cells: list[_Cell] = []
        self._words = column(margins=(4, 6, 8, 4), spacing=8)
        self._offers = panel(self._words)
        self._words_area = scrolling(self._offers)
        self._words_width = _WORDS_WIDTH
        self._figures = row(spacing=_GAP)
        self._figures_area = QScrollArea(widgetResizable=True)
        self._figures_area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._figures_area.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._figures_area.setWidget(panel(self._figures))
        self._both = row((self._words_area, 1), (self._figures_area, 3), on=self, margins=(_GAP, 4, _GAP, 4))
        self.show_blocks(())

    @property
    def views(self) -> list[ChartView | TableView]:
        return [cell.view for cell in self._cells]

    def make_room_for_words(self, width: int, offers: QWidget) -> None:
        """They may be this wide, and the buttons go to the column of `offers`."""
        self._words_width, self._offers = width, offers

    def show_blocks(self, blocks: Sequence[Block]) -> None:
        before, self.blocks = _words(self.blocks), blocks
        figures = [block for block in blocks if isinstance(block, Chart | Table)]
        if [isinstance(block, Chart) for block in figures] != [isinstance(view, ChartView) for view in self.views]:
            clear(self._figures)
            self._cells = [_Cell(block) for block in figures]
            for cell in self._cells:
                self._figures.addWidget(cell, 1)
                if isinstance(cell.view, TableView):
                    cell.view.selectionModel().selectionChanged.connect(partial(self._rows_chosen, cell.view))
        for cell, block in zip(self._cells, figures, strict=True):
            cell.show_block(block)
        if (words := _words(blocks)) != before:
            self._show_words(words)
        self._words_area.setVisible(bool(words))
        self._figures_area.setVisible(bool(figures))
        self._fit_words()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_words()

    def set_dimmed(self, dimmed: bool) -> None:
        self._words_area.setEnabled(not dimmed)
        self._offers.setEnabled(not dimmed)
        for view in self.views:
            if isinstance(view, ChartView):
                view.set_dimmed(dimmed)
            else:
                set_dimmed(view, dimmed)

    def _fit_words(self) -> None:
        """The words narrow, and then move above the figures, before those have to scroll."""
        room = self.width() - 2 * _GAP
        spare = room - len(self._cells) * (_GOOD_WIDTH + _GAP)
        above = spare < _LEAST_WORDS_WIDTH and len(self._cells) > 1
        self._both.setDirection(QBoxLayout.Direction.TopToBottom if above else QBoxLayout.Direction.LeftToRight)
        self._both.setSpacing(0 if above else _GAP)
        self._words.setContentsMargins(*((4, 0, 8, 0) if above else (4, 6, 8, 4)))
        if above:
            height = min(self._words.totalHeightForWidth(room), round(_MOST_WORDS_HEIGHT * self.height()))
            self._words_area.setMinimumSize(0, max(height, 0))
            self._words_area.setMaximumSize(ANY_SIZE, max(height, 0))
        else:
            width = min(max(spare, _LEAST_WORDS_WIDTH), self._words_width)
            self._words_area.setMinimumSize(width, 0)
            self._words_area.setMaximumSize(width if self._cells else ANY_SIZE, ANY_SIZE)

    def _rows_chosen(self, view: TableView, *_: object) -> None:
        if view.source.table.selects and (rows := view.selected_rows()):
            self.shapes_chosen.emit(list(view.source.part(rows, [0]).columns[0].values))

    def _show_words(self, words: Sequence[str | Offer]) -> None:
        offers = self._offers.layout()
        assert isinstance(offers, QBoxLayout)
        clear(offers)
        clear(self._words)
        for block in sorted(words, key=lambda block: isinstance(block, str)):  # a button must not scroll out of sight
            if isinstance(block, Offer):
                offer = button(menu_text(block.label), partial(self.offer_taken.emit, block))
                offers.addWidget(offer, 0, Qt.AlignmentFlag.AlignLeft)
            else:
                paragraph = label(block, "caution" * isinstance(block, Caution), wrap=True)
                paragraph.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
                self._words.addWidget(paragraph)
        self._words.addStretch(1)


class _Cell(QWidget):
    def __init__(self, block: Chart | Table) -> None:
        super().__init__()
        self.view = ChartView() if isinstance(block, Chart) else TableView()
        self._title = ShortLabel("", "strong")
        self._caption, self._short_caption = label("", "muted", wrap=True), ShortLabel("", "muted")
        column(self._title, (self.view, 1), self._caption, self._short_caption, on=self, spacing=2)
        self._title.setVisible(isinstance(block, Table))
        self.setMinimumWidth(_LEAST_WIDTH)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)

    def show_block(self, block: Chart | Table) -> None:
        if isinstance(self.view, TableView) and isinstance(block, Table):
            self._title.setText(block.title)
            self.view.show_table(block)
        elif isinstance(self.view, ChartView) and isinstance(block, Chart):
            self.view.show_chart(block)
        for caption in (self._caption, self._short_caption):
            caption.setText(block.caption)
        self._short_caption.setToolTip(tooltip(block.caption))
        self._choose_caption()

    def hasHeightForWidth(self) -> bool:
        return False

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._choose_caption()

    def _choose_caption(self) -> None:
        roomy, wanted = self.height() >= _ROOM_FOR_CAPTION, bool(self._caption.text())
        self._caption.setVisible(wanted and roomy)
        self._short_caption.setVisible(wanted and not roomy)


def _words(blocks: Sequence[Block]) -> list[str | Offer]:
    return [block for block in blocks if isinstance(block, str | Offer)]
