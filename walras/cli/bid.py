"""The command that puts one bot in one seat."""

import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from walras.cli.options import AsJson, Sheet, ShowProgress, given
from walras.cli.terminal import show, show_json, table, tell


def bid(
    link: Annotated[str, Argument(metavar="LINK", help="The seat's link, which ends in /seat#TOKEN.")],
    valuation: Annotated[
        Path, Option(metavar="FILE", help="The bidder's values: a JSON valuation or a spreadsheet.")
    ],
    sheet: Sheet,
    as_json: AsJson = False,
    progress: ShowProgress = None,
    receipts: Annotated[
        Path | None, Option(metavar="FILE", help="Add every receipt to this file, for `walras replay`.")
    ] = None,
    patience: Annotated[
        float | None,
        Option(min=0, metavar="SECONDS", help="How long to try a silent server. Default: 600; 8 at first."),
    ] = None,
    accept_terms: Annotated[bool, Option("--accept-terms", help="Accept the auction's terms.")] = False,
) -> None:
    """Bid truthfully from one seat. The valuation stays on this machine, sealed bids aside."""
    import logging

    from auctioneer.engine.bot import Bot
    from auctioneer.files.reading import read_values
    from auctioneer.scenario.errors import WalrasError, at
    from bidder_client import Seat
    from walras.cli.asking import completed
    from walras.cli.results import require_finished
    from walras.files import naming, read_bounded

    data, told = read_bounded(valuation), sys.stderr.isatty() if progress is None else progress
    if told:
        logging.basicConfig(format="%(message)s")
        logging.getLogger("bidder_client").setLevel(logging.INFO)
    with Seat(link, patience=patience) as seat:
        state = seat.state()
        rules = state["auction"]
        if rules.get("ranked"):
            raise WalrasError("this auction goes by the ranks that its operator gave, so nobody bids in it")
        read = partial(read_values, data, rules)
        reading = completed(read, given(sheet), str(valuation), may_ask=str(valuation) != "-")
        with at(str(valuation)):
            bot = Bot.for_seat(rules, reading.valuation, state["seat"]["number"])
        tell(*dict.fromkeys(reading.proposal.notes))
        if state["seat"].get("accepted") is False and not state["result"]:
            if not accept_terms:
                raise WalrasError("this auction has terms; read them at the link, and add --accept-terms")
            seat.accept_terms()
        if state["seat"]["proxy"] and not state["result"]:
            seat.take_back()
            tell("A hosted proxy was bidding for this seat; this bot has taken its place.")
        if told:
            tell(f"Bidding as {rules['bidder']} in {rules['name']}, which is {state['status']}.")
        kept = 0

        def keep_receipts() -> None:
            nonlocal kept
            if receipts:
                with naming(receipts), receipts.open("a") as file:
                    file.writelines(f"{receipt}\n" for receipt in seat.receipts[kept:])
                kept = len(seat.receipts)

        def answer(question: dict[str, Any]) -> dict[str, Any]:
            keep_receipts()
            if told:
                settling = ", for settlement" if question["settlement"] else ""
                tell(f"Round {question['round']}: {question['kind']}{settling}")
            return bot.answer(question)

        keep_receipts()
        try:
            result = seat.play(answer)
        finally:
            keep_receipts()
    # An auction that is cancelled before its start may have no log to give a receipt for.
    last = seat.receipts[-1] if seat.receipts else None
    if as_json:
        show_json(result | {"receipt": last})
    elif result["status"] == "finished":
        show(*_describe(rules, result), f"Receipt: {last}")
    require_finished(result["status"], result.get("reason"))


def _describe(rules: dict[str, Any], result: dict[str, Any]) -> Iterator[str]:
    from auctioneer.scenario.money import read_money, write_money
    from walras.cli.bundles import describe_bundle

    payment = read_money(result["payment"])
    if "division" in result:
        parts = ((part["bidder"], part["good"], part["payment"]) for part in result["division"])
        yield from table(("Bidder", "Gets", "Pays"), parts, words={0, 1})
    elif result["prices"]:
        yield from table(("Good", "Price"), result["prices"].items(), words={0})
    yield ""
    yield f"{rules['bidder']}: {describe_bundle(result['bundle'], read_money(rules['lot']))}"
    for each in result.get("awards", ()):
        if "good" in each:
            won = describe_bundle({each["good"]: each["lots"]}, read_money(rules["lot"]))
            yield f"Bid {each['bid'] + 1}: {won} at {each['price']}"
    if rules.get("quote") == "rate":
        return
    currency = f" {rules['currency']}" if "currency" in rules else ""
    yield f"{'Receives' if payment < 0 else 'Pays'}: {write_money(abs(payment))}{currency}"
