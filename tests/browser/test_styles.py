"""The pages' style sheets."""

import pytest

from tests.extras import extra

# The rules of the page's own sheet, and of the same sheet as the browser gathers it from its imports.
RULES = """async () => {
  const rules = (sheet) =>
    [...sheet.cssRules].flatMap((rule) => rule.styleSheet ? rules(rule.styleSheet) : rule.cssText);
  const [joined, ...others] = document.styleSheets;
  const link = joined.ownerNode.cloneNode();
  link.href = joined.href.replace("?joined", "");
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
