"""The manual's window, with contents and search."""

import re

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import QImage, QTextCursor, QTextDocument
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QTextBrowser, QWidget

from ui import theme
from ui.help.pages import manual_folder, manual_pages
from ui.widgets.basic import action, column, row

_PICTURE_WIDTH = 700
_STYLE = """
    h1 {{ font-size: x-large; }} h2 {{ font-size: large; margin-top: 22px; }} h3 {{ margin-top: 16px; }}
    p, li {{ line-height: 125%; }} a {{ color: {accent}; }}
    table {{ border-collapse: collapse; border-color: {border}; border-style: solid; margin: 8px 0; }}
    th {{ background: {window}; text-align: left; }} pre {{ background: {window}; white-space: pre-wrap; }}
"""


class Manual(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Refugia manual")
        self.resize(parent.screen().availableSize().boundedTo(QSize(1040, 720)))
        self.page = ""
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the manual")
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._find_next)
        self.contents = QListWidget()
        self.contents.setAccessibleName("Contents")
        self.contents.setProperty("role", "side")
        self.contents.setFixedWidth(235)
        self.contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for page in manual_pages().values():
            QListWidgetItem(page.title, self.contents)
        self.contents.currentRowChanged.connect(self._show_row)
        self.text = QTextBrowser(openLinks=False)
        self.text.setAccessibleName("Page of the manual")
        self.text.document().setDocumentMargin(24)
        self.text.anchorClicked.connect(self._follow)
        row(column(self.search, self.contents, margins=10), (self.text, 1), on=self, spacing=0)
        self.addAction(action(self, "Close", self.close, shortcut="Esc"))
        self.addAction(action(self, "Search", self.search.setFocus, shortcut="Ctrl+F"))
        theme.events.changed.connect(self._render)

    def open_page(self, name: str) -> None:
        self.search.clear()
        self.contents.setCurrentRow(list(manual_pages()).index(name))
        self.show()
        self.raise_()
        self.activateWindow()

    def _show_row(self, index: int) -> None:
        self.page = list(manual_pages())[index]
        self._render()
        self._find_next()

    def _render(self) -> None:
        document, text = self.text.document(), manual_pages()[self.page].html()
        document.setDefaultStyleSheet(_STYLE.format(**vars(theme.current())))
        # Qt would shrink a picture without smoothing it.
        pixels = round(_PICTURE_WIDTH * self.devicePixelRatioF())
        for source in re.findall(r'<img src="([^"]+)"', text):
            image = QImage(str(manual_folder() / source)).scaledToWidth(
                pixels, Qt.TransformationMode.SmoothTransformation
            )
            document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(source), image)
        text = text.replace("<p><img ", '<p style="line-height: 100%"><img ')
        self.text.setHtml(text.replace("<img ", f'<img width="{_PICTURE_WIDTH}" '))

    def _follow(self, url: QUrl) -> None:
        name = url.fileName().removesuffix(".md") or self.page
        if url.isRelative() and name in manual_pages():
            self.open_page(name)
            self.text.scrollToAnchor(url.fragment())

    def _filter(self, words: str) -> None:
        found = [words.casefold() in page.markdown.casefold() for page in manual_pages().values()]
        for index, matches in enumerate(found):
            self.contents.item(index).setHidden(not matches)
        if any(found) and not found[self.contents.currentRow()]:
            self.contents.setCurrentRow(found.index(True))
        elif words:
            self.text.moveCursor(QTextCursor.MoveOperation.Start)
            self._find_next()

    def _find_next(self) -> None:
        if (words := self.search.text()) and not self.text.find(words):
            self.text.moveCursor(QTextCursor.MoveOperation.Start)
            self.text.find(words)
