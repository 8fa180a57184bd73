"""The files that a page asks for."""

import pytest

from tests.extras import extra

# The rules of the page's own sheet, and of the same sheet as the browser gathers it from its imports.
RULES = """async () => {
  const rules = (sheet) =>
    [...sheet.cssRules].flatMap((rule) => rule.styleSheet ? rules(rule.styleSheet) : rule.cssText);
  const [joined, ...others] = document.styleSheets;
  const link = joined.ownerNode.cloneNode();
  link.href = joined.href.split("?")[0];
  await new Promise((done) => (document.head.appendChild(link).onload = done));
  return [others.length, [...joined.cssRules].map((rule) => rule.cssText), rules(link.sheet)];
}"""


@pytest.mark.parametrize(
    "path", ["/seat", *map(extra, ["/join", "/seat/statement", "/", "/auctions/a", "/auctions/a/series"])]
)
def test_a_page_has_one_sheet_with_the_rules_of_all_its_imports_in_order(server, people, path):
    people.expect_error("status of 401")
    others, joined, gathered = people.visit(server.url + path).evaluate(RULES)
    assert (others, joined) == (0, gathered)
    assert len(joined) > 100


def test_a_browser_asks_for_a_version_once_and_keeps_no_other_in_its_place(server, people):
    page = people.visit(f"{server.url}/join")
    page.goto(f"{server.url}/join")
    files = page.evaluate("performance.getEntriesByType('resource').map((each) => each.toJSON())")
    assert {file["initiatorType"] for file in files} >= {"link", "script"}
    for file in files:
        assert file["transferSize"] == 0
        assert server.operator.get(f"{file['name']}0").headers["Cache-Control"] == "no-cache"
