"""Planning a reserve for a real fish: what it gains, what it costs, and what that turns on."""

from engine.lessons.lesson import Lesson, Setting, Situation, Step

_ONE, _FOUR = "One large reserve", "Four small reserves"
_STOCK = "species.honeycomb_grouper.stock_today"


def _meets_the_target(now: Situation) -> bool:
    return bool(now.values["stock_of_unfished"] >= now.study.targets.target)


LESSON = Lesson(
    "A reserve for a real fish",
    "Rebuild Moorea's grouper, and count the cost.",
    "moorea_grouper",
    (
        Step(
            "Draw a reserve",
            "Suppose that Moorea's honeycomb grouper is down to 20% of its unfished stock, and that the target is 40%. "
            "It lives in the band along the shore. The coast is real, and the fishery is invented.",
            "Choose the rectangle tool, and drag a reserve over a third of the band. Answer “A proposal”. Enlarge it "
            "until the verdict says “Stock on target”.",
            Setting("reserves", folded=True),
            ("Draw a rectangle",),
            _meets_the_target,
            "About a quarter of the habitat is enough. The baseline stays as things are today, so each figure above "
            "the map shows what your proposal changes.",
        ),
        Step(
            "The lean years",
            "This proposal closes 31% of the habitat, and the stock settles at 45%. But fishers must live through the "
            "years before it does.",
            "Press Play, and watch the first 10 years.",
            Setting("through_time", _ONE),
            ("Play",),
            lambda now: now.years >= 10,
            "The catch falls by 31% at once. The reserve fills, its larvae restock the open reef, and the loss shrinks "
            "to 17%. Here a larger stock has a lasting price.",
        ),
        Step(
            "Several small ones",
            "The villages would rather share the burden, with a small reserve on each side of the island.",
            "At the foot of this panel, choose the scenario “Four small reserves”.",
            Setting("compare", _ONE),
            ("Scenario",),
            lambda now: now.scenario == _FOUR,
            "They hold almost the same stock, 44%, and cost 13% of the catch in place of 17%. More edge lets more "
            "fish out to be caught.",
        ),
        Step(
            "Where do the fishers go?",
            "So far, those who fished in the reserves simply stop. More often they move along the reef.",
            "Under “For all species”, set Effort displaced to 1.",
            Setting("compare", _FOUR),
            ("fleet.displaced_effort",),
            lambda now: now.study.fleet.displaced_effort >= 0.95,
            "The stock now settles at 38%, and misses the target. A reserve does less if the same fishing is only "
            "crowded into what is left.",
        ),
        Step(
            "If the stock is worse off",
            "Today's stock is seldom well known. Divers report that large groupers have become rare.",
            "Set Today's stock to 0.1.",
            Setting("compare", _FOUR),
            (_STOCK,),
            lambda now: abs(now.study.value_at(_STOCK) - 0.1) < 0.015,
            "The same reserves now raise the catch by 16%. They pay where the open reef is short of larvae, so the "
            "state of the stock is worth finding out first.",
        ),
        Step(
            "How sure is it?",
            "The library knows each of this fish's rates only to within a range. A committee should hear that too.",
            "Open “How sure is it?”, below the map, and then Uncertainty.",
            Setting("compare", _FOUR),
            (),
            lambda now: now.page == "uncertainty",
            "Run tries every plan across those ranges. Report, at the top right, puts the proposal, its map and its "
            "ranges on one page. For a coast of your own, start “Reserves on a map” from the gallery.",
        ),
    ),
)
