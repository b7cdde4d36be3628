import pytest

from engine.geography.world.naming import sea_name


@pytest.mark.parametrize(
    ("box", "name"),
    [
        ((-120.6, 33.8, -119.2, 34.2), "Santa Cruz Island and its neighbours"),
        ((-118.7, 33.2, -118.2, 33.5), "The sea round Santa Catalina Island"),
        ((144.3, -19.3, 147.8, -13.7), "The sea off Cairns"),
        ((-140.0, -50.0, -138.0, -48.0), ""),
    ],
)
def test_a_sea_is_named_for_an_island_or_a_town(box, name):
    assert sea_name(box) == name
