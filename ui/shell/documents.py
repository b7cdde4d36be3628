"""Opening, importing, saving and closing the window's study, without ever losing work."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QWidget

from engine.core.files import STUDY_SUFFIX, fingerprint_at
from engine.core.progress import Progress
from engine.examples import Example
from engine.registry import KINDS, model_of, new_study, view_module
from ui.settings import remember_file
from ui.shell.loading import Loader
from ui.shell.recovery import Autosave, Recoverable
from ui.widgets.basic import commit_typing
from ui.widgets.dialogs import ask, ask_open_path, ask_save_path, showing_errors
from ui.widgets.progress import wait_for

# The gallery must appear before NumPy, pydantic and the models are imported, so this module imports them late.
if TYPE_CHECKING:
    from engine.study.base import Study
    from ui.session import Session


class Documents(QObject):
    session_changed = Signal()
    imported = Signal()  # shapes were added to the open study

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self.session: Session | None = None
        self.autosave: Autosave | None = None
        self.loader = Loader(self)

    def new(self, kind: str) -> None:
        """A landscape or a sea asks for its place first."""
        if not KINDS[kind].begins_on_earth:
            self.new_blank(kind)
            return
        with showing_errors(self._window, "The map of the world cannot be shown"):
            if wait_for(self._window, "Opening the map of the world", _pack_world):
                from ui.places.area_dialog import AreaDialog

                dialog = AreaDialog(self._window, kind)
                dialog.study_made.connect(self._begin_with)
                dialog.open()

    def new_blank(self, kind: str) -> bool:
        return self._load(lambda _: new_study(kind))

    def open_example(self, example: Example) -> bool:
        """As a study with no file, so that Save cannot overwrite the example."""
        return self._load(partial(_read_example, example))

    def choose_and_open(self) -> None:
        if path := ask_open_path(self._window, "Open a study", f"Refugia studies (*{STUDY_SUFFIX});;All files (*)"):
            self.open(path)

    def open(self, path: Path) -> None:
        """A study is opened, and any other file imported."""
        if path.suffix.lower() != STUDY_SUFFIX:
            self.import_file(path)
        elif self._load(partial(_read, path), path.resolve()):
            remember_file(path)

    def restore(self, work: Recoverable) -> None:
        if self._load(partial(_read, work.copy)) and self.session and self.autosave:
            self.session.fingerprint = work.fingerprint
            self.session.mark_saved(None, work.original)
            # The old copy goes only once there is a new one. Qt would not keep `work` alive for its bare method.
            self.autosave.job.finished.connect(lambda: work.discard())
            self.autosave.save()

    def choose_and_import(self, *, adding: bool = True) -> None:
        from ui.transfer.import_dialog import FILE_FILTER

        if path := ask_open_path(self._window, "Import", FILE_FILTER):
            self.import_file(path, adding=adding)

    def import_file(self, path: Path, *, adding: bool = True) -> None:
        from ui.transfer.import_dialog import import_file

        with showing_errors(self._window, "The file was not imported"):
            result = import_file(self._window, path, self.session.study if self.session and adding else None)
            if result and result.added and self.session:
                self.session.edit(result.study, f"Import {path.name}")
                self.imported.emit()
            elif result and self.may_close():
                self._start(result.study, None).mark_saved(None, None)

    def save(self) -> bool:
        return self._save_to(self.session.path) if self.session and self.session.path else self.save_as()

    def save_as(self) -> bool:
        return self.session is not None and self._save_as(self.session.name)

    def may_close(self) -> bool:
        """Asks about unsaved work. False if the user wants to keep the study open, or it could not be saved."""
        commit_typing()
        if self.session is None or not (question := _loss_on_closing(self.session)):
            return True
        answer = ask(self._window, "Unsaved work", question, "Save", "Don't save")
        return self.save() if answer == "Save" else answer is not None

    def close(self) -> bool:
        if not self.may_close():
            return False
        self._replace(None)
        return True

    def _begin_with(self, study: "Study") -> None:
        self._load(lambda _: study)

    def _begin_unsaved(self, study: "Study") -> None:
        if self._load(lambda _: study) and self.session:
            self.session.mark_saved(None, None)

    def _load(self, read: Callable[[Progress], "Study"], path: Path | None = None) -> bool:
        if not self.may_close():
            return False
        with showing_errors(self._window, "The study cannot be opened"):
            # Taken first, so that a change during the reading counts as a change.
            fingerprint = fingerprint_at(path) if path else None
            if study := wait_for(self._window, "Opening the study", partial(_ready_to_show, read)):
                self._start(study, path).fingerprint = fingerprint
                return True
        return False

    def _start(self, study: "Study", path: Path | None) -> "Session":
        self.loader.wait_for(view_module(study))
        from ui.session import Session

        session = Session(study, path)
        session.successor_made.connect(self._begin_unsaved, Qt.ConnectionType.QueuedConnection)
        self._replace(session)
        return session

    def _replace(self, session: "Session | None") -> None:
        if self.autosave:
            self.autosave.discard()
        self.session, self.autosave = session, Autosave(session) if session else None
        self.session_changed.emit()

    def _save_as(self, name: str) -> bool:
        path = ask_save_path(self._window, "Save study", name, {STUDY_SUFFIX: "Refugia study"})
        return path is not None and self._save_to(path)

    def _save_to(self, path: Path) -> bool:
        from engine.formats.study_file import write_study

        assert self.session
        commit_typing()
        if _would_overwrite_others_work(self.session, path):
            question = (
                f"Another window or program has changed {path.name} since you opened or saved it. "
                "If you replace it, those changes are lost."
            )
            answer = ask(self._window, "The file has changed", question, "Save a copy", "Replace")
            if answer != "Replace":
                return answer is not None and self._save_as(f"{self.session.name} copy")
        with showing_errors(self._window, "The study was not saved"):
            self.session.fingerprint = write_study(self.session.whole, path)
            self.session.mark_saved(self.session.whole, path)
            self.session.notice.emit(f"Saved {path}")
            remember_file(path)
            return True
        return False


def _loss_on_closing(session: "Session") -> str:
    """Why the study in the window is in no file. Empty if it is."""
    if session.unsaved:
        return f"“{session.name}” has unsaved changes."
    if session.path is None or (found := fingerprint_at(session.path)) == session.fingerprint:
        return ""
    if found is None:
        return f"{session.path.name} has been moved or deleted, so this window may hold the only copy of the study."
    return f"Another window or program has changed {session.path.name}, so it no longer holds what this window shows."


def _would_overwrite_others_work(session: "Session", path: Path) -> bool:
    """Of any file but the study's own, the file chooser has asked already."""
    try:
        is_own = session.path is not None and path.samefile(session.path)
    except OSError:
        return False
    return is_own and fingerprint_at(path) != session.fingerprint


def _pack_world(_: Progress) -> bool:
    import_module("engine.geography.world.store").pack_all()
    return True


def _ready_to_show(read: Callable[[Progress], "Study"], progress: Progress) -> "Study":
    """The first scene is made here and dropped, so that the window finds its slow parts in the caches."""
    from engine.study.siting import prepare_surroundings, with_surroundings

    study = read(progress)
    prepare_surroundings(study)
    model = model_of(study)
    with_surroundings(model.scene(study, None, next(iter(model.layers))), study)
    return study


def _read(path: Path, _: Progress) -> "Study":
    from engine.formats.study_file import read_study

    return read_study(path)


def _read_example(example: Example, _: Progress) -> "Study":
    from engine.formats.study_file import study_from_bytes

    return study_from_bytes(example.content())
