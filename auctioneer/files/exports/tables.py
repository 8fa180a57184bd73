"""The tables in a log. Each row is one fact, and quantities are lots × lot."""

import json
from collections.abc import Collection, Iterable, Iterator, Mapping
from fractions import Fraction

from auctioneer.engine.kinds import kinds_of
from auctioneer.engine.replay import logged_scenario
from auctioneer.files.exports import must_beat, notice, places, result_sheet
from auctioneer.files.exports.transcript import answer_rows, question_rows, report_rows
from auctioneer.market.invoices import invoices
from auctioneer.market.purchases import house_purchases, only_buys
from auctioneer.protocol.cells import Cell, Record, amount
from auctioneer.scenario.documents import Json
from auctioneer.scenario.errors import LogError
from auctioneer.scenario.formats import FORMATS
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.money import read_money
from auctioneer.scenario.options import asks_windows

COLUMNS = {
    "summary": ("field", "value"),
    "prices": ("good", "price", "reserve", "supply", "unsold"),
    "allocation": ("bidder", "good", "lots", "quantity", "price", "cost"),
    "payments": ("bidder", "payment", "discount", "withdrawn"),
    "rounds": ("round", "kind", "settlement", "good", "price", "fewest", "most", "pressure"),
    "questions": (
        "round",
        "kind",
        "bidder",
        "number",
        "good",
        "price",
        "direction",
        "ticks",
        "holding",
        "payment",
    ),
    "answers": (
        "round",
        "kind",
        "bidder",
        "after",
        "part",
        "number",
        "side",
        "good",
        "quantity",
        "fewest",
        "most",
        "price",
    ),
    "ledger": ("round", "bidder", "change"),
    "clinches": ("round", "bidder", "quantity", "price"),
    "notes": ("round", "kind", "bidder", "text"),
    "result": result_sheet.COLUMNS,
}


_MONEY = ("cost", "amount", "pays", "receives", "reserve")

Layout = Mapping[str, tuple[str, ...]]
"""The columns of each table."""


def layout(scenario: Scenario) -> Layout:
    """The tables of every auction for money, with what the format's kinds of question add."""
    if scenario.ranked:
        return places.COLUMNS
    columns: dict[str, tuple[str, ...]] = dict(COLUMNS)
    for kind in kinds_of(scenario.format):
        if asks_windows(scenario) or not kind.stands_in:
            columns |= {table: (*columns.get(table, ()), *added) for table, added in kind.columns.items()}
    if FORMATS[scenario.format].sealed:
        columns["statistics"] = notice.COLUMNS
    if FORMATS[scenario.format].packages:
        columns["answers"] += ("group",)
        columns["must_beat"] = must_beat.COLUMNS
    if result_sheet.goes_by_bid(scenario):
        columns["result"] += ("number", "amount")
        columns["allocation"] += ("number",)
    elif scenario.payment_rule.as_bid:
        columns["result"] += ("amount",)
    has_units = any(good.unit for good in scenario.goods)
    for table in ("prices", "allocation", "result", "statistics"):
        if table in columns and has_units:
            columns[table] += ("unit",)
    for table in ("prices", "allocation", "payments", "result", "statistics"):
        if table in columns and scenario.currency:
            columns[table] += ("currency",)
    if scenario.in_rates:
        del columns["payments"]
        for table, own in columns.items():
            columns[table] = tuple("rate" if each == "price" else each for each in own if each not in _MONEY)
    return columns


def opening(entries: Iterator[Json]) -> tuple[Json, Scenario]:
    """Take a log's first entry, and return it with its scenario."""
    if (first := next(entries, None)) is None:
        raise LogError("the log is empty")
    return first, logged_scenario(first)


def records(entries: Iterable[Json], tables: Collection[str]) -> Iterator[tuple[str, Record]]:
    """Each row of `tables` with its table's name, in the order of the log."""
    remaining = iter(entries)
    first, scenario = opening(remaining)

    units = {good.name: good.unit for good in scenario.goods}
    is_bare = not (scenario.currency or scenario.in_rates or any(units.values()))

    def labelled(row: Record) -> Record:
        """A writer takes only the columns of its layout."""
        rate: Record = {"rate": row.get("price")} if scenario.in_rates else {}
        return row | rate | {"unit": units.get(str(row.get("good"))), "currency": scenario.currency}

    def wanted(**sources: Iterable[Record]) -> Iterator[tuple[str, Record]]:
        chosen = ((table, row) for table, rows in sources.items() if table in tables for row in rows)
        return chosen if is_bare else ((table, labelled(row)) for table, row in chosen)

    last_round = 0
    result: Json = {}
    for entry in remaining:
        if entry["type"] == "round":
            last_round = entry["round"]
            if scenario.ranked:
                continue
            yield from wanted(
                rounds=_round(entry, scenario),
                questions=question_rows(entry),
                answers=answer_rows(entry, scenario),
                ledger=_ledger(entry),
                clinches=_clinches(entry, scenario.lot),
                notes=_notes(entry),
                **{
                    table: report_rows(entry, scenario, table)
                    for table in tables
                    if table not in (*COLUMNS, "statistics", "must_beat")
                },
            )
            for leg in entry.get("legs", ()):
                inside = wanted(
                    path=() if leg["settlement"] else _path(leg),
                    questions=question_rows(leg),
                    answers=answer_rows(leg, scenario),
                )
                yield from (
                    (table, row | {"round": last_round, "leg": leg["round"]}) for table, row in inside
                )
        elif entry["type"] == "event":
            yield from wanted(notes=[_event(entry, last_round)])
        elif entry["type"] == "outcome":
            result = entry["result"]
    ending = result or {"status": "unfinished", "rounds": last_round}
    if scenario.ranked:
        yield from wanted(**places.final_tables(first["id"], scenario, ending))
        return
    yield from wanted(
        summary=_summary(first["id"], scenario, ending),
        prices=_prices(scenario, result),
        allocation=_allocation(scenario, result),
        statistics=notice.notice_rows(scenario, result),
        payments=_payments(result),
        must_beat=must_beat.rows(scenario, result),
        result=result_sheet.result_rows(scenario, result),
    )


def _summary(auction_id: str | None, scenario: Scenario, result: Json) -> Iterator[Record]:
    fields: dict[str, Cell] = {
        "id": auction_id,
        "name": scenario.name,
        "format": scenario.format,
        "payments": scenario.payments,
        "target": scenario.target,
        "tick": amount(scenario.tick),
        "lot": amount(scenario.lot),
        "currency": scenario.currency,
        "quote": "rate" if scenario.in_rates else None,
        "closes_at": scenario.closes_at.isoformat() if scenario.closes_at else None,
        "bidders": len(scenario.bidders),
        **{
            field: result.get(field)
            for field in ("status", "reason", "rounds", "settlement_rounds", "price_moves", "seed")
        },
        "house_balance": None if scenario.in_rates else amount(result.get("house_balance")),
        "total": amount(scenario.total),
        "gap": amount(result.get("gap")),
        "in_core": result.get("in_core"),
    }
    if result["status"] == "finished":
        unmet = result.get("unmet", {})
        for field, bundle in (("house_bought", house_purchases(scenario.goods, unmet)), ("unmet", unmet)):
            fields |= {f"{field}: {good}": amount(lots * scenario.lot) for good, lots in bundle.items()}
        if only_buys(scenario.goods):
            fields["house_spent"] = amount(-read_money(result["house_balance"]))
    facts = [
        *fields.items(),
        *((each, name) for each in ("at_budget", "unsettled") for name in result.get(each, ())),
    ]
    return ({"field": field, "value": value} for field, value in facts if value is not None)


def _prices(scenario: Scenario, result: Json) -> Iterator[Record]:
    has_finished = result.get("status") == "finished"
    for good in scenario.all_goods:
        price = result.get("prices", {}).get(good.name)
        yield {
            "good": good.name,
            "price": amount(price),
            "reserve": amount(good.reserve),
            "supply": amount(good.supply * scenario.lot),
            "unsold": amount(result["unsold"].get(good.name, 0) * scenario.lot) if has_finished else None,
        }


def _allocation(scenario: Scenario, result: Json) -> Iterator[Record]:
    for bidder, lines in invoices(scenario, result_sheet.as_listed(scenario, result)).items():
        for line in lines:
            yield {
                "bidder": bidder,
                "good": line.good,
                "lots": line.lots,
                "quantity": amount(line.lots * scenario.lot),
                "price": amount(line.price),
                "cost": amount(line.amount),
                "number": result_sheet.bid_number(line),
            }


def _payments(result: Json) -> Iterator[Record]:
    withdrawn = set(result.get("withdrawn", ()))
    for bidder, payment in result.get("payments", {}).items():
        yield {
            "bidder": bidder,
            "payment": amount(payment),
            "discount": amount(result["discounts"].get(bidder)),
            "withdrawn": bidder in withdrawn,
        }


def _round(entry: Json, scenario: Scenario) -> Iterator[Record]:
    report = entry["report"]
    heading = {field: entry[field] for field in ("round", "kind", "settlement")}
    pressure = {good: each for each in ("over", "under") for good in report.get(f"{each}_demanded", ())}
    if not report.get("prices"):
        yield heading
    for good, price in report.get("prices", {}).items():
        row = {**heading, "good": good, "price": amount(price), "pressure": pressure.get(good)}
        if demand := report.get("demand", {}).get(good):
            row |= {"fewest": amount(demand[0] * scenario.lot), "most": amount(demand[1] * scenario.lot)}
        yield row


def _path(leg: Json) -> Iterator[Record]:
    return ({"good": good, "price": amount(price)} for good, price in leg["report"].get("prices", {}).items())


def _ledger(entry: Json) -> Iterator[Record]:
    for bidder, change in entry["report"].get("ledger", {}).items():
        yield {"round": entry["round"], "bidder": bidder, "change": amount(change)}


def _clinches(entry: Json, lot: Fraction) -> Iterator[Record]:
    for clinch in entry["report"].get("clinches", ()):
        yield {
            "round": entry["round"],
            "bidder": clinch["bidder"],
            "quantity": amount(clinch["lots"] * lot),
            "price": amount(clinch["price"]),
        }


def _notes(entry: Json) -> Iterator[Record]:
    number, report = entry["round"], entry["report"]
    for bidder, reason in entry["withdrawn"].items():
        yield {"round": number, "kind": "withdrawal", "bidder": bidder, "text": reason}
    for bidder, reason in entry.get("left", {}).items():
        yield {"round": number, "kind": "left", "bidder": bidder, "text": reason}
    for given in report.get("house_answers", ()):
        text = json.dumps(given["answer"], ensure_ascii=False)
        yield {"round": number, "kind": "house answer", "bidder": given["bidder"], "text": text}
    for text in report.get("notes", ()):
        yield {"round": number, "kind": "note", "text": text}
    for flag in report.get("flags", ()):
        yield {"round": number, "kind": "flag", "bidder": flag["bidder"], "text": flag["text"]}


def _event(entry: Json, last_round: int) -> Record:
    details = (
        f"; {field}: {value}"
        for field, value in entry.items()
        if field not in ("seq", "hash", "type", "event", "bidder")
    )
    return {
        "round": last_round,
        "kind": "event",
        "bidder": entry.get("bidder"),
        "text": entry["event"] + "".join(details),
    }
