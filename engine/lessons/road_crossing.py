"""A road does its harm by parting patches, and one crossing in the right place undoes much of it."""

from engine.lessons.lesson import Lesson, Setting, Situation, Step

_ROAD, _BRIDGE, _MEADOW = "New road", "Road and bridge", "Road, bridge and meadow"


def _is_far_north(now: Situation) -> bool:
    return bool(now.study.crossings) and all(crossing.y > 3.5 for crossing in now.study.crossings)


LESSON = Lesson(
    "A road and a crossing",
    "What a road cuts, and where to bridge it.",
    "meadow_butterfly",
    (
        Step(
            "The bypass",
            "A butterfly lives in 28 meadows, whose capacity is 1.69 times what it needs. A bypass is planned through "
            "the middle, and only one colonist in 20 would get across.",
            "At the foot of this panel, choose the scenario “New road”.",
            Setting("patch_values", folded=True),
            ("Scenario",),
            lambda now: now.scenario == _ROAD,
            "The road takes under 1% of the habitat, and 43% of the capacity. That is no longer enough. Its harm lies "
            "in parting the meadows that recolonise each other.",
        ),
        Step(
            "Where to cross?",
            "There is money for one green bridge. Refugia can try it at every place along the road.",
            "Click the road. Then press “Find the best crossing”, in the strip above the map.",
            Setting("patch_values", _ROAD, folded=True),
            (),
            lambda now: "crossings" in now.finished and now.page == "crossings",
            "The road is coloured by the share of its loss that a crossing there would win back. The best stretch is "
            "short, and lies between the most valuable meadows.",
        ),
        Step(
            "Build it",
            "The table below lists the best places, and what each would win back.",
            "Press “Build the best crossing”.",
            Setting("crossings", _ROAD),
            ("Build the best crossing",),
            lambda now: bool(now.study.crossings) and now.values["reproduction_number"] > 1,
            "The butterfly persists again. One bridge wins back about two thirds of the capacity that the road took.",
        ),
        Step(
            "A cheaper place",
            "The engineers would rather build it in the cutting north of the meadows.",
            "Drag the bridge along the road to its north end.",
            Setting("compare", _BRIDGE, folded=True),
            (),
            _is_far_north,
            "The butterfly dies out, much as with no bridge. Few colonists would make such a detour: where a crossing "
            "goes matters more than that there is one.",
        ),
        Step(
            "Making up the rest",
            "The bridge is back in its best place, and capacity is still 15% below today's. The road's builders must "
            "leave no net loss.",
            "Choose the scenario “Road, bridge and meadow”.",
            Setting("compare", _BRIDGE),
            ("Scenario",),
            lambda now: now.scenario == _MEADOW,
            "With 15 ha of new meadow as well, capacity is back to today's. Under “Where to act?”, Candidate sites "
            "weighs crossings against new habitat by their cost.",
        ),
    ),
)
