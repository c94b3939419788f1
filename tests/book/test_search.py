"""The book's search, in Chromium, and the list of warnings that it relies on."""

import ast
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

import sobplib

ROOT = Path(__file__).parents[2]
ROWS = re.findall(r"(?m)^\| (?!the warning says)(.*?) \|", (ROOT / "book" / "warnings.md").read_text(encoding="utf-8"))
PHRASES = [max(row.split("…"), key=len).strip(" ,;:") for row in ROWS]


def texts(node):
    """Return the fixed words of each string below a node, with a mark where a value goes."""
    if isinstance(node, ast.JoinedStr):
        return ["".join(part.value if isinstance(part, ast.Constant) else "…" for part in node.values)]
    if isinstance(node, ast.Constant):
        return [node.value] * isinstance(node.value, str)
    return [text for child in ast.iter_child_nodes(node) for text in texts(child)]


def test_each_listed_warning_is_in_the_words_of_the_library():
    sources = "\n".join(
        text for path in ROOT.glob("sobplib/**/*.py") for text in texts(ast.parse(path.read_text(encoding="utf-8")))
    )
    assert len(PHRASES) == len(set(PHRASES)) > 50
    assert [phrase for phrase in PHRASES if phrase not in sources] == []


@pytest.mark.parametrize("module", ["calculation/validity.py", "experiment/signals.py", "calculation/uniform_gas.py"])
def test_each_doubt_is_listed(module):
    tree = ast.parse((ROOT / "sobplib" / module).read_text(encoding="utf-8"))
    said = [node.value for node in ast.walk(tree) if isinstance(node, ast.Yield)]
    said += [
        node for node in ast.walk(tree) if isinstance(node, ast.Call) and ast.unparse(node.func) == "doubts.append"
    ]
    messages = [text for node in said for text in texts(node) if text.count(" ") > 3]
    assert messages
    assert [message for message in messages if not any(phrase in message for phrase in PHRASES)] == []


def search(visit, query):
    """Type a query as a reader does, and return the page and its results."""
    page = visit("search")
    box = page.locator("input[name=q]:visible")
    box.fill(query)
    box.press("Enter")
    expect(page.locator(".search-summary")).to_contain_text("Search finished", timeout=60000)
    return page, page.locator("ul.search > li > a")


@pytest.mark.book
@pytest.mark.parametrize("name", ["n0", "damping_fit_r_per_s", "SOBP_CACHE"])
def test_the_first_result_for_a_name_is_the_row_that_defines_it(visit, name):
    page, results = search(visit, name)
    results.first.click()
    page.wait_for_url("**/parameters.html#*")
    expect(page.locator("tr:target td:first-child .highlighted", has_text=name).first).to_be_in_viewport(timeout=60000)


@pytest.mark.book
def test_a_result_opens_at_the_place_with_its_words_highlighted(visit):
    page, results = search(visit, "Frobenius")
    results.first.click()
    expect(page.locator("article .highlighted").first).to_be_in_viewport(timeout=60000)
    assert page.evaluate("scrollY") > 800


@pytest.mark.book
def test_a_pasted_warning_finds_its_entry(visit):
    gas = {"theory": "paper", "species": "Cr52", "a_bohr": 3000, "n0": 500, "e_cut": 6, "gamma": 0.5}
    notes = sobplib.run(**gas, reduced_temperature=[0.85, 0.9]).notes
    assert len(notes) >= 5
    for note in notes:
        page, results = search(visit, f"mine.py:3: AccuracyWarning: {note}")
        results.first.click()
        page.wait_for_url("**/warnings.html#*")
        expect(entry := page.locator("tr:target td:first-child")).to_be_in_viewport(timeout=60000)
        assert all(part.strip(" ,;:") in note for part in entry.inner_text().replace("’", "'").split("…")), note
