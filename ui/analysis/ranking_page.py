"""The parameters in order of their effect on a result."""

from collections.abc import Sequence

from engine.analysis.goal import goal_of, output_named
from engine.analysis.made_up import made_up_note
from engine.analysis.result_cache import Work, ranking
from engine.analysis.varying.ranking import NUDGE, ranking_blocks
from engine.analysis.varying.trials import Trials
from engine.models.interface import Block
from ui.analysis.controls import Choice
from ui.analysis.run_page import RunPage
from ui.session import Session
from ui.widgets.basic import label


class RankingPage(RunPage):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "ranking")
        self._key = goal_of(session.whole).key
        self.output = Choice("Result to rank by", self._chosen)
        self.lay_out([label("Effect on"), self.output, self.run_button], 190)

    def work(self) -> Work[Trials]:
        return ranking(self.session.whole, self.session.scenario)

    def blocks(self, result: Trials) -> Sequence[Block]:
        output = output_named(self.session.model, self._key)
        return [*made_up_note(self.session.study, output), *ranking_blocks(result, output)]

    def invitation(self) -> str:
        return f"Press Run to lower and raise each parameter in turn by {NUDGE:.0%}, and see which matters most."

    def refresh_controls(self) -> None:
        self.output.offer(((output.key, output.label) for output in self.session.model.outputs), self._key)

    def _chosen(self, key: str) -> None:
        self._key = key
        self.refresh()
