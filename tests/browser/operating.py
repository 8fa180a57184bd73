"""What the tests of the operator's pages share."""

from playwright.sync_api import expect

MARKUP = "<script>alert(1)</script>"


def played(server, scenario):
    """The path of an auction that hosted proxies have bid to its end."""
    auction = server.create(scenario)["id"]
    server.operator.post(f"/auctions/{auction}/start").raise_for_status()
    server.finish(auction)
    return f"/auctions/{auction}"


def button(within, name):
    return within.get_by_role("button", name=name, exact=True)


def region(page, name):
    return page.get_by_role("region", name=name, exact=True)


def agree(page, action):
    """Press a button of the topmost dialog, and wait for that dialog to close."""
    dialogs = page.get_by_role("dialog")
    expect(button(dialogs.last, action)).to_be_visible()
    before = dialogs.count()
    button(dialogs.last, action).click()
    expect(dialogs).to_have_count(before - 1)


def cells(page, table, heading):
    """The cells in the row of `table` that `heading` heads."""
    rows = page.get_by_role("table", name=table).get_by_role("row")
    return rows.filter(has=page.get_by_role("rowheader").get_by_text(heading, exact=True)).get_by_role("cell")
