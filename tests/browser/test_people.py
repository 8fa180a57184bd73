"""A page that one test leaves to the next carries nothing over, and is still watched."""

from tests.browser.people import People


def test_a_page_that_is_used_again_is_as_good_as_new(server, browser, spare_pages):
    first, second = People(browser, spare_pages), People(browser, spare_pages)
    page = first.visit(f"{server.url}/join", width=390)
    page.route("**/healthz", lambda route: route.abort())
    page.evaluate("void setInterval(() => (localStorage.late = 1))")
    page.evaluate("localStorage.kept = sessionStorage.kept = 1, console.error('first')")
    assert first.leave() == ["first"]

    assert second.visit(f"{server.url}/join") is page
    assert page.evaluate("[localStorage.length, sessionStorage.length, innerWidth]") == [0, 0, 1280]
    assert page.evaluate("fetch('/healthz').then((reply) => reply.ok)")
    page.evaluate("console.error('second'), reportError(new Error('uncaught'))")
    assert [text.partition("\n")[0] for text in second.leave()] == ["second", "Error: uncaught"]


def test_a_page_may_be_left_while_it_navigates_by_itself(server, browser, spare_pages):
    first, second = People(browser, spare_pages), People(browser, spare_pages)
    page = first.visit(f"{server.url}/join")
    page.evaluate("localStorage.kept = 1")
    page.evaluate("addEventListener('beforeunload', () => setTimeout(() => location.assign('/healthz')))")
    assert first.leave() == []

    assert second.visit(f"{server.url}/join").evaluate("localStorage.length") == 0
    assert second.leave() == []
