"""Examples for the OpenAPI document."""

from pydantic import BaseModel

from auctioneer.scenario.documents import Json
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.valuations import ValuationDocument
from server.api import auction_shapes, round_shapes, seat_shapes, shapes

_ID = "3f9a1c0b7e52d846"
_SITE = "https://auctions.example"
_VALUATION = {"kind": "marginal", "values": {"low": [2900, "2100.50"]}}
_GOING = {"round": 3, "settlement": False, "prices": {"low": "220"}, "deadline": None}
_RULES = {"id": _ID, "name": "Spring bands", "format": "ausubel", "payments": "vickrey"}
_SEAT = {
    "number": 1,
    "name": "south",
    "invited": "south",
    "open": False,
    "claimed": True,
    "proxy": False,
    "has_values": False,
    "withdrawn": None,
    "left": None,
    "at_budget": False,
}
_SEAT_LINK = {"name": "south", "token": f"{_ID}_SECRET", "link": f"{_SITE}/seat#{_ID}_SECRET"}

SAMPLES: dict[type[BaseModel], Json] = {
    Scenario: {
        "name": "Spring bands",
        "tick": "0.5",
        "goods": [{"name": "low", "supply": 3, "reserve": 200}],
        "bidders": [{"name": "north", "valuation": _VALUATION}, {"name": "south"}],
    },
    ValuationDocument: _VALUATION,
    round_shapes.Answer: {"changes": [{"after": 13, "demand": {"bundles": [{"low": 2}, {"low": 1}]}}]},
    auction_shapes.Extension: {"seconds": 30},
    auction_shapes.Deal: {"low": 200, "high": 3000},
    auction_shapes.Joining: {"name": "Ada", "key": "b1946ac92492d2347c6235b4d2611184"},
    seat_shapes.Claim: {"name": "Ada"},
    auction_shapes.QrText: {"text": f"{_SITE}/join#{_ID}_SECRET"},
    shapes.SeatLink: _SEAT_LINK,
    shapes.Problem: {
        "status": 422,
        "title": "Unprocessable Entity",
        "detail": "changes[0].after: must be from 1 to 44, the leg's ticks",
        "code": "invalid-answer",
        "cause": "must be from 1 to 44, the leg's ticks",
        "path": ["changes", 0, "after"],
    },
    auction_shapes.Created: {
        "id": _ID,
        "link": f"{_SITE}/auctions/{_ID}",
        "bidders": [_SEAT_LINK],
        "room": {"token": f"{_ID}_OTHER", "link": f"{_SITE}/join#{_ID}_OTHER"},
        "warnings": [],
    },
    auction_shapes.AuctionState: {
        **_RULES,
        **_GOING,
        "status": "running",
        "purpose": "sale",
        "acts": {
            "pause": {
                "does": "Answers are still taken, but no round closes.",
                "final": False,
                "seats": [],
                "key": "5d1f0c7a9b3e2468",
            }
        },
        "in_series": False,
        "reason": None,
        "kind": "leg",
        "asked": 2,
        "answered": 1,
        "waiting_for": ["south"],
        "report": {"demand": {"low": [4, 4]}, "over_demanded": ["low"], "under_demanded": []},
        "flags": [],
        "notes": [],
        "events": [{"event": "started", "round": 0, "at": "2030-05-01T09:00:00+00:00", "bots": ["north"]}],
        "warnings": [],
        "seats": [{**_SEAT, "free": False, "connected": True, "bot": False}],
        "result": None,
    },
    seat_shapes.SeatState: {
        "status": "running",
        "auction": {
            **_RULES,
            **_GOING,
            "target": "lowest",
            "tick": "0.5",
            "lot": "1",
            "goods": [{"name": "low", "supply": 3, "reserve": "200"}],
            "bidder": "south",
            "round_seconds": None,
            "on_timeout": "withdraw",
            "disclosure": "demand",
            "bidding_help": True,
            "demand": {"low": [4, 4]},
            "withdrawals": 0,
        },
        "seat": {**_SEAT, "clinches": [{"lots": 1, "price": "200"}]},
        "question": {
            "kind": "leg",
            "round": 3,
            "prices": {"low": "220"},
            "direction": {"low": 1},
            "ticks": 44,
            "standing": {"base": {"low": 2}},
        },
        "answered": None,
        "leaving": "held",
        "receipt": {"seq": 3, "hash": "9c1f" * 16},
        "result": None,
    },
}
