import re

import docx
import pytest
from PIL import Image
from pypdf import PdfReader
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine.formats.study_file import write_study
from tests.engine.analysis.studies import pair
from ui.report import dialog as report_dialog
from ui.report.export import write_report


@pytest.fixture
def user(user, tmp_path):
    write_study(pair(), tmp_path / "pair.refugia")
    user.open(tmp_path / "pair.refugia")
    return user


def text_of(path):
    return [page.extract_text() for page in PdfReader(path).pages]


def test_one_click_straight_after_an_edit_gives_the_command_lines_report(user, tmp_path):
    user.type("parameters.extinction", "0.1")
    user.export_pdf(tmp_path / "window.pdf")
    write_report(pair().with_values({"parameters.extinction": 0.1}), tmp_path / "command.pdf")
    assert text_of(tmp_path / "window.pdf") == text_of(tmp_path / "command.pdf")
    assert "window.pdf" in user.notice
    assert str(tmp_path) in user.button("Open window.pdf").toolTip()


def test_the_preview_follows_the_options_which_stay_with_the_study(user, tmp_path):
    user.press("Ctrl+Shift+P")
    dialog = QApplication.activeModalWidget()
    options = dialog.options
    user.type(options.title, "For the committee")
    options.setCurrentIndex(1)
    user.choose(options.paper, "Letter")
    options.sections.setCurrentRow(options.sections.count() - 1)
    QTest.keyClick(options.sections, Qt.Key.Key_Space)
    options.setCurrentIndex(2)
    user.type(options.sources["extinction"], "Ten years of counts")
    user.wait(lambda: dialog.preview.pages and dialog.preview.pages.report.sections[-1].title == "Appendix: method")
    assert (dialog.preview.pages.report.title, dialog.preview.pages.size.height()) == ("For the committee", 11 * 96)

    user.choose(dialog.format, "Web page")
    user.paths.append(tmp_path / "report.html")
    user.click(dialog.save_button)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Ten years of counts" in page
    assert "References" not in page
    assert user.button("Open report.html", user.window)
    assert user.study.decision.report.omit == ("citations",)
    user.press("Ctrl+Z")
    assert user.study.decision == pair().decision


def test_a_report_that_cannot_be_saved_says_why(user, tmp_path):
    user.paths.append(tmp_path / "missing" / "report.pdf")
    user.press("Ctrl+P")
    assert "there is no such file or folder" in user.dismiss_message()


def test_cancel_writes_nothing(user, tmp_path, monkeypatch):
    def endless(_, progress, cache):
        progress._cancelled.wait(60)
        progress.check()

    def cancel():
        if QApplication.activeModalWidget():
            user.click("Cancel")

    monkeypatch.setattr(report_dialog, "compose", endless)
    timer = QTimer(interval=20)
    timer.timeout.connect(cancel)
    timer.start()
    user.paths.append(tmp_path / "report.pdf")
    user.press("Ctrl+P")
    timer.stop()
    assert not user.paths
    assert not (tmp_path / "report.pdf").exists()


def test_a_long_analysis_run_in_a_scenario_is_in_the_report_and_saved_with_the_study(user, tmp_path):
    user.session.show_scenario("Half")
    user.click(user.page("risk").run_button)
    user.wait(lambda: "risk" in user.session.known_exhibits())
    user.export_pdf(tmp_path / "window.pdf")
    assert re.search("(?s)Results: Half.*\nExtinction risk", "\n".join(text_of(tmp_path / "window.pdf")))
    write_report(user.session.whole, tmp_path / "command.pdf")
    assert text_of(tmp_path / "command.pdf") == text_of(tmp_path / "window.pdf")


def test_a_logo_and_the_users_own_summary_go_into_a_word_document(user, tmp_path):
    Image.new("RGB", (3000, 1000), "navy").save(tmp_path / "logo.jpg")
    (tmp_path / "broken.png").write_text("not a picture")
    user.session.show_scenario("Half")
    user.press("Ctrl+Shift+P")
    dialog = QApplication.activeModalWidget()
    options = dialog.options
    user.wait(lambda: "With the proposal" in options.summary.toPlainText())
    user.paths += [tmp_path / "broken.png", tmp_path / "logo.jpg", tmp_path / "report.docx"]
    user.click(options.logo)
    assert "not a readable picture" in user.dismiss_message()
    user.click(options.logo)
    options.summary.setPlainText("We advise against it.")
    user.choose(dialog.format, "Word document")
    user.click(dialog.save_button)

    written = docx.Document(tmp_path / "report.docx")
    verdict = written.tables[0].cell(0, 0).text
    assert verdict.startswith("The proposal changes colonisation from 1 to 0.5 per year.\nWe advise against it.")
    assert "With the proposal" not in verdict
    logo = written.inline_shapes[0]
    assert logo.width / logo.height == pytest.approx(3, rel=0.01)
    assert user.study.decision.report.summary == "We advise against it."
