"""Slow findings that the map, the pages and the exports share, so that each is worked out once."""

from collections.abc import Callable
from threading import Lock
from typing import Generic, TypeVar

from engine.core.identity_cache import IdentityCache
from engine.core.progress import Progress
from engine.models.patch_network.planning.corridors import corridors_of
from engine.models.patch_network.planning.openings import openings_of
from engine.models.patch_network.planning.restoration import strength
from engine.models.patch_network.solver.dispersal import dispersal_key
from engine.models.patch_network.solver.structure import known_structure
from engine.models.patch_network.study.network import NetworkStudy

Found = TypeVar("Found")


class Finding(Generic[Found]):
    def __init__(self, work: Callable[[NetworkStudy, Progress], Found]) -> None:
        self._work, self._recent, self._working = work, IdentityCache[tuple[Found]](6), Lock()

    def known(self, study: NetworkStudy) -> Found | None:
        kept = self._recent.known(*_key(study))
        return kept[0] if kept else None

    def of(self, study: NetworkStudy, progress: Progress) -> Found:
        """A second worker waits for the first, and does not repeat it."""
        while not self._working.acquire(timeout=0.05):
            progress.check()
        try:
            return self._recent.recall(*_key(study), lambda: (self._work(study, progress.part(0, 1)),))[0]
        finally:
            self._working.release()


def _key(study: NetworkStudy) -> tuple[tuple[object, ...], tuple[object, ...]]:
    objects, values = dispersal_key(study)
    return objects, (*values, study.parameters, study.new_crossing.metres, study.new_crossing.percent)


def _strength(study: NetworkStudy, progress: Progress) -> float:
    """A scenario that has been solved has it already."""
    structure = known_structure(study)
    return structure.values.eigenvalue if structure else strength(study, progress)


CORRIDORS, OPENINGS, STRENGTH = Finding(corridors_of), Finding(openings_of), Finding(_strength)
