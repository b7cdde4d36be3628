"""The map, for real fish."""

from collections.abc import Collection
from functools import partial
from typing import Any

from engine.models.reserves.fish.display.place import fishers
from engine.models.reserves.fish.map.display import inputs, larvae
from engine.models.reserves.fish.map.display.protection import habitat_protection
from engine.models.reserves.fish.map.display.scene import moving_scene, scene
from engine.presentation.chart import Chart
from ui.animation.timeline import Moment
from ui.canvas.proposal_question import ProposalQuestion
from ui.pages.page import Page
from ui.session import Session
from ui.studies.reserve_map.fish.current_tool import CurrentTool
from ui.studies.reserve_map.fish.inspector import FishInspector
from ui.studies.reserve_map.fish.place_dialogs import ask_current, ask_shore_distance, import_as
from ui.studies.reserve_map.fish.source import FishSource
from ui.studies.reserve_map.plan_page import HINTS, PlanPage
from ui.studies.reserve_map.planning.view import PlanningView
from ui.studies.reserves.place.page import PlacePage, Way
from ui.studies.reserves.place.view import CURRENT_HINT, FISHERS_HINT, PlaceView

_HINTS = (HINTS[0], "Select a reserve to allow some fishing in it.")
_HABITAT_HINT = "Select an area to set its quality. One of quality 0 takes habitat away."


class View(PlaceView, PlanningView):
    source_type, inspector_type = FishSource, FishInspector
    releases = False
    voyage, supply_scene = larvae.voyage, scene

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._arrow, self._has_arrow = CurrentTool(self.editor.editing), False
        self.question = ProposalQuestion(session, self.canvas, "reserves", _reserve_shapes, _without_reserves)
        self.editor.tool_changed.connect(self._tool_changed)
        self.canvas.menu_opening.connect(self.offer_larvae)

    def own_pages(self) -> list[Page]:
        session, take = self.session, partial(partial, import_as, self, self.session)
        habitat = [
            Way("Near the shore…", partial(ask_shore_distance, self, session)),
            Way("Draw habitat", partial(self.draw, "habitat")),
            Way("Import a habitat map…", take("habitat")),
            Way("Import depths…", take("depths")),
            Way(
                "Use all the water",
                self._fill_the_water,
                lambda study: any(e.habitat is not None for e in study.species),
            ),
        ]
        current = [
            Way("Drag an arrow", partial(self.draw, "current")),
            Way("Type a speed…", partial(ask_current, self, session)),
            Way("Import a current…", take("current")),
            Way("Remove the current", self._remove_current, lambda study: study.current_field or any(study.current)),
            self.watch_way(),
        ]
        fleet = [
            Way("Place a port", partial(self.draw, "port")),
            Way("Import a map of effort…", take("effort")),
            Way("Show the fishing", partial(session.show_layer, "effort")),
            Way("Remove the map of effort", self._remove_effort, lambda study: study.fleet.effort_map),
        ]
        return [
            Page("reserves", "inputs", "Reserves", lambda: PlanPage(session, habitat_protection, _HINTS)),
            Page("habitat", "inputs", "Habitat", partial(PlacePage, session, inputs.habitat, _HABITAT_HINT, habitat)),
            Page("current", "inputs", "Current", partial(PlacePage, session, inputs.current, CURRENT_HINT, current)),
            Page("fishers", "inputs", "Fishers", partial(PlacePage, session, fishers, FISHERS_HINT, fleet)),
        ]

    def frame_scene(self, moment: Moment) -> Chart:
        return moving_scene(moment.study, self.snapshots(moment), self.result, self.session.layer)

    def draw(self, kind: str) -> None:
        self.kind.setCurrentIndex(self.kind.findData(kind))
        self._kind_chosen()

    def _kind_chosen(self) -> None:
        kind, self._has_arrow = self.kind.currentData(), False
        super()._kind_chosen()
        if kind == "port":
            self.editor.use("circle")
        elif kind == "current":
            self.editor.use("select")
            self.canvas.set_tool(self._arrow)
            self._has_arrow = True

    def _tool_changed(self) -> None:
        """A current is no shape, so any other tool goes back to reserves."""
        if self._has_arrow:
            self._has_arrow = False
            self.kind.setCurrentIndex(0)
            self._source.choose("reserve")

    def _fill_the_water(self) -> None:
        study: Any = self.session.study
        self.session.edit(study.with_habitats({each.name: None for each in study.species}), "Use all the water")

    def _remove_current(self) -> None:
        self.session.set_values({"current": (0.0, 0.0), "current_field": None}, "Remove the current")

    def _remove_effort(self) -> None:
        self.session.set_values({"fleet.effort_map": None}, "Remove the map of effort")


def _reserve_shapes(study: Any) -> dict[str, Any]:
    return {each.id: each.shape for each in study.reserves}


def _without_reserves(study: Any, ids: Collection[str]) -> Any:
    return study.changed(reserves=[each for each in study.reserves if each.id not in ids])
