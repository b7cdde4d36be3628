"""Tipping points: a population can be easy to lose and hard to bring back."""

from engine.lessons.lesson import Lesson, Setting, Situation, Step

_ROAD = "A new road"


def _climbed_back(now: Situation) -> bool:
    return now.point is not None and now.point[0] < 0.5 and now.readings["occupied"] > 0.6


def _lost_despite_repair(now: Situation) -> bool:
    began_well = now.start == "most" and now.point is None
    return began_well and now.readings["occupied"] < 0.05 and now.values["regime"] != "extinct"


LESSON = Lesson(
    "Tipping points",
    "Why a loss can be sudden, and hard to undo.",
    "tipping_point",
    (
        Step(
            "All seems well",
            "Voles live in a scatter of marshes. They set out to find new ones more readily when the marshes around "
            "them are occupied. We begin with voles in 80% of them.",
            "Press Play, under the plot, and watch 25 years go by.",
            Setting("animation", layer="phase"),
            ("Play",),
            lambda now: now.start == "most" and now.years >= 25,
            "Occupancy settles at 66%, and stays there. A survey would find a common, steady species, and no cause "
            "for worry.",
        ),
        Step(
            "Start from a few",
            "Keep the same marshes and the same voles. This time a flood has left them in only 5% of the marshes.",
            "In the list beside Play, choose “A few patches occupied”. Then play, and wait.",
            Setting("animation", layer="phase"),
            ("Starting state", "Play"),
            lambda now: now.start == "few" and now.readings["occupied"] < 0.005,
            "They die out, with empty marshes all around. When voles are rare, each population founds only 0.43 new "
            "ones before it is lost. Doing worse when rare is called an Allee effect.",
        ),
        Step(
            "Find the divide",
            "Between those two starts lies a tipping point. Each place on this plot is a possible start: occupancy "
            "runs across, and the number of voles on the move runs up.",
            "Click on the plot to start from there. Find a start below 50% from which the voles recover.",
            Setting("animation", layer="phase"),
            (),
            _climbed_back,
            "The divide is near 31%, at the hollow dot. A reintroduction that falls short of it fades away, so one "
            "large release can succeed where many small ones, years apart, would fail.",
        ),
        Step(
            "A cliff, not a slope",
            "On this plot the solid line is where occupancy settles, and the dashed line is the tipping point. Now "
            "let drainage make the marshes harder to colonise.",
            "At the top right, lower Colonisation slowly until the vole dies out. Watch the two dots.",
            Setting("recovery"),
            ("parameters.colonisation",),
            lambda now: now.lowered("colonisation") and now.values["regime"] == "extinct",
            "The dots meet at a colonisation of 1.49. Just above it, voles still hold 50% of the marshes. Just below, "
            "they can hold none. You cannot count on rarity to warn you.",
        ),
        Step(
            "Too late to undo",
            "A new road kills many voles on the move. Suppose that we wait to see the harm, and then close the road.",
            "Press Play. When occupancy is below 20%, choose the scenario “Baseline” at the foot of this panel, and "
            "keep watching. If the voles recover, you were in time: start the step again.",
            Setting("animation", _ROAD, layer="phase"),
            ("Play", "Scenario"),
            _lost_despite_repair,
            "The road is gone and the marshes are as they were, yet the voles do not return. Once past the tipping "
            "point, removing the cause is no longer a cure.",
        ),
        Step(
            "The long way back",
            "The vole held on until colonisation fell to 1.49. How good must things get before a few survivors can "
            "refill the marshes by themselves?",
            "Raise Colonisation until the verdict no longer says “Depends on the start”.",
            Setting("recovery"),
            ("parameters.colonisation",),
            lambda now: now.raised("colonisation") and now.values["regime"] == "persists",
            "It takes 4.66, about three times what was needed to keep them. The shaded band on the plot is that gap "
            "between keeping a species and getting it back.",
        ),
        Step(
            "Buy a margin of safety",
            "Today the voles hold 66% of the marshes, and a disaster that left under 31% would finish them. Sheltered "
            "ditches would let more of them survive the journey.",
            "At the foot of this panel, choose the scenario “Safe ditches”.",
            Setting("recovery"),
            ("Scenario",),
            lambda now: now.scenario == "Safe ditches",
            "Occupancy rises to 93%, and the tipping point falls to 6.1%. Judge a population by its distance from the "
            "tipping point, and act while it is still common.",
        ),
    ),
)
