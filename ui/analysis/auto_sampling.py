"""Samples the ranges whenever the study is at rest, for a model whose verdict gives a range."""

from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from engine.analysis.result_cache import sampling
from engine.analysis.varying.headline import headline_range
from ui.analysis.shared import cache_of
from ui.jobs import Job, any_running
from ui.session import Session

_REST_MS = 1500
_MOST_RUNS = 256  # more wait for Run, under Uncertainty


class AutoSampling(QObject):
    """The result is the one that the Uncertainty page and the report show."""

    changed = Signal()

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session, self.job = session, Job(self)
        self._playing = False
        session.playing_changed.connect(self._give_way)
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._start)
        self.job.finished.connect(self.changed)
        for changed in (session.study_changed, session.answer_changed):
            changed.connect(self._wait)
        self._wait()

    @property
    def sentence(self) -> str:
        """Empty until the ranges have been sampled for the study as it stands."""
        session = self._session
        result = cache_of(session).find(sampling(session.whole)) if self._wanted() else None
        return headline_range(result, session.scenario) if result else ""

    def _wanted(self) -> bool:
        session = self._session
        answer, headline = session.current_answer, session.model.headline_range
        return bool(answer and headline and session.whole.decision.ranges and headline.applies(answer.study))

    def _give_way(self, playing: bool) -> None:
        if playing != self._playing:
            self._playing = playing
            self._wait()

    def _wait(self) -> None:
        self.job.cancel()
        self._rest.stop()
        if self._session.current_answer and self._session.model.headline_range:
            self.changed.emit()  # the answer stands, but the ranges may have changed
        if self._wanted() and not self._playing:
            self._rest.start()

    def _start(self) -> None:
        whole, cache = self._session.whole, cache_of(self._session)
        if cache.find(sampling(whole)):
            self.changed.emit()
        elif any_running() or whole.decision.samples * (1 + len(whole.scenarios)) > _MOST_RUNS:
            self._rest.start()  # what the user has asked for comes first, and may be this very sampling
        else:
            self.job.start(partial(cache.get, sampling(whole)))
