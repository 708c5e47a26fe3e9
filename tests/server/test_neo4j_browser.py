"""Does in Neo4j Browser what docs/queries.md says."""

import re
from pathlib import Path

import networkx as nx
from playwright.sync_api import expect

ROOT = Path(__file__).parents[2]


def test_log_in_paste_two_queries_and_see_the_group_drawn(server, db, name, browser):
    db.import_network(nx.les_miserables_graph(), name)
    db.score(name, "wcycle,wh")
    page = browser.new_page(viewport={"width": 1300, "height": 900})
    page.route(re.compile(r"^https?://(?!127\.0\.0\.1|localhost)"), lambda route: route.abort())
    page.goto(server.browser_url)
    page.get_by_test_id("username").fill(server.username)
    page.get_by_test_id("password").fill(server.password)
    page.get_by_test_id("connect").click()
    expect(page.get_by_text("You are connected")).to_be_visible(timeout=60_000)

    def run(text, shows):
        page.locator("[data-testid=activeEditor] .monaco-editor").first.click()
        page.keyboard.insert_text(text)
        page.keyboard.press("Control+Enter")
        frame = page.get_by_test_id("frame").first
        expect(frame).to_contain_text(shows, timeout=60_000)
        return frame

    def paste(query, shows):
        text = (ROOT / "cypher" / f"{query}.cypher").read_text(encoding="utf-8").replace("LesMiserables", name)
        run(re.search("// (:param.*)", text)[1], "Successfully set your parameters")
        return run(text, shows)

    paste("top_k", re.compile("Enjolras.*Valjean.*Claquesous"))
    run(re.search("`(:style .*?)`", (ROOT / "docs" / "queries.md").read_text(encoding="utf-8"))[1], "caption")
    drawing = paste("group_links", "Displaying 8 nodes, 14 relationships")
    expect(drawing.locator("svg g.node")).to_have_count(8)
    expect(drawing.locator("svg g.node", has_text="Valjean")).to_be_visible()
