"""The lessons, in the order in which the gallery offers them."""

from engine.lessons import invasion, one_or_several, stepping_stones, tipping_points, turnover

LESSONS = (stepping_stones.LESSON, turnover.LESSON, one_or_several.LESSON, invasion.LESSON, tipping_points.LESSON)
