"""The tabs that every study gets."""

from functools import partial

from ui.analysis.compare_pages import MapsPage, TablePage
from ui.analysis.ranking_page import RankingPage
from ui.analysis.sweep_page import SweepPage
from ui.analysis.uncertainty_page import UncertaintyPage
from ui.pages.page import Page
from ui.session import Session


def pages(session: Session) -> list[Page]:
    return [
        Page("compare", "Compare", "Table", partial(TablePage, session)),
        Page("side_by_side", "Compare", "Side by side", partial(MapsPage, session)),
        Page("sweep", "Sweep", "Curves and heat maps", partial(SweepPage, session)),
        Page("ranking", "Sweep", "Rank the parameters", partial(RankingPage, session)),
        Page("uncertainty", "Uncertainty", "Uncertainty", partial(UncertaintyPage, session)),
    ]
