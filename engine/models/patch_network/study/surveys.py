"""Records of presence and absence, arranged for fitting."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.core.arrays import Booleans, Floats
from engine.models.patch_network.study.network import NetworkStudy
from engine.models.patch_network.study.patches import Patch, Patches

# A patch that was never visited is taken to be like the visited ones of its size, and this many on either side.
_LOOKALIKES = 5


@dataclass(frozen=True, eq=False)
class Surveys:
    years: Floats
    visits: Floats  # [patch, survey]
    finds: Floats  # [patch, survey]: the visits that found the species

    @classmethod
    def of(cls, study: NetworkStudy) -> "Surveys":
        """Without empty surveys, or patches of quality 0. If no patch was in two surveys, they make one snapshot."""
        seen = study.survey_table()
        seen[~study.patches.columns.habitable] = np.nan
        visits, finds = 1.0 * ~np.isnan(seen), np.nan_to_num(seen)
        column_of = {year: column for column, year in enumerate(study.survey_years)}
        for row, patch in enumerate(study.patches):
            for year, made, found in patch.repeat_visits:
                # A record that has since been corrected by hand counts as one visit.
                if year in column_of and seen[row, column_of[year]] == (found > 0):
                    visits[row, column_of[year]], finds[row, column_of[year]] = made, found
        held = visits.any(axis=0)
        dates = np.array(study.survey_years, dtype=float)[held]
        if len(dates) > 1 and np.count_nonzero(visits, axis=1).max() == 1:
            return cls(dates[-1:], visits.sum(axis=1)[:, None], finds.sum(axis=1)[:, None])
        return cls(dates, visits[:, held], finds[:, held])

    @property
    def repeated(self) -> bool:
        return len(self.years) > 1

    @cached_property
    def visited(self) -> Booleans:
        return self.visits > 0

    @cached_property
    def seen(self) -> Floats:
        """1 found, 0 not found, NaN not visited."""
        return np.where(self.visited, self.finds > 0, np.nan)

    @cached_property
    def scored(self) -> Booleans:
        """The records by which a fit is judged. With repeated surveys, each patch's first is a starting point."""
        return self.visited & (self.visited.cumsum(axis=1) > int(self.repeated))

    def changes(self) -> tuple[int, int]:
        """How many colonisations and how many extinctions were seen from one visit to the next."""
        rows = np.nonzero(self.visited)[0]
        steps = np.diff(self.seen[self.visited])[np.diff(rows) == 0]
        return int((steps > 0).sum()), int((steps < 0).sum())

    def first_filled(self, area: Floats) -> Floats:
        """The first survey, with each unvisited patch given the share found in the visited ones of its size."""
        filled, visited = self.seen[:, 0].copy(), self.visited[:, 0]
        order = np.flatnonzero(visited)[np.argsort(area[visited])]
        sizes, totals = area[order], np.append(0, filled[order].cumsum())
        first = np.maximum(np.searchsorted(sizes, area[~visited], "left") - _LOOKALIKES, 0)
        stop = np.minimum(np.searchsorted(sizes, area[~visited], "right") + _LOOKALIKES, len(sizes))
        filled[~visited] = (totals[stop] - totals[first]) / (stop - first)
        return filled


def has_surveys(study: NetworkStudy) -> bool:
    records = (record for patch in study.patches if patch.quality for record in patch.surveys)
    return bool(study.survey_years) and any(record is not None for record in records)


def surveyed_until(study: NetworkStudy, year: float) -> NetworkStudy:
    """Without anything that was recorded later."""
    years = tuple(each for each in study.survey_years if each <= year)
    if years == study.survey_years:
        return study

    def earlier(patch: Patch) -> Patch:
        covariates = patch.covariates and {
            name: {at: value for at, value in values.items() if at <= year} if isinstance(values, dict) else values
            for name, values in patch.covariates.items()
        }
        repeats = tuple(entry for entry in patch.repeat_visits if entry[0] <= year)
        return patch.model_copy(
            update={"surveys": patch.surveys[: len(years)], "repeat_visits": repeats, "covariates": covariates}
        )

    return study.changed(patches=Patches(map(earlier, study.patches)), survey_years=years)
