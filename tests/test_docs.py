"""Run the README and the docs, so that they stay true.

A page's `sh` blocks run in order in one shell, and its `python` blocks in one interpreter, beside a live
server. Each line of a `text` block that follows one must be in its output. A comment
`<!-- not run: REASON -->` on the line before a block leaves it out.
"""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import httpx
import pytest

from tests.cli.command import SEARCH_PATH
from tests.conftest import lacking

ROOT = Path(__file__).resolve().parent.parent
README, INDEX = ROOT / "README.md", ROOT / "docs/README.md"
PAGES = [README, ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(
    r"(?P<skip><!-- not run: .+? -->\n)?^```(?P<language>\w*)\n(?P<code>(?s:.*?))^```\n"
    r"(?:\n?^```text\n(?P<output>(?s:.*?))^```\n)?",
    re.MULTILINE,
)
MARK = "--- end of block ---"
MARKING = {"sh": f"echo; echo '{MARK}'", "python": f"print({MARK!r})"}


def name(page):
    return page.relative_to(ROOT).as_posix()


def blocks(page, language):
    found = BLOCK.finditer(page.read_text(encoding="utf-8"))
    return [block for block in found if block["language"] == language and not block["skip"]]


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    folder = tmp_path_factory.mktemp("docs")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    variables = os.environ | {
        "WALRAS_URL": f"http://127.0.0.1:{port}",
        "WALRAS_ADMIN_TOKEN": "the-operator-token-of-the-docs",
        "WALRAS_DATABASE_URL": f"sqlite:///{folder}/docs.db",
        "COLUMNS": "120",
        "no_proxy": "127.0.0.1",
    }
    command = [sys.executable, "-m", "walras", "serve", "--port", str(port)]
    with subprocess.Popen(command, env=variables, cwd=folder, stdout=subprocess.DEVNULL) as server:
        try:
            while not _is_up(variables["WALRAS_URL"]):
                assert server.poll() is None
                time.sleep(0.1)
            yield variables
        finally:
            server.terminate()


def _is_up(url):
    try:
        return httpx.get(f"{url}/healthz", trust_env=False).is_success
    except httpx.TransportError:
        return False


@pytest.mark.parametrize(
    ("page", "language"),
    [
        pytest.param(page, language, id=f"{name(page)}-{language}")
        for page in PAGES
        for language in MARKING
        if blocks(page, language)
    ],
)
def test_examples_run_and_print_what_the_page_shows(page, language, environment, tmp_path):
    interpreter = ["bash", "-euo", "pipefail"] if language == "sh" else [sys.executable]
    script = "".join(f"{block['code']}\n{MARKING[language]}\n" for block in blocks(page, language))
    for tool in ("curl", "jq"):
        if language == "sh" and f"{tool} " in script and not shutil.which(tool):
            lacking(f"{tool} is not on the PATH")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / "page").write_text(script, encoding="utf-8")
    run = subprocess.run(
        [*interpreter, "page"],
        cwd=tmp_path,
        env=environment | {"PATH": SEARCH_PATH, "PYTHONUNBUFFERED": "1"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    assert run.returncode == 0, run.stdout
    for block, printed in zip(blocks(page, language), run.stdout.split(MARK), strict=False):
        for line in (block["output"] or "").splitlines():
            assert " ".join(line.split()) in " ".join(printed.split()), printed


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_no_example_is_passed_over(page):
    """An indented block, or one marked `bash`, would be shown to readers and never run."""
    text = page.read_text(encoding="utf-8")
    shown = re.findall(r"(?:```|~~~) *(?:sh|bash|shell|console|py)", text)
    assert len(shown) == sum(block["language"] in MARKING for block in BLOCK.finditer(text))


def prose(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def links(page):
    """Each relative link's file and anchor."""
    found = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page))
    return [((page.parent / path).resolve() if path else page, anchor) for path, anchor in found]


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", prose(page), re.MULTILINE)
    return [re.sub(r"[^\w\- ]", "", each.lower()).replace(" ", "-") for each in headings]


def resolves(target, anchor):
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_somewhere(page):
    assert [link for link in links(page) if not resolves(*link)] == []


def test_pages_that_the_source_names_exist():
    folders = ("auctioneer", "benchmarks", "bidder_client", "deploy", "migrations", "server", "walras")
    files = [*ROOT.glob("*"), *(file for folder in folders for file in (ROOT / folder).rglob("*"))]
    named = [
        (name(file), path, anchor)
        for file in files
        if file.suffix in {".py", ".js", ".html", ".yml", ".toml", ".conf"}
        for path, anchor in re.findall(r"(?<![\w/])(docs/[\w/-]+\.md)#?([\w-]*)", file.read_text("utf-8"))
    ]
    assert named
    assert [(file, path, anchor) for file, path, anchor in named if not resolves(ROOT / path, anchor)] == []


def test_the_index_lists_every_page():
    assert INDEX in dict(links(README))
    assert set(PAGES) - set(dict(links(INDEX))) == {README, INDEX}
