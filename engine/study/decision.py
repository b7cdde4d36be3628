"""What a study keeps for its sweeps, uncertainty analysis and report."""

from engine.parameters import Frozen


class Decision(Frozen):
    pass
