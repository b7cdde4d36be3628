"""A patch landscape in the window."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from engine.core import units
from engine.core.arrays import Floats
from engine.core.errors import UserError
from engine.core.numbers import editable_number, parse_number, round_to
from engine.core.parameters import Parameter, declared
from engine.models.interface import Block, Exhibit
from engine.models.patch_network.display.exhibits import has_patches
from engine.models.patch_network.display.scene import LAYERS, with_lost_patches
from engine.models.patch_network.dynamics.frame_scene import frame_scene
from engine.models.patch_network.editing.ground_shapes import ground_item, without_ground
from engine.models.patch_network.editing.shapes import with_enlargement
from engine.models.patch_network.study.network import NetworkStudy
from engine.presentation.chart import Axis, Chart, Line, Rule
from ui.animation.page import AnimationPage
from ui.animation.player import Player
from ui.animation.timeline import Moment
from ui.canvas.draw_tools import DrawTool
from ui.canvas.editor import ShapeEditor
from ui.canvas.proposal_question import ProposalQuestion
from ui.charts.tool import Pointer
from ui.forms.form import Form
from ui.pages.page import Page
from ui.places.pin_action import PinAction
from ui.session import Session
from ui.studies.patch_network.dialogs.generator_dialog import GeneratorDialog
from ui.studies.patch_network.dialogs.surveys_dialog import open_surveys, surveys_button
from ui.studies.patch_network.ground.crossings_page import CrossingsPage
from ui.studies.patch_network.ground.panels import GroundPanel, flow_panel, species_panel
from ui.studies.patch_network.ground.strip import GroundStrip
from ui.studies.patch_network.ground.tools import CrossingTool, DrawChoice, LineTool
from ui.studies.patch_network.marking import extend_with_marks
from ui.studies.patch_network.rates_card import PresetChoice, RatesCard
from ui.studies.patch_network.restoring import RestoringPage
from ui.studies.patch_network.slow_layers import LayerPage, SlowLayers
from ui.studies.patch_network.source import PatchSource
from ui.studies.patch_network.tables.table_panel import DistancePanel, patch_panel
from ui.studies.patch_network.what_if import LossStrip
from ui.study_view import StudyView
from ui.widgets.basic import action, button, label, panel, row, tool_button
from ui.widgets.dialogs import ask_text

_PRESET = Parameter(
    "Preset",
    "Sets the five entries below. metacapa is the R package of that name.",
    path="parameters.convention",
    fold="Conventions",
)
_LAYER_OF_PAGE = {"subnetworks": "local_value", "gains": "gain"}


class View(StudyView):
    animation_page = "through_time"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.source = PatchSource(session)
        self.drawing = DrawChoice(self.source)
        self.toolbar.addWidget(panel(row(label("Draw"), self.drawing, margins=(6, 0, 6, 0))))
        self.editor = ShapeEditor(session, self.canvas, self.toolbar, self.source)
        self.toolbar.addSeparator()
        self.editor.add_tool("line", "Draw a road, river or fence", LineTool(self.editor.editing), "L")
        self.editor.add_tool("crossing", "Place a crossing", CrossingTool(self.editor.editing), "B")
        self.drawing.attach(self.editor)
        session.selection_changed.connect(self._ask_for_values)
        self.slow_layers = SlowLayers(session, self.refresh, self)
        self._commands = (
            action(self, "Generate a landscape…", self._generate, icon="generate"),
            action(self, "Surveys…", partial(open_surveys, session, self)),
            PinAction(self, session),
        )
        self.toolbar.addWidget(tool_button(self._commands[0]))
        self.loss_strip = LossStrip(session, self.canvas)
        self.ground_strip = GroundStrip(session, self.canvas)
        self.question = ProposalQuestion(session, self.canvas, "barriers", _barrier_lines, without_ground)
        self.editor.tool_changed.connect(self._tool_changed)
        self.canvas.menu_opening.connect(self._extend_menu)
        self._empty = not session.study.patches
        session.study_changed.connect(self._fit_first_table)
        if self._empty:
            self.editor.use("circle")

    def scene(self) -> Chart:
        chart, baseline, patches = super().scene(), self.session.whole.patches, self.session.study.patches
        return chart if patches is baseline else with_lost_patches(chart, baseline, patches)

    def frame_scene(self, moment: Moment) -> Chart:
        return frame_scene(moment.study, moment.frame)

    def pages(self) -> list[Page]:
        session, pages = self.session, {page.key: page for page in super().pages()}
        pages["sites"] = replace(
            pages["sites"], make=partial(RestoringPage, session, partial(self.drawing.draw, "site")), applies=bool
        )
        played = Page("through_time", "outlook", "Through time", self._animation_page, has_patches)
        return [
            Page("patches", "inputs", "Patches", partial(patch_panel, session)),
            Page("ground", "inputs", "Ground", partial(GroundPanel, session, self.drawing.draw), _can_have_ground),
            Page("species", "inputs", "Several species", partial(species_panel, session), has_patches),
            *pages.values(),
            played,
            Page("distances", "inputs", "Distances", partial(DistancePanel, session), _can_list_distances),
            Page("flows", "inputs", "Flows", partial(flow_panel, session), lambda study: study.flows is not None),
        ]

    def exhibit_page(self, exhibit: Exhibit[Any, Any]) -> Page:
        """A page whose chart is a layer shows it on the map itself."""
        if exhibit.key not in LAYERS:
            return super().exhibit_page(exhibit)
        page = partial(CrossingsPage, self.canvas) if exhibit.key == "crossings" else LayerPage
        return replace(super().exhibit_page(exhibit), make=partial(page, self.session, exhibit))

    def commands(self) -> Sequence[QAction]:
        return self._commands

    def exhibit_buttons(self, key: str) -> Sequence[QWidget]:
        if key == "indices":
            region = [each for each in declared(NetworkStudy) if each.path == "landscape_area"]
            hint = label("For ProtConn, right-click patches on the map and tick Protected.", "muted", wrap=True)
            return [Form(self.session, region, compact=True), hint]
        if key in _LAYER_OF_PAGE:
            return [button("Show on the map", partial(self.session.show_layer, _LAYER_OF_PAGE[key]))]
        return [surveys_button(self.session, self)] if key == "calibration" else ()

    def form_header(self) -> QWidget:
        return RatesCard(self.session)

    def form_parameters(self) -> Sequence[Parameter]:
        parameters = list(super().form_parameters())
        parameters.insert([parameter.fold for parameter in parameters].index(_PRESET.fold), _PRESET)
        return parameters

    def editor_for(self, parameter: Parameter) -> QWidget | None:
        return PresetChoice(self.session) if parameter is _PRESET else None

    def _animation_page(self) -> QWidget:
        assert self.player
        return AnimationPage(self.player, _through_time)

    def _generate(self) -> None:
        dialog = GeneratorDialog(self.session, self)
        dialog.accepted.connect(self.show_everything)
        dialog.open()

    def _tool_changed(self, name: str) -> None:
        self.loss_strip.set_wanted(name in ("select", "pan"))
        self.ground_strip.set_wanted(name in ("select", "pan", "vertices"))

    def _ask_for_values(self) -> None:
        """A part of the ground that has just been drawn shows its strip, which the drawing tools hide."""
        study, selection = self.session.study, self.session.selection
        if isinstance(self.canvas.tool, DrawTool) and len(selection) == 1 and ground_item(study, *selection):
            self.editor.use("select")

    def _fit_first_table(self) -> None:
        """Patches pasted into an empty study may lie anywhere."""
        count = len(self.session.study.patches)
        if self._empty and count > 1:
            self.show_everything()
            self.editor.use("select")
        self._empty = not count

    def _extend_menu(self, pointer: Pointer, menu: QMenu) -> None:
        study, selection = self.session.study, self.session.selection
        if len(selection) == 1 and (row := study.patches.rows.get(*selection)) is not None:
            patch = study.patches[row]
            hectares = editable_number(round_to(units.HECTARE.from_stored(patch.area) / 2, 1))
            ask = partial(ask_text, self, f"Enlarge {patch.id}", "Hectares that could be added", hectares)
            menu.addAction("Consider enlarging…", partial(ask, partial(self._consider_enlarging, patch.id)))
        extend_with_marks(menu, self.session)
        if (player := self.player) and study.patches:
            menu.addAction("Release the species here", partial(self._release, player, (pointer.x, pointer.y)))

    def _consider_enlarging(self, patch: str, text: str) -> None:
        if (hectares := parse_number(text)) <= 0:
            raise UserError("Enter an area of more than 0.")
        self.session.edit(
            with_enlargement(self.session.study, patch, units.HECTARE.to_stored(hectares)), "Add a candidate"
        )
        self.session.page_requested.emit("sites")

    @staticmethod
    def _release(player: Player, point: tuple[float, float]) -> None:
        player.restart("release_by_chance" if "chance" in player.start else "release", point)
        player.play()


def _barrier_lines(study: Any) -> dict[str, Any]:
    return {each.id: each.line for each in study.barriers}


def _can_have_ground(study: Any) -> bool:
    return has_patches(study) and study.on_the_map


def _can_list_distances(study: Any) -> bool:
    return has_patches(study) and study.flows is None and not study.has_ground


def _through_time(moment: Moment, series: Mapping[str, Floats]) -> list[Block]:
    lines = [Line(series["time"], series["Occupied"], "Occupied")]
    if series["Destroyed"].any():
        lines.append(Line(series["time"], series["Destroyed"], "Destroyed", "red"))
    share = Axis("Share of the habitat", percent=True, low=0, high=1)
    return [Chart("Through time", [*lines, Rule("x", moment.frame.time)], Axis("Time", units.YEAR), share)]
