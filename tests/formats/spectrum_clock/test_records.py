"""What the log, the audit and the exports make of a clock."""

import csv

import pytest

from auctioneer.engine.log import round_entry, scenario_entry
from auctioneer.engine.replay import replay
from auctioneer.files.exports import export
from tests.engine.playing import example, play, resealed
from tests.formats.spectrum_clock.bidding import after_round_one, bids


def a_cut_made_sooner(entries):
    cut = entries[-2]["answers"]
    for bid in (bid for answer in cut.values() for bid in answer["bids"]):
        bid["price"] = entries[-2]["question"]["prices"][bid["good"]]
    for answer in cut.values():
        answer["bids"] = list({bid["good"]: bid for bid in answer["bids"]}.values())


def more_eligibility(entries):
    entries[2]["seats"]["south"]["eligibility"] += 1


def another_clock_price(entries):
    entries[2]["question"]["clock_prices"]["low"] = "300"


def a_bidder_passed_over(entries):
    del entries[2]["seats"]["north"], entries[2]["answers"]["north"]


def a_round_dropped(entries):
    del entries[-2]
    entries[-1]["result"]["rounds"] -= 1


@pytest.mark.parametrize(
    ("forge", "finding"),
    [
        (a_cut_made_sooner, "but the bids give"),
        (more_eligibility, 'round 2: the holding or the eligibility of "south"'),
        (another_clock_price, "round 2: the prices do not follow"),
        (a_bidder_passed_over, 'round 2: "north" is not asked'),
        (a_round_dropped, "ends while a good is over-demanded"),
    ],
)
def test_the_audit_alone_finds_a_forged_log(forge, finding):
    entries = play(example("spectrum-sale")).entries
    entries[0]["version"] = 2
    assert replay(resealed(entries)).problems == []
    forge(entries)
    assert finding in " ".join(replay(resealed(entries)).problems)


def test_exports_show_the_clock_prices_and_what_came_of_each_bid():
    auction = after_round_one()
    closed = auction.close({"A": bids(("low", 1, 231), ("mid", 4, 91)), "B": bids()})
    entries = [scenario_entry(None, auction.scenario), round_entry(closed)]

    def rows(table):
        written = b"".join(export(entries, "csv", table)).decode("utf-8-sig").splitlines()
        return [" ".join(filter(None, row.values())) for row in csv.DictReader(written)]

    assert rows("questions") == ["2 quantities low 220 242", "2 quantities mid 90 99"]
    assert rows("answers")[1:] == ["2 quantities A bid 2 mid 4 91", "2 quantities B no change"]
    assert rows("queue") == ["2 A mid 4 91 4 2 eligibility", "2 A low 1 231 -2 1 supply"]
    assert rows("holdings") == ["2 A low 2", "2 A mid 2", "2 B low 1"]
    assert rows("eligibility") == ["2 A 6 6", "2 B 2 2"]
    assert {row.split()[0] for row in rows(None)} >= {"queue", "holdings", "eligibility", "rounds"}
    assert b"".join(export(entries, "xlsx")).startswith(b"PK")


def test_other_formats_do_not_write_its_fields():
    written = play(example("one-item")).lines[0]
    assert not any(f'"{field}"' in written for field in ("activity", "points", "eligibility"))
