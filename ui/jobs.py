"""Work in the background, with progress and Cancel.

Workers get and return plain data only: a Qt object that a worker lets go of would be destroyed on the wrong thread.
Nor do they import a module that defines Qt classes; `ui.shell.loading` says why.
"""

import itertools
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from queue import SimpleQueue
from typing import Any

from PySide6.QtCore import QCoreApplication, QObject, Qt, QTimer, Signal

from engine.core.errors import Cancelled, NotConverged, UserError
from engine.core.imports import import_in_turn
from engine.core.parallel import yield_to_the_window
from engine.core.progress import Progress

Work = Callable[[Progress], Any]

# A disowned run may take a moment to notice. Beyond this many, the newest waits instead of crowding the cores.
_MOST_RUNS_PER_JOB = 2


class Job(QObject):
    """One piece of work at a time. Starting another disowns the last, and nothing more arrives from that."""

    finished = Signal(object)
    partial = Signal(object)
    failed = Signal(str)
    stepped = Signal(float, str)
    running_changed = Signal(bool)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._runs: dict[int, Progress] = {}
        self._wanted: int | None = None
        self._waiting: Work | None = None
        self.destroyed.connect(partial(_abandon, self._runs))

    @property
    def running(self) -> bool:
        return self._wanted is not None

    def start(self, work: Work, *, soon: bool = False) -> None:
        """`work` must not refer to any Qt object, `self` included: bind plain values with `functools.partial`.

        With `soon`, it begins once the window has done what it is doing, so that they do not vie for the GIL.
        """
        was_running = self.running
        self._disown()
        self._wanted, self._waiting = next(_tickets), work
        if soon:
            QTimer.singleShot(0, self, self._launch)
        else:
            self._launch()
        if not was_running:
            self.running_changed.emit(True)

    def cancel(self) -> None:
        if self.running:
            self._disown()
            self.running_changed.emit(False)

    def _disown(self) -> None:
        self._wanted = self._waiting = None
        for progress in self._runs.values():
            progress.cancel()

    def _launch(self) -> None:
        if self._waiting is None or self._wanted is None or len(self._runs) >= _MOST_RUNS_PER_JOB:
            return
        ticket, work, self._waiting = self._wanted, self._waiting, None
        progress = Progress(partial(_post, ticket, "stepped"), partial(_post, ticket, "partial"))
        self._runs[ticket], _owners[ticket] = progress, self
        _executor.submit(_run, ticket, work, progress)

    def _receive(self, ticket: int, kind: str, values: tuple[Any, ...]) -> None:
        if kind != "ended":
            if ticket == self._wanted:
                getattr(self, kind).emit(*values)
            return
        del self._runs[ticket], _owners[ticket]
        if ticket != self._wanted:
            self._launch()
            return
        self._wanted = None
        self.running_changed.emit(False)
        result, error = values
        if error is None:
            self.finished.emit(result)
        elif isinstance(error, UserError | NotConverged):
            self.failed.emit(str(error))
        elif isinstance(error, MemoryError):
            self.failed.emit("There is not enough memory for this. Close other programs, or make the study smaller.")
        elif not isinstance(error, Cancelled):
            self.failed.emit(f"An unexpected error stopped this calculation ({type(error).__name__}).")
            sys.excepthook(type(error), error, error.__traceback__)


def any_running() -> bool:
    return bool(_active or _owners)


def idle_seconds() -> float:
    return 0.0 if any_running() else time.monotonic() - _courier.last_delivery


def finish_all(seconds: float = 60.0) -> bool:
    """Cancel every job, and wait for the workers to notice. False if one is still busy after `seconds`."""
    for job in set(_owners.values()):
        job.cancel()
    deadline = time.monotonic() + seconds
    while any_running() and time.monotonic() < deadline:
        time.sleep(0.005)
        QCoreApplication.sendPostedEvents(_courier)
    return not any_running()


def _abandon(runs: dict[int, Progress], *_: object) -> None:
    for ticket, progress in runs.items():
        progress.cancel()
        _owners.pop(ticket, None)


def _run(ticket: int, work: Work, progress: Progress) -> None:
    _active.add(ticket)
    try:
        progress.check()
        _post(ticket, "ended", work(progress), None)
    except Exception as error:
        _post(ticket, "ended", None, error)
    finally:
        _active.discard(ticket)


def _post(ticket: int, kind: str, *values: Any) -> None:
    _mail.put((ticket, kind, values))
    _courier.posted.emit()


class _Courier(QObject):
    """Carries the workers' messages to the window's thread."""

    posted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.last_delivery = time.monotonic()
        self._newest: dict[tuple[int, str], tuple[Any, ...]] = {}
        self.posted.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def _deliver(self) -> None:
        self.last_delivery = time.monotonic()
        # Only a run's newest step and newest partial result are worth drawing.
        while not _mail.empty():
            ticket, kind, values = _mail.get()
            self._newest[ticket, kind] = values
        while self._newest:
            ticket, kind = next(iter(self._newest))
            values = self._newest.pop((ticket, kind))
            if self._newest:
                self.posted.emit()  # the receiver may open a dialog, and not return for a long time
            if job := _owners.get(ticket):
                job._receive(ticket, kind, values)


import_in_turn()
_tickets = itertools.count()
_owners: dict[int, Job] = {}
_active: set[int] = set()
_mail: SimpleQueue[tuple[int, str, tuple[Any, ...]]] = SimpleQueue()
_executor = ThreadPoolExecutor(12, thread_name_prefix="refugia-job", initializer=yield_to_the_window)
_courier = _Courier()
