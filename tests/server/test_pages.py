"""The pages' files."""

import re

import pytest

from tests.live import ROOT

STATIC = ROOT / "server/pages/static"

# From the top down. A folder imports only from itself and from later lines.
ORDER = [{"seat", "operator"}, {"kinds"}, {"questions"}, {"answers"}, {"sets"}, {"forms", "charts"}, {"lib"}]


def test_the_folders_of_scripts_import_only_downwards():
    depth = {folder: line for line, folders in enumerate(ORDER) for folder in folders}
    crossings = {
        (script.relative_to(STATIC).parts[0], (script.parent / path).resolve().relative_to(STATIC).parts[0])
        for script in STATIC.glob("*/**/*.[jt]s")
        for path in re.findall(r'(?:from |import ?\(?)"(\.[^"]+)"', script.read_text())
        if not path.endswith("/types.js")
    }
    assert {folder for folder, _ in crossings} == set(depth)
    assert [(one, other) for one, other in crossings if one != other and depth[one] >= depth[other]] == []


@pytest.mark.parametrize("page", ["/seat", "/join", "/new", "/auctions/any", "/auctions/any/replay"])
def test_a_page_has_one_script_which_imports_nothing(server, page):
    shell = server.operator.get(f"{server.url}{page}")
    (source,) = re.findall(r'<script type="module" src="([^"]+)"', shell.text)
    script = server.operator.get(shell.url.join(source))
    assert script.headers["Content-Type"] == "text/javascript; charset=utf-8"
    assert "function h(" in script.text
    assert re.findall("^(?:import|export) .*", script.text, re.MULTILINE) == []


def test_a_file_is_sent_again_only_if_it_differs(server):
    url = f"{server.url}/static/seat/page.js"
    plain, joined = server.operator.get(url), server.operator.get(f"{url}?joined")
    assert plain.content == (ROOT / "server/pages/static/seat/page.js").read_bytes()
    for known, status in ((joined, 304), (plain, 200)):
        again = server.operator.get(f"{url}?joined", headers={"If-None-Match": known.headers["ETag"]})
        assert (again.status_code, again.headers["Cache-Control"]) == (status, "no-cache")
