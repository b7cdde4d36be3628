"""Slow findings that the map, the pages and the exports share, so that each is worked out once."""

from collections.abc import Callable
from dataclasses import replace
from threading import Lock
from typing import Generic, TypeVar

from engine.core.identity_cache import IdentityCache
from engine.core.progress import Progress
from engine.models.patch_network.ground.cutting import with_barriers
from engine.models.patch_network.planning.corridors import corridors_of
from engine.models.patch_network.planning.openings import LEAST_LOSS, Harm, Openings, openings_of, place_of
from engine.models.patch_network.planning.restoration import strength
from engine.models.patch_network.solver.capacity import invasion_weights
from engine.models.patch_network.solver.dispersal import dispersal_key
from engine.models.patch_network.solver.structure import known_structure
from engine.models.patch_network.study.edits import unused_ids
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


def _openings(study: NetworkStudy, progress: Progress) -> Openings:
    """With the loss against which a crossing is measured."""
    openings = openings_of(study, progress.part(0, 0.7))
    crossings = [*(each.crossing for each in openings.best), *reversed(study.crossings)]
    name = next((each.barrier for each in crossings if place_of(study, each)), None)
    if name is None:
        return openings
    barred = study.changed(crossings=[each for each in study.crossings if each.barrier != name])
    clear = with_barriers(study, [each for each in study.barriers if each.id != name])
    now, alone = (STRENGTH.of(each, progress.part(0.7, 0.8)) for each in (study, barred))
    harm = Harm(name, STRENGTH.of(clear, progress.part(0.8, 0.9)), alone, now)
    if not (now and alone < (1 - LEAST_LOSS) * harm.clear):
        return openings
    if openings.best:  # solved in full, so that what is promised is what is won once it is built
        crossing = openings.best[0].crossing.changed(id=next(unused_ids(study, "Crossing {}")))
        built = STRENGTH.of(study.changed(crossings=[*study.crossings, crossing]), progress.part(0.9, 1))
        openings = openings.with_best(max(built / now - 1, 0), invasion_weights(study).reproduction_number(built))
    return replace(openings, harm=harm)


STRENGTH: Finding[float] = Finding(_strength)
CORRIDORS, OPENINGS = Finding(corridors_of), Finding(_openings)
