"""The plot of catch against stock, on which any plan can be picked."""

from PySide6.QtCore import Signal

from engine.models.reserves.fish.map.planning.proposals import Proposal
from engine.models.reserves.fish.map.planning.trade_off import Dot, TradeOff
from ui.charts.view import ChartView
from ui.studies.reserves.dot_picker import DotPicker


class TradeOffView(ChartView):
    picked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.trade_off: TradeOff | None = None
        self.proposal: Proposal | None = None  # of the dot that is picked
        self.description = ""
        self.picker = DotPicker(self, self._lines_for)
        self.picker.pointed.connect(self._lay_out)
        self.set_tool(self.picker)
        self.setAccessibleName("Catch against stock. Arrows choose a plan, and Enter makes it a scenario")

    def show_trade_off(self, trade_off: TradeOff | None) -> None:
        self.trade_off, self.proposal, self.picker.chosen = trade_off, None, None
        dots = {*trade_off.named, *trade_off.meeting, *trade_off.other_aims} if trade_off else set()
        self.picker.row = sorted(dots, key=lambda dot: dot.stock)
        self.picker.tiers = [self.picker.row]
        if trade_off:
            self.show_chart(trade_off.chart())

    def pick_named(self, proposal: Proposal | None) -> None:
        if self.trade_off and proposal:
            self.picker.choose(self.trade_off.named[self.trade_off.found.plans.index(proposal)])

    def _lines_for(self, dot: Dot) -> list[str]:
        assert self.trade_off
        name = [self.trade_off.proposal(dot).name] if dot in self.trade_off.named else []
        return [*name, *self.trade_off.figures(dot)]

    def _lay_out(self) -> None:
        assert self.trade_off
        self.proposal = self.trade_off.proposal(self.picker.chosen)
        self.description = " · ".join([self.proposal.name, *self.trade_off.figures(self.picker.chosen)])
        self.picked.emit()
