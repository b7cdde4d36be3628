"""A frame of the animation, as a map."""

import numpy as np

from engine.model import Frame
from engine.patch_network.dynamics.animation import Snapshot
from engine.patch_network.scene import OCCUPANCY, drawing_of, name_marks, patch_marks
from engine.patch_network.study import NetworkStudy
from engine.presentation.chart import Chart, Discs

_LEAST_SHOWN = 0.02


def frame_scene(study: NetworkStudy, frame: Frame[Snapshot]) -> Chart:
    destroyed, occupied = frame.state.on(study)
    marks, drawing = patch_marks(study, occupied, OCCUPANCY), drawing_of(study.patches)
    caption = "Colour is the chance that a patch is occupied."
    if study.parameters.destruction or np.any(study.patches.columns.destruction > 0):
        rows = np.flatnonzero(destroyed > _LEAST_SHOWN)
        radius = drawing.radius[rows] * np.sqrt(destroyed[rows])
        marks.append(Discs(drawing.x[rows], drawing.y[rows], radius, "Destroyed", "red"))
        caption += " Its red core covers the share that is destroyed."
    to_scale = study.distances is None
    return Chart("Occupancy", marks + name_marks(study), caption=caption, is_map=True, to_scale=to_scale)
