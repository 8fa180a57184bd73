"""Bidders' names, where people give them as they take open seats.

A log's first entry has the names as they stood at the start. An open seat can still be taken until the first
round closes, and the log then gains a `renamed` event. So every round and the outcome have the final names.
"""

from collections.abc import Iterable, Iterator, Sequence

from auctioneer.scenario.documents import Json


def renamed(document: Json, names: Sequence[str]) -> Json:
    """A scenario with its bidders called by `names`."""
    present = {bidder["name"]: name for bidder, name in zip(document["bidders"], names, strict=True)}
    rules = [
        rule | {"bidders": [present[name] for name in rule["bidders"]]} if rule.get("bidders") else rule
        for rule in document.get("rules", ())
    ]
    return (
        document
        | ({"rules": rules} if rules else {})
        | {
            "bidders": [bidder | {"name": present[bidder["name"]]} for bidder in document["bidders"]],
            "trades": [
                trade | {"seller": present[trade["seller"]], "buyer": present[trade["buyer"]]}
                for trade in document["trades"]
            ],
        }
    )


def with_final_names(entries: Iterable[Json]) -> Iterator[Json]:
    """A log's entries, with the names of those who came after the start written into the first."""
    remaining, opening = iter(entries), list[Json]()
    for entry in remaining:
        opening.append(entry)
        if entry["type"] not in ("scenario", "event"):
            break
    events = [entry.get("event") for entry in opening]
    since_start = opening[events.index("started") :] if "started" in events else []
    if late := [entry for entry in since_start if entry.get("event") == "renamed"]:
        scenario = opening[0]["scenario"]
        names = [bidder["name"] for bidder in scenario["bidders"]]
        for event in late:
            names[names.index(event["before"])] = event["after"]
        opening[0] = opening[0] | {"scenario": renamed(scenario, names)}
    yield from opening
    yield from remaining


def round_renamed(asked: Json, before: str, after: str) -> Json:
    """The first round while it is open, with one bidder called otherwise. Only its `seats` name anyone."""
    seats = {after if name == before else name: own for name, own in asked["seats"].items()}
    earlier = {"earlier": round_renamed(asked["earlier"], before, after)} if "earlier" in asked else {}
    return asked | {"seats": seats} | earlier
