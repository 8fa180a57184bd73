"""kill -9 beside a slow mail server and a failing receiver: every message arrives, any repeat under its id.

WALRAS_KILLS=30 is the full form.
"""

import os
import random
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from bidder_client import Operator, Seat
from tests.live import ServerProcess, eventually
from tests.server.mailbox import Mailbox, addressed, token_in
from tests.server.playing import one_item, without_valuations
from tests.server.receiver import Receiver
from walras import Bot

KILLS = int(os.environ.get("WALRAS_KILLS", 3))
SEATS = 5


def hold_auction(url, token, mailbox, number):
    """Bidders have nothing but their mail. Returns the auction's id and its result."""
    scenario = one_item(*range(SEATS + 2, 2, -1), step=2, name=f"Sale {number}")
    for bidder in scenario["bidders"]:
        bidder["name"] += f"-{number}"
    scenario = addressed(scenario)

    def play(bidder):
        link = f"{url}/seat#{token_in(mailbox.wait_for(bidder['email'], 'invitation', seconds=200))}"
        with Seat(link, patience=200) as seat:
            seat.play(Bot.for_seat(seat.state()["auction"], bidder["valuation"]).answer)

    with Operator(url, token, patience=200) as operator, ThreadPoolExecutor(SEATS) as people:
        auction = operator.create(without_valuations(scenario))["id"]
        operator.start(auction)
        list(people.map(play, scenario["bidders"]))
        return auction, operator.result(auction)


@pytest.mark.timeout(300 + 30 * KILLS)
@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_kills_lose_no_message_and_a_repeat_has_the_same_id(database, tmp_path, request):
    rng, failed = random.Random(35), set()

    def reply(attempt):
        """Half of the events fail at first, and some of those only after the receiver has read them."""
        time.sleep(0.1)
        is_first = attempt.id not in failed
        failed.add(attempt.id)
        return rng.choice([500, 503, None, 204, 204, 204]) if is_first else 204

    with ExitStack() as stack:
        mailbox, receiver = stack.enter_context(Mailbox()), stack.enter_context(Receiver(reply))
        mailbox.slow = lambda message: 0.6
        place = tmp_path if database == "sqlite" else request.getfixturevalue("postgres_url")
        settings = receiver.settings | {
            "smtp_url": mailbox.url,
            "mail_delay_seconds": 3600,
            "log_level": "error",
        }
        replicas = [
            stack.enter_context(ServerProcess(place, **settings)) for _ in range(1 + (database != "sqlite"))
        ]
        front, auctions, held = replicas[0], stack.enter_context(ThreadPoolExecutor(KILLS)), []
        for number in range(KILLS):
            held.append(auctions.submit(hold_auction, front.url, front.token, mailbox, number))
            # The mailbox has the message, and has yet to say so: the worst moment.
            eventually(
                lambda name=f"Sale {number}:": any(name in each["Subject"] for each in mailbox.offered)
            )
            time.sleep(rng.uniform(0, 0.3))
            victims = rng.sample(replicas, rng.randint(1, len(replicas))) if number else replicas
            for victim in victims:
                victim.kill()
            for victim in victims:
                victim.start()
        results = dict(each.result() for each in held)
        with Operator(front.url, front.token) as operator:
            for auction in results:
                eventually(lambda own=auction: not operator.webhooks(own)["waiting"], 200)
                eventually(
                    lambda own=auction: [s["sent"] for s in operator.mail(own)["seats"]] == [2] * SEATS, 200
                )

    letters = defaultdict(list)
    for message in mailbox.offered:
        letters[message["To"], message["Subject"].rpartition(": ")[2]].append(message["Message-ID"])
    people = [f"b{seat}-{number}@example.org" for seat in range(SEATS) for number in range(KILLS)]
    assert letters.keys() == {(each, topic) for each in people for topic in ("your invitation", "the result")}
    assert {len(set(ids)) for ids in letters.values()} == {1}
    assert len({ids[0] for ids in letters.values()}) == len(letters) < len(mailbox.offered)

    bodies = {each.id: each.body for each in receiver.attempts}
    assert all(bodies[each.id] == each.body for each in receiver.attempts)
    assert len(set(bodies.values())) == len(bodies) < len(receiver.attempts)
    for auction, result in results.items():
        steps = ["auction.started", *range(1, result.rounds + 1), "auction.ended"]
        tried = [each.event for each in receiver.attempts if each.event["data"]["id"] == auction]
        places = [steps.index(event["data"].get("round", event["type"])) for event in tried]
        assert places == sorted(places)
        assert {event["data"].get("round", event["type"]) for event in receiver.of(auction)} == set(steps)
        assert receiver.of(auction)[-1]["data"]["result"] == result.to_json() and result.status == "finished"
    print(f"{database}: {len(letters)} letters in {len(mailbox.offered)} copies")
    print(f"{database}: {len(bodies)} events in {len(receiver.attempts)} attempts")
