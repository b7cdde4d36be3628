import pytest


def test_a_point_on_the_islands_front_becomes_a_scenario_at_the_share_asked_for(user):
    user.open_example("island_reserves")
    page = user.page("layouts")
    user.type("layouts.tries", "16")
    user.click("Run")
    user.settle()
    found = page.tool.found
    assert (len(found.tried), found.own[0].name) == (16, "Baseline")
    wanted = found.best[-1]
    user.click_at((wanted.stock, wanted.catch), chart=page.front)
    measures = user.settle().result.outcome.measures()
    assert user.study.reserves == wanted.geometry
    assert measures["protected_share"] == pytest.approx(0.3)
    assert (measures["yield"], measures["total_abundance"]) == pytest.approx((wanted.catch, wanted.stock), rel=0.03)
