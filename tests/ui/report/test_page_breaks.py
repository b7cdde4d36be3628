import pytest

from ui.report.flow import Box, depth_of, paginate


def line(**options):
    return Box(10, print, **options)


def picture(height):
    return Box(height, print, picture=height, resized=picture)


def depths(boxes):
    return [depth_of(sheet) for sheet in paginate(boxes, 1000)]


def test_a_picture_shrinks_to_fit_rather_than_leave_a_page_part_blank():
    assert depths([Box(620, print), picture(450), Box(800, print)]) == pytest.approx([1000, 800])


def test_a_picture_grows_into_spare_room_except_on_the_last_page():
    assert depths([picture(900), picture(900)]) == pytest.approx([1000, 900])


def test_a_last_page_of_a_few_lines_takes_more_from_those_before():
    first, second, last = depths([line() for _ in range(202)])
    assert first + second + last == 2020
    assert min(first, second) > 750
    assert last > 350


def test_a_heading_stays_with_what_follows():
    heading = line(keep=True)
    sheets = paginate([Box(900, print), heading, Box(700, print)], 1000)
    assert sheets[1][0] == (0, heading)
