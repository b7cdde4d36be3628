"""Fragmentation: where habitat is lost can matter more than how much."""

from engine.lessons.lesson import Lesson, Setting, Situation, Step

_COPSES = {"Hazel Copse", "The Spinney", "Middle Holt", "Alder Carr", "Owl Grove"}
_WOODS = {"West Wood", "East Wood"}
_MOST_PLANTED = 0.2  # km²


def _persists(now: Situation) -> bool:
    return (now.values["reproduction_number"] or 0) > 1


def _copses_cleared(now: Situation) -> bool:
    return set(now.study.patches.ids) & (_COPSES | _WOODS) == _WOODS


def _replanted(now: Situation) -> bool:
    planted = now.values["habitat_area"] - sum(patch.area for patch in now.before.patches)
    return _persists(now) and 0 < planted <= _MOST_PLANTED


LESSON = Lesson(
    "Stepping stones",
    "Why small patches can matter more than their size.",
    "stepping_stones",
    (
        Step(
            "Nine woods, one population",
            "Dormice live in two large woods and seven copses. Now and then a wood loses its dormice, and has to wait "
            "for wanderers from another.",
            "Press Play, under the map, and watch 60 years go by. A yellow wood is occupied, and a dark one empty.",
            Setting("through_time", start="intact_by_chance"),
            ("Play",),
            lambda now: now.years >= 60,
            "No wood is safe for ever. Left alone, dormice last about 4 years in the smallest copse and 90 in West "
            "Wood. The species stays only while empty woods are found again in time. That takes luck.",
        ),
        Step(
            "Which woods matter?",
            "Capacity, above the map, sums up how much woodland there is and how well it is linked. A wood's value is "
            "the share of that capacity that would go with it.",
            "In the list at the foot of this panel, choose “Show: patch value”.",
            Setting("patch_values"),
            ("Show",),
            lambda now: now.layer == "value",
            "Hazel Copse has only 11 ha, yet it is worth 10% of the capacity. East Wood has 85 ha and is worth 6.9%. "
            "Where a wood stands counts as well as its size.",
        ),
        Step(
            "Clear the copses",
            "A farmer would like to clear the five copses between the large woods. They come to 50 ha, about a fifth "
            "of the woodland, and none looks vital.",
            "Drag a box round the five copses in the middle, then press the Delete key.",
            Setting("patch_values", layer="value"),
            (),
            _copses_cleared,
            "The dormouse dies out, though both large woods still stand. One at a time, the copses' values add up to "
            "31%. Together they take 74% of the capacity with them, because each was covering for the others.",
        ),
        Step(
            "The same 50 ha, elsewhere",
            "Suppose that the 50 ha must go, but you can say where. A scenario is a copy of the study in which to try "
            "such a thing. This one has lost the copses.",
            "At the foot of this panel, choose the scenario “Large woods trimmed”.",
            Setting("compare", "Copses cleared"),
            ("Scenario",),
            lambda now: now.scenario == "Large woods trimmed",
            "Just as much woodland is left, and the dormouse persists. R₀, its capacity over what it needs, is 1.32 "
            "instead of 0.455. Counting hectares would have called these two plans equal.",
        ),
        Step(
            "Fragmented for whom?",
            "The copses are gone again. How wide a gap seems depends on who has to cross it, and this dormouse has a "
            "dispersal distance of 0.9 km.",
            "At the right, raise Dispersal distance until the species persists.",
            Setting("margin", "Copses cleared"),
            ("parameters.dispersal_distance",),
            lambda now: now.raised("dispersal_distance") and _persists(now),
            "From about 1.3 km, it can do without the copses. One map can be whole for a bird and broken for a "
            "dormouse, so this distance is worth measuring well.",
        ),
        Step(
            "Plant a wood",
            "The copses have been cleared, and you have the money to plant 20 ha. Where will it do most good?",
            "Choose the circle tool above the map, and drag out a wood of 20 ha or less that lets the dormouse "
            "persist. If it fails, press Esc and drag it elsewhere.",
            Setting("margin", "Copses cleared"),
            ("Draw a circle",),
            _replanted,
            "Halfway across, even 20 ha is too far from both woods. Where Hazel Copse stood, 10 ha is plenty: it "
            "shelters dormice while West Wood is empty, and sends them back. Build outwards from what you have.",
        ),
        Step(
            "Persisting is not being safe",
            "All nine woods are back, and the verdict is good. But it describes an average. With so few woods, a run "
            "of bad luck could empty them all at once.",
            "Press Run, below the map, to simulate many possible futures.",
            Setting("risk"),
            ("Run",),
            lambda now: "risk" in now.finished,
            "About one future in three has no dormice left after 100 years. So keep the links as well as the "
            "hectares, aim well above the threshold, and check the risk whenever the patches are few.",
        ),
    ),
)
