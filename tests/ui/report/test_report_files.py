import errno
import io
import re
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import docx
import pytest
import shapely
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from app.cli import main
from engine.analysis.report.compose import compose
from engine.analysis.report.document import Heading, Plate, Report, Section
from engine.analysis.result_cache import ResultCache
from engine.core import units
from engine.core.errors import UserError
from engine.core.progress import Progress
from engine.core.version import VERSION
from engine.formats.study_file import write_study
from engine.presentation.chart import Chart, Line, Names, Shapes
from engine.presentation.table import Column, Table
from engine.registry import KINDS, model_for
from engine.study.scenarios import with_scenario, with_scenario_renamed
from engine.study.siting import pinned_at, with_locator, with_surroundings
from tests.engine.analysis.studies import coast, pair, road
from ui.charts.export import chart_svg
from ui.report.export import FORMATS, save_report, write_report
from ui.report.pdf import Pages

MARKUP = '=1+1 <b>x</b> id="a" 🐟'


def pages(source):
    reader = PdfReader(io.BytesIO(Pages(source).pdf()) if isinstance(source, Report) else source)
    return [" ".join(page.extract_text().split()) for page in reader.pages]


def report_of(*parts):
    return Report("Title", "Kind", "Today", "", "Refugia", "A4", Section("Summary", ["Words."]), [Section("S", parts)])


def test_page_one_answers_the_question_about_the_road():
    study = road(ranges=[{"parameter": "dispersal_distance", "factor": 3}], samples=8, goal="reproduction_number")
    first, *rest = pages(compose(study, Progress()))
    for words in (
        "Which restoration makes up for the road?",
        "The proposal, “Large meadow”, removes 3 patches: P5, P20 and P24. It adds the patch “New”.",
        "“Road” (−6.3%) and “Small pond” (−5.5%) fall short",
        "“Large meadow” has the highest persistence in every sample",
        "Removed",
        "Proposed",
        "illustrative",
    ):
        assert words in first
    headings = (
        "proposed patches",
        "Scenarios",
        "Results: Large meadow",
        "Uncertainty",
        "Assumptions and limits",
        "inputs",
        "References",
    )
    assert re.search(".*".join(headings) + f".*Refugia {VERSION}", " ".join(rest))


def test_page_one_states_a_trade_off_and_its_uncertainty():
    study = coast(ranges=[{"parameter": "*.adult_diffusion", "factor": 3}], samples=4, goal="yield")
    first = pages(compose(study, Progress()))[0]
    assert "“Four small” has the higher yield in every sample" in first
    assert "There is a trade-off: the baseline has the higher adult stock" in first
    assert "Adult movement (both habitats) is known only to within a factor of 3" in first


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_study_has_a_report_in_every_format(kind, tmp_path):
    blank = model_for(kind).blank()
    exhibits = [f"results.{exhibit.key}" for exhibit in model_for(kind).exhibits]
    study = with_scenario(blank, "Copy", blank).changed(decision={"report": {"omit": exhibits}})
    report = compose(study, Progress())
    for suffix in FORMATS:
        save_report(report, tmp_path / f"report{suffix}")
    assert KINDS[kind].question in pages(tmp_path / "report.pdf")[0]


def test_options_choose_the_paper_and_the_sections(tmp_path):
    options = {"paper": "Letter", "title": "Heath", "author": "Trust", "notes": "Draft", "omit": ["method"]}
    study = pair(report=options | {"include": ["ranking"]}, sources=[{"parameter": "extinction", "text": "Survey"}])
    write_study(study, tmp_path / "a.refugia")
    assert main(["run", str(tmp_path / "a.refugia"), "--report", str(tmp_path / "a.pdf")]) == 0
    text = " ".join(pages(tmp_path / "a.pdf"))
    assert list(PdfReader(tmp_path / "a.pdf").pages[0].mediabox) == [0, 0, 612, 792]
    assert all(words in text for words in ("Heath", "Trust", "Draft", "matters most", "0.2 per year Survey"))
    assert "Appendix: method" not in text


def test_a_long_table_repeats_its_header_and_loses_no_row():
    names = [f"row{number}x" for number in range(150)]
    _, *sheets = pages(report_of(Table("Long", [Column("Name", names), Column("Area", range(150), units.HECTARE)])))
    assert len(sheets) > 2
    assert all("Name Area (ha)" in sheet for sheet in sheets)
    assert re.findall(r"row\d+x", " ".join(sheets)) == names


def test_a_long_ranking_stops_where_its_shares_vanish():
    shares = [0.01] * 30 + [1e-6] * 2000
    ranking = Table("Ranked", [Column("Name", [f"row{n}x" for n in range(2030)]), Column("Lost", shares, percent=True)])
    text = " ".join(pages(report_of(ranking)))
    assert len(re.findall(r"row\d+x", text)) == 30
    assert "the first 30 of 2,030 rows. In the rest, “Lost” is under 0.01%" in text


def test_a_wide_table_and_long_words_stay_on_the_page():
    columns = [Column(f"Measurement{number}", ["w" * 300, "cell"]) for number in range(20)]
    layout = Pages(report_of(Table("Wide", columns), "word " * 4000))
    assert all(y + box.height < layout.size.height() - 110 for sheet in layout.sheets for y, box in sheet)
    text = " ".join(pages(layout.report))
    assert all(column.label in text for column in columns)
    assert text.count("word") == 4000


def test_placeholder_rates_are_marked_and_give_no_figure():
    rates = pair().parameters
    study = pair().changed(placeholders={"colonisation": rates.colonisation, "extinction": rates.extinction})
    assert "made-up placeholders" in pages(compose(study, Progress()))[0]  # its scenario sets one of the two
    text = " ".join(pages(compose(study.changed(scenarios=()), Progress())))
    assert "rates of dying out and colonising are not known" in text and text.count("Made up: not the species") == 2
    assert not any(words in text for words in ("enter the species", "Persistence, R₀", "dies out once in"))


def test_an_answer_to_an_earlier_study_is_not_used(tmp_path):
    stale = ResultCache().answers(pair(), Progress())
    write_report(pair().with_values({"parameters.extinction": 0.1}), tmp_path / "a.pdf", stale)
    first = pages(tmp_path / "a.pdf")[0]
    assert "3.68" in first
    assert "0.92" not in first


def test_an_analysis_that_fails_says_so_on_page_one():
    first = pages(compose(pair(ranges=[{"parameter": "destruction", "factor": 2}]), Progress()))[0]
    assert "Uncertainty could not be worked out: Habitat destruction is 0" in first


def test_names_stay_text_and_the_web_page_fetches_nothing(tmp_path):
    report = compose(with_scenario_renamed(pair(), "Half", MARKUP).changed(title=MARKUP), Progress())
    tags, texts, parser = [], [], HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda tag, attributes: tags.append((tag, attributes)), texts.append
    for suffix in FORMATS:
        save_report(report, tmp_path / f"a{suffix}")
    parser.feed((tmp_path / "a.html").read_text(encoding="utf-8"))
    assert texts.count(MARKUP) >= 5
    assert not {"b", "script", "link"} & {tag for tag, _ in tags}
    links = [value for _, attributes in tags for name, value in attributes if name.endswith(("href", "src"))]
    assert all(link.startswith(("#", "data:")) for link in links)
    ids = [value for _, attributes in tags for name, value in attributes if name == "id"]
    assert len(ids) == len(set(ids))

    assert "=1+1 <b>x</b>" in pages(tmp_path / "a.pdf")[0]
    rows = CalamineWorkbook.from_path(tmp_path / "a.xlsx").get_sheet_by_name("Scenarios compared").to_python()
    assert rows[2][0] == MARKUP
    assert rows[2][rows[0].index("Persistence, R₀")] == pytest.approx(0.9196986)


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize(
    ("step", "code", "message"),
    [
        ("write_bytes", errno.ENOSPC, "the disk is full"),
        ("touch", errno.EROFS, "the folder is read-only"),
        ("replace", errno.EACCES, "open in another program"),
    ],
)
def test_a_failed_write_is_explained_and_leaves_the_old_file(suffix, step, code, message, tmp_path, monkeypatch):
    def fail(*_, **__):
        raise OSError(code, "")

    path = tmp_path / f"report{suffix}"
    path.write_text("old")
    monkeypatch.setattr(Path, step, fail)
    with pytest.raises(UserError, match=f"report{suffix}: cannot be written: .*{message}"):
        save_report(report_of("Text."), path)
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_a_word_document_has_real_headings_and_tables_and_pictures_within_its_margins(tmp_path):
    chart, table = Chart("Plot", [Line([0, 1], [0, 1])]), Table("Corners", [Column("Corner", ["1", "2"])])
    save_report(report_of(Heading("Part"), chart, chart, chart, Plate(chart, table)), tmp_path / "a.docx")
    written = docx.Document(tmp_path / "a.docx")
    styles = {paragraph.text: paragraph.style.name for paragraph in written.paragraphs}
    assert [styles[text] for text in ("Title", "S", "Part", "Corners")] == ["Title", *(f"Heading {n}" for n in "123")]
    assert [cell.text for cell in written.tables[-1].columns[0].cells] == ["Corner", "1", "2"]
    page, (left, right, lone, _) = written.sections[0], (shape.width for shape in written.inline_shapes)
    assert left + right <= lone <= page.page_width - page.left_margin - page.right_margin


def test_the_locator_of_a_map_does_not_clip_its_names_away_in_a_browser():
    marks = [Shapes([shapely.box(0, 0, 40, 30)]), Names([5], [25], ["Reef"])]
    place = pinned_at(pair(), (20, 15), -119.7, 34.0)
    svg = ElementTree.fromstring(
        chart_svg(with_locator(with_surroundings(Chart("", marks, is_map=True), place)), 800, 600)
    )
    lefts = {
        f"url(#{clip.get('id')})": float(clip[0].get("d")[1:].partition(",")[0])
        for clip in svg.iterfind(".//{*}clipPath")
    }
    clips = [g.get("clip-path") for g in svg.iterfind(".//{*}g[@clip-path]") if "Reef" in "".join(g.itertext()).split()]
    assert max(lefts.values()) > 400, "the locator is drawn"
    assert clips
    assert all(lefts[clip] < 20 for clip in clips)


def test_an_unknown_format_is_refused(tmp_path):
    with pytest.raises(UserError, match=r"\.pdf, \.docx, \.html or \.xlsx"):
        write_report(pair(), tmp_path / "report.odt")


def test_of_many_scenarios_page_one_holds_the_best():
    study = pair(goal="reproduction_number")
    for number in range(2, 14):
        study = with_scenario(study, f"Plan {number}", study.with_values({"parameters.colonisation": float(number)}))
    first, *rest = pages(compose(study, Progress()))
    assert "Plan 13 It changes colonisation from 1 to 13 per year." in first
    assert "Shown are 5 of 13 scenarios" in first
    assert all(f"Plan {number}" in " ".join(rest) for number in range(2, 14))


def test_that_a_pest_persists_is_bad_news():
    studies = [pair(control=c).changed(scenarios=()).with_values({"parameters.extinction": 0.0}) for c in (False, True)]
    tones = [compose(study, Progress()).front.parts[0].tone for study in studies]
    assert tones == ["good", "bad"]


def test_a_phrase_in_the_pdf_can_be_searched_for():
    reader = PdfReader(io.BytesIO(Pages(report_of("The new road")).pdf()))
    assert "The new road" in reader.pages[0].extract_text()
