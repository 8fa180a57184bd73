"""Debriefs of stored auctions, and earnings over a series. A worker computes them."""

import json
from collections.abc import Sequence
from fractions import Fraction

from auctioneer.engine.renamings import with_final_names
from auctioneer.engine.replay import logged_scenario
from auctioneer.market.result import Result
from auctioneer.scenario.documents import Json
from auctioneer.scenario.money import read_money, write_money
from auctioneer.scenario.valuations import read_valuation
from auctioneer.study.debrief import debrief
from server.jobs.series import Member


def debrief_of(member: Member, log: Sequence[str]) -> Json:
    entries = list(with_final_names(map(json.loads, log)))
    scenario, result = logged_scenario(entries[0]), Result.model_validate(entries[-1]["result"])
    parties = {name for trade in scenario.trades for name in (trade.seller, trade.buyer)}
    # A bidder who left takes its values with it, which is a loss. A seat that nobody took is none.
    places = [
        place
        for place in member.places
        if not place.struck or place.name in parties or (place.values and (place.person or place.bot))
    ]
    values = [json.loads(place.values) if place.values else None for place in places]
    bidders = [
        scenario.bidders[place.number].model_copy(
            update={"valuation": own and read_valuation(own), "open": False}
        )
        for place, own in zip(places, values, strict=True)
    ]
    rounds = [entry for entry in entries if entry["type"] == "round"]
    found = debrief(scenario.model_copy(update={"bidders": bidders, "open_seats": 0}), result, rounds)
    for bidder, place, own in zip(found["bidders"], places, values, strict=True):
        bidder |= {"name": place.known_as, "bot": place.bot, "valuation": own}
    return member.heading | {"lot": write_money(scenario.lot), "tick": write_money(scenario.tick)} | found


def over_series(played: Sequence[tuple[Member, Json]], with_names: bool) -> Json:
    """The debriefs with each person's earnings, highest first. Without names, people go by their rank."""
    stages = sorted({member.stage for member, _ in played})
    gains: dict[str, dict[int, Fraction]] = {}
    names, seated = {}, []
    for member, found in played:
        people = {place.known_as: place.person for place in member.places}
        for bidder in found["bidders"]:
            seated.append((bidder, person := people[bidder["name"]]))
            if person:
                own, names[person] = gains.setdefault(person, {}), bidder["name"]
                if bidder["gain"] is not None:
                    own[member.stage] = own.get(member.stage, 0) + read_money(bidder["gain"])
    ranked = sorted(gains, key=lambda person: (-sum(gains[person].values()), person))
    if not with_names:
        names = {person: f"Bidder {rank}" for rank, person in enumerate(ranked, 1)}
        for bidder, person in seated:
            bidder["name"] = names[person] if person else "Bot" if bidder["bot"] else "Free seat"
        for _, found in played:
            found["bidders"].sort(key=lambda bidder: (len(bidder["name"]), bidder["name"]))
            found["reason"] = found["reason"] and "some figures cannot be worked out from the play values"
    earnings = [
        {
            "name": names[person],
            "gains": [write_money(gains[person][each]) if each in gains[person] else None for each in stages],
            "total": write_money(sum(gains[person].values())),
        }
        for person in ranked
    ]
    return {"stages": stages, "auctions": [found for _, found in played], "earnings": earnings}
