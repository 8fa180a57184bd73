"""The operator's side of a server: a method for each route of docs/reference/http-api.md."""

from typing import Any
from urllib.parse import quote

from bidder_client.awaited_or_blocking import Awaited, Blocking, blocking, iterating
from bidder_client.operator.auctions import Auctions
from bidder_client.operator.base import Connected
from bidder_client.operator.people import People
from bidder_client.operator.records import Records
from bidder_client.operator.scenarios import Scenarios
from bidder_client.operator.seats import Seats
from bidder_client.operator.series import Series

_IN_URLS = "/?&=%:@,;+"


class AsyncOperator(Auctions, Seats, People, Records, Series, Scenarios, Awaited):
    """The operator, for asyncio."""

    async def request(self, method: str, path: str, body: object = None) -> Any:
        """The JSON of any route, or a file's bytes. `path` is what follows `/api/v1`."""
        body = {} if body is None and method.upper() == "POST" else body
        reply = await self._connection.request(method, quote(path, safe=_IN_URLS), body=body)
        is_file = "Content-Disposition" in reply.headers or "svg" in reply.headers.get("Content-Type", "")
        return reply.content if is_file else self._connection.read(reply)


class Operator(Connected, Blocking):
    """The operator, with methods that block."""

    create = blocking(Auctions.create)
    auctions = blocking(Auctions.auctions)
    state = blocking(Auctions.state)
    watch = iterating(Auctions.watch)
    result = blocking(Auctions.result)
    scenario = blocking(Auctions.scenario)
    edit = blocking(Auctions.edit)
    check_edit = blocking(Auctions.check_edit)
    start = blocking(Auctions.start)
    pause = blocking(Auctions.pause)
    resume = blocking(Auctions.resume)
    cancel = blocking(Auctions.cancel)
    extend = blocking(Auctions.extend)
    bids = blocking(Auctions.bids)
    preview_award = blocking(Auctions.preview_award)
    preview_rules = blocking(Auctions.preview_rules)
    award = blocking(Auctions.award)
    copy = blocking(Auctions.copy)
    archive = blocking(Auctions.archive)
    restore = blocking(Auctions.restore)
    delete = blocking(Auctions.delete)

    new_room_link = blocking(Seats.new_room_link)
    new_seat_link = blocking(Seats.new_seat_link)
    seat_acts = blocking(Seats.seat_acts)
    vacate = blocking(Seats.vacate)
    withdraw = blocking(Seats.withdraw)
    hold = blocking(Seats.hold)
    hold_seats = blocking(Seats.hold_seats)
    add_bots = blocking(Seats.add_bots)
    replace_those_away = blocking(Seats.replace_those_away)
    deal_values = blocking(Seats.deal_values)
    values = blocking(Seats.values)
    give_values = blocking(Seats.give_values)

    post_notice = blocking(People.post_notice)
    mail = blocking(People.mail)
    invite = blocking(People.invite)
    readdress = blocking(People.readdress)
    webhooks = blocking(People.webhooks)
    observers = blocking(People.observers)
    add_observer = blocking(People.add_observer)
    revoke_observer = blocking(People.revoke_observer)
    signed_in = blocking(People.signed_in)
    operators = blocking(People.operators)
    add_operator = blocking(People.add_operator)
    new_operator_link = blocking(People.new_operator_link)
    remove_operator = blocking(People.remove_operator)

    rounds = blocking(Records.rounds)
    log = blocking(Records.log)
    audit = blocking(Records.audit)
    export = blocking(Records.export)
    statements = blocking(Records.statements)
    metrics = blocking(Records.metrics)

    next = blocking(Series.next)
    series = blocking(Series.series)
    debrief = blocking(Series.debrief)
    series_debrief = blocking(Series.series_debrief)
    export_series = blocking(Series.export_series)
    project_debrief = blocking(Series.project_debrief)
    projector = blocking(Series.projector)
    watch_projector = iterating(Series.watch_projector)
    projected_rounds = blocking(Series.projected_rounds)
    projected_class = blocking(Series.projected_class)
    projected_debrief = blocking(Series.projected_debrief)
    qr_code = blocking(Series.qr_code)

    formats = blocking(Scenarios.formats)
    examples = blocking(Scenarios.examples)
    example = blocking(Scenarios.example)
    check_scenario = blocking(Scenarios.check_scenario)
    import_scenario = blocking(Scenarios.import_scenario)
    solve = blocking(Scenarios.solve)

    request = blocking(AsyncOperator.request)
