"""Histories of whole patches that are destroyed, empty or occupied: the stochastic patch occupancy model."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import betaincinv

from engine.core.arrays import Floats
from engine.core.errors import UserError
from engine.core.numbers import format_number
from engine.core.parallel import parallel_map, thread_count
from engine.core.progress import Progress
from engine.models.patch_network.dynamics.solver.doubt import drawn_rates
from engine.models.patch_network.dynamics.solver.jump_kernels import (
    DESTROYED,
    EMPTY,
    OCCUPIED,
    Patchwork,
    run_events,
    step_together,
)
from engine.models.patch_network.dynamics.solver.links import Links, links_of, spread
from engine.models.patch_network.dynamics.solver.relaxation import relaxed
from engine.models.patch_network.dynamics.solver.starts import starting_state
from engine.models.patch_network.dynamics.solver.years import Weather, drawn_weather, years_differ
from engine.models.patch_network.solver.rates import rates_of
from engine.models.patch_network.study.network import NetworkStudy

# Work is counted in updates along one link, which take about a nanosecond.
_SLICE = 10_000_000
_MOST_WORK = 1e12
_MOST_RECORDS = 5e7
_SPANS = 20  # where years do not matter


@dataclass(frozen=True, eq=False)
class Histories:
    times: Floats  # of each one's extinction; infinite if it outlived the horizon
    years: Floats  # at which the rest was recorded
    shares: Floats  # [history, year]: of the patches that are habitat, occupied
    presence: Floats  # [year, patch], if it was asked for
    last: Any  # [history, patch]: whether it is occupied at the end, if presence was asked for

    def chance_by(self, years: Floats | float) -> tuple[Floats, Floats, Floats]:
        """The share extinct, and its 95% interval."""
        lost = np.searchsorted(np.sort(self.times), years, side="right")
        return np.asarray(lost / len(self.times)), *binomial_interval(lost, len(self.times))


def binomial_interval(hits: Any, trials: Any) -> tuple[Floats, Floats]:
    """The exact 95% interval of a share (Clopper and Pearson)."""
    low = np.where(hits > 0, betaincinv(hits, trials - hits + 1, 0.025), 0.0)
    return low, np.where(hits < trials, betaincinv(hits + 1, trials - hits, 0.975), 1.0)


def drawn_states(chances: Floats, runs: int, random: np.random.Generator) -> Floats:
    """[history, patch], each patch drawn from its chances (q, p)."""
    draws = random.random((runs, chances.shape[1]))
    return np.where(draws < chances[1], OCCUPIED, np.where(draws >= 1 - chances[0], DESTROYED, EMPTY))


def shares_of(states: Floats) -> Floats:
    """The rows (q, p) of one history."""
    return np.array([states == DESTROYED, states == OCCUPIED], dtype=float)


class Batch:
    """Histories that share their links and a random stream."""

    def __init__(self, links: Links, model: Patchwork, yearly: bool, random: np.random.Generator) -> None:
        self.links, self.model, self.yearly, self.random = links, model, yearly, random
        self.sending = np.zeros(model.states.shape, bool)
        self.counts = (model.states == OCCUPIED).sum(axis=1)
        self.send()

    def send(self) -> None:
        """Bring the inflow up to date with the states."""
        occupied = self.model.states == OCCUPIED
        spread(self.links, np.subtract(occupied, self.sending, dtype=float) * self.model.emigration, self.model.inflow)
        self.sending = occupied

    def advance(self, years: float, weather: Weather, chances: Floats, progress: Progress) -> Floats:
        """Returns how far into the span each history lasted. Adds to each patch's chance of presence, if given."""
        model, factors = self.model, np.array([weather.colonisation, weather.extinction, 1 - weather.emptied])
        clocks = np.full(len(self.counts), years * self.yearly)
        if self.yearly and (model.destruction.any() or (model.states == DESTROYED).any()):
            self._step_with_turnover(factors, years, chances)
        elif self.yearly:
            step_together(model, factors, years, self.counts, chances, self.random)
        else:
            while ((clocks < years) & (model.states == OCCUPIED).any(axis=1)).any():
                progress.check()
                run_events(self.links, model, factors, clocks, years, _SLICE, self.random)
            self.sending = model.states == OCCUPIED
            if len(chances):
                chances += factors[2] @ self.sending
        for run in np.flatnonzero(weather.emptied):
            state = model.states[run]
            state[(state == OCCUPIED) & (self.random.random(len(state)) < weather.emptied[run])] = EMPTY
        if self.yearly or weather.emptied.any():
            self.send()
        self.counts = self.sending.sum(axis=1)
        return clocks

    def _step_with_turnover(self, factors: Floats, years: float, chances: Floats) -> None:
        model = self.model
        for run in np.flatnonzero(self.counts):
            arriving = np.maximum(model.immigration[run] * factors[0, run] * model.inflow[run], 0)
            dying = model.extinction[run] * factors[1, run] / (1 + model.neighbour_rescue * arriving)
            after = relaxed(shares_of(model.states[run]), arriving, dying, model.destruction, model.restoration, years)
            model.states[run] = drawn_states(after, 1, self.random)[0]
            if len(chances):
                chances += after[1] * factors[2, run]


@dataclass(frozen=True, eq=False)
class Simulation:
    study: NetworkStudy
    links: Links
    start: Floats  # the rows (q, p)

    @classmethod
    def of(cls, study: NetworkStudy, start: str, progress: Progress) -> "Simulation":
        links = links_of(study, progress)
        return cls(study, links, starting_state(study, rates_of(study), start, progress, links))

    @property
    def by_years(self) -> bool:
        return self.study.parameters.timing == "yearly" or years_differ(self.study.parameters)

    def work(self, horizon: float) -> float:
        """Of one history that lasts, roughly."""
        rates, yearly = rates_of(self.study), self.study.parameters.timing == "yearly"
        arriving, dying = rates.colonisation(self.links, rates.suitable), rates.extinction * (1 - rates.rescue)
        changes = 2 * arriving * dying / (arriving + dying + 1e-300) + 2 * rates.destruction * rates.suitable
        links = np.diff(self.links.first)
        each_year = np.minimum(changes, 0.5) @ links / 2 if yearly else changes @ (3 * links + 100)
        return float(each_year * horizon + (20 * len(links) + 500) * (horizon if self.by_years else _SPANS))

    def run(self, horizon: float, runs: int, seed: int, progress: Progress, *, presence: bool = False) -> Histories:
        """Publishes the histories so far. A seed gives one result on any number of threads."""
        count = len(self.study.patches)
        if self.by_years or presence:
            years = np.append(np.arange(1.0, math.ceil(horizon)), horizon)
        else:
            years = np.linspace(0, horizon, _SPANS + 1)[1:]
        records = len(years) * (runs + count * presence)
        if (excess := max(self.work(horizon) * runs / _MOST_WORK, records / _MOST_RECORDS)) > 1:
            raise UserError(
                f"These runs could take {format_number(excess, 2)} times the most that can be simulated at once. "
                "Ask for fewer runs or a shorter horizon."
            )
        # Each batch has its own draw of the dispersal distance.
        size = int(np.clip(min(100_000 // count, runs // (20 if self.study.fitted else 2)), 5, 250))
        parts: list[tuple[Floats, Floats, Any]] = []
        batches, total = math.ceil(runs / size), np.zeros((len(years), count * presence))

        def batch(number: int) -> Histories:
            random = np.random.default_rng([seed, number])
            return self._batch(years, min(size, runs - number * size), presence, random, progress)

        def so_far() -> Histories:
            times, shares, last = map(np.concatenate, zip(*parts, strict=True))
            return Histories(times, years, shares, total / len(times), last)

        at_once = max(2 * thread_count(), batches // 25)
        for first in range(0, batches, at_once):
            for part in parallel_map(batch, range(first, min(first + at_once, batches))):
                parts.append((part.times, part.shares, part.last))
                total += part.presence
            progress.step(len(parts) / batches, "Simulating")
            progress.partial(so_far())
        return so_far()

    def _batch(
        self, years: Floats, runs: int, presence: bool, random: np.random.Generator, progress: Progress
    ) -> Histories:
        """Its presence is a sum, not yet a mean."""
        species, count = self.study.parameters, len(self.study.patches)
        drawn, states = drawn_rates(self.study, runs, random), drawn_states(self.start, runs, random)
        model = Patchwork(states, np.zeros_like(states), *drawn.rates)
        batch = Batch(self.links.stretched(drawn.stretch), model, species.timing == "yearly", random)
        times, shares = np.where(batch.counts > 0, np.inf, 0.0), np.zeros((runs, len(years)))
        chances = np.zeros((len(years), count * presence))
        for index, (now, end) in enumerate(zip(np.append(0, years), years, strict=False)):
            progress.check()
            if not batch.counts.any():
                break
            weather = drawn_weather(species, drawn.widening, random)
            if end % 1:
                weather = weather._replace(emptied=np.zeros(runs))
            lasted = batch.advance(float(end - now), weather, chances[index], progress)
            times = np.where(np.isinf(times) & (batch.counts == 0), now + lasted, times)
            shares[:, index] = batch.counts / self.study.patches.columns.habitable.sum()
        return Histories(times, years, shares, chances, batch.sending[:, : count * presence])
