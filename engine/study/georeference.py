"""Where the study's plane lies on the Earth."""

from engine.parameters import Frozen


class Projection(Frozen):
    plane: str  # the PROJ definition of the study's own coordinates, in km
    source: str  # the coordinate system of the imported file, which exports return to
