import shutil

import pytest

from wcycle_neo4j.report.figures.captions import BEYOND_THE_PAPER, FIGURES

WITHOUT_TIME = [spec for spec in FIGURES + BEYOND_THE_PAPER if spec.stem != "spread_by_time"]


@pytest.fixture(scope="module", params=[1280, 360], ids=["desktop", "phone"])
def visit(request, browser, novel_page, tmp_path_factory):
    """The page, moved away from its folders and opened offline, and all else that happened meanwhile."""
    address = shutil.copyfile(novel_page, tmp_path_factory.mktemp("alone") / "index.html").as_uri()
    page = browser.new_page(viewport={"width": request.param, "height": 800}, offline=True)
    events = []
    for event in ("console", "pageerror"):
        page.on(event, lambda happening: events.append(happening))
    page.on("dialog", lambda dialog: (events.append(dialog), dialog.dismiss()))
    page.on("request", lambda sent: sent.url == address or sent.url.startswith("data:") or events.append(sent))
    page.goto(address)
    page.click("summary")
    yield page, events
    page.close()


def test_nothing_is_requested_logged_or_run(visit):
    page, events = visit
    assert events == []
    assert page.locator("script").count() == 0


def test_the_page_does_not_scroll_sideways(visit):
    page, _ = visit
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]


def test_every_figure_shows_undistorted(visit):
    page, _ = visit
    stretches = page.evaluate("[...document.images].map(i => i.width / i.height * i.naturalHeight / i.naturalWidth)")
    assert stretches == pytest.approx([1] * len(WITHOUT_TIME), abs=0.01)


def test_the_answer_comes_first_then_the_notes(visit, novel):
    page, _ = visit
    assert page.locator("h1 + #answer p").all_inner_texts() == novel.verdict.splitlines()
    assert page.locator(".notes li").all_inner_texts() == novel.notes != []


def test_ids_and_names_stay_text(visit, odd_ids, odd_text):
    page, _ = visit
    assert odd_ids <= set(page.locator("td").all_inner_texts())
    assert odd_text in page.title()
    assert odd_text in page.inner_text("h1")
    assert page.inner_text("pre") == f"wcycle evaluate {odd_text}"
