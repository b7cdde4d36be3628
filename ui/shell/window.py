"""The one window: the gallery, or a study."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt, QThread, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget

from engine.examples import Example, example_named
from engine.lessons.lesson import Lesson
from ui.settings import settings
from ui.shell.documents import Documents
from ui.shell.gallery import Gallery
from ui.shell.loading import let_window_paint
from ui.shell.menus import Menus
from ui.shell.status import StatusBar
from ui.style import icons
from ui.widgets.basic import commit_typing

if TYPE_CHECKING:
    from ui.help.manual import Manual
    from ui.shell.workspace import Workspace

_USUAL_SIZE = QSize(1440, 900)
_RETRY_MS = 200


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.workspace: Workspace | None = None
        self.manual: Manual | None = None
        self.documents = Documents(self)
        self.gallery = Gallery()
        self.screens = QStackedWidget()
        self.screens.addWidget(self.gallery)
        self.setCentralWidget(self.screens)
        self.status = StatusBar()
        self.setStatusBar(self.status)
        self.menus = Menus(self, self.documents, screens=self)
        self.setWindowIcon(QIcon(icons.pixmap("refugia", "", 64)))
        self.setAcceptDrops(True)
        self.setMinimumSize(900, 560)
        self.resize(_USUAL_SIZE.boundedTo(self.screen().availableSize()))
        if geometry := settings().value("geometry"):
            self.restoreGeometry(geometry)
        self.gallery.example_chosen.connect(self.open_example)
        self.gallery.lesson_chosen.connect(self.start_lesson)
        self.gallery.kind_chosen.connect(self.documents.new)
        self.gallery.file_chosen.connect(self.documents.open)
        self.gallery.recovery_chosen.connect(self.documents.restore)
        self.gallery.open_requested.connect(self.documents.choose_and_open)
        self.gallery.import_requested.connect(self.choose_and_import)
        self.documents.session_changed.connect(self._session_changed)
        self.documents.imported.connect(self._imported)
        self._refresh()

    @property
    def showing_study(self) -> bool:
        return self.workspace is not None and self.screens.currentWidget() is not self.gallery

    def show_first(self) -> None:
        """As it was left; the first time, maximised on a small screen."""
        if not settings().contains("geometry") and self.size() != _USUAL_SIZE:
            self.showMaximized()
        else:
            self.show()

    def open_example(self, example: Example) -> None:
        if self.documents.open_example(example) and example.published and self.workspace:
            self.workspace.favour_plots()

    def open_soon(self, path: Path) -> None:
        """For a request from another program, which waits for this call. It is met once no dialog is in the way."""
        QTimer.singleShot(0, self, partial(self._open_when_free, path))

    def show_gallery(self) -> None:
        self._stop_presenting()
        if self.workspace and self.workspace.view.player:
            self.workspace.view.player.pause()
        self.screens.setCurrentWidget(self.gallery)
        self._refresh()

    def show_study(self) -> None:
        if self.workspace:
            self.screens.setCurrentWidget(self.workspace)
            self.workspace.view.canvas.setFocus()
            self._refresh()

    def toggle_presenting(self) -> None:
        if self.workspace and not self.workspace.presenter:
            commit_typing()
            self.workspace.view.canvas.setFocus()
            self.workspace.present(self.toggle_presenting)
            self.setWindowState(self.windowState() | Qt.WindowState.WindowFullScreen)
            self._refresh()
        else:
            self._stop_presenting()

    def start_lesson(self, lesson: Lesson) -> None:
        if self.documents.open_example(example_named(lesson.example)) and self.workspace:
            self.workspace.show_lesson(lesson)

    def show_manual(self, page: str = "") -> None:
        """By default at the page for the study in view."""
        from ui.help.manual import Manual

        self.manual = self.manual or Manual(self)
        self.manual.open_page(
            page or (self.workspace.session.study.model if self.workspace and self.showing_study else "guide")
        )

    def choose_and_import(self) -> None:
        self.documents.choose_and_import(adding=self.showing_study)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        # A Shapefile is dropped with its side files.
        path = next((path for path in paths if path.suffix.lower() == ".shp"), paths[0])
        self.open_soon(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.documents.close())
        if event.isAccepted():
            settings().setValue("geometry", self.saveGeometry())

    def _open_when_free(self, path: Path) -> None:
        # A second event loop is a dialog, a menu, or a study that is being read.
        if QApplication.activeModalWidget() or QThread.currentThread().loopLevel() > 1:
            QTimer.singleShot(_RETRY_MS, self, partial(self._open_when_free, path))
        elif not (self.workspace and self.showing_study and self.workspace.lay_under(path)):
            self.documents.open(path)

    def _session_changed(self) -> None:
        self._stop_presenting()
        old, new = self.workspace, None
        try:
            if session := self.documents.session:
                from ui.shell.workspace import Workspace

                new = Workspace(session, self.screens)
                session.saved_changed.connect(self._refresh)
                let_window_paint()  # making a workspace and showing it each take a tenth of a second
                self.screens.addWidget(new)
        finally:  # the old study must leave the screen even if the new one cannot be shown
            self.workspace = new
            self.status.follow(self.workspace)
            self.menus.study_opened()
            (self.show_study if self.workspace else self.show_gallery)()
            if old:
                self.screens.removeWidget(old)
                old.close_study()

    def _stop_presenting(self) -> None:
        if self.workspace and self.workspace.presenter:
            self.workspace.stop_presenting()
            self.setWindowState(self.windowState() & ~Qt.WindowState.WindowFullScreen)
            self._refresh()

    def _imported(self) -> None:
        self.show_study()
        if self.workspace:
            self.workspace.view.show_everything()

    def _refresh(self) -> None:
        session = self.documents.session
        self.setWindowTitle(f"{session.name.replace('[*]', '')}[*] – Refugia" if session else "Refugia[*]")
        if self.isWindowModified() != bool(session and session.unsaved):  # it asks the window manager each time
            self.setWindowModified(not self.isWindowModified())
        presenting = bool(self.workspace and self.workspace.presenter)
        self.status.setVisible(self.showing_study and not presenting)
        self.menus.set_visible(not presenting)
        self.menus.refresh()
