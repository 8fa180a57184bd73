"""kill -9, or a graceful stop, at seeded moments loses no acknowledged answer and changes no result.

WALRAS_KILLS=500 is the full form.
"""

import asyncio
import json
import os
import random
from collections import Counter
from itertools import count

import pytest

import walras
from bidder_client import AsyncOperator, AsyncSeat
from tests import markets
from tests.faults.deployment import TOKEN, composed, image_alone

KILLS = int(os.environ.get("WALRAS_KILLS", 3))
AT_ONCE = 3
PATIENCE = 600
FORMATS = [
    ("ausubel", lambda seed: markets.large(seed, goods=2, bidders=4, top=40)),
    ("ausubel", lambda seed: markets.large(seed, goods=3, bidders=4, top=40) | {"ask": "windows", "step": 4}),
    ("product-mix", markets.negative_bids),
    ("steepest-descent", lambda seed: markets.traders(seed) | {"unbounded_deficit": True}),
    ("singleton", markets.buyers),
    ("two-phase", lambda seed: markets.with_starts(markets.complements(seed), seed)),
    ("serial-vickrey", markets.one_lot_each),
    ("cutting-plane", markets.buyers),
]


class Trial:
    """Auctions follow one another, a few at once, for as long as the killing goes on."""

    def __init__(self, url):
        self.url, self.tally, self.killing = url, Counter(), True
        self._seeds = count()

    async def kill(self, replicas):
        rng = random.Random(8)
        for turn in range(KILLS):
            moment = self.tally["acknowledged"] + rng.randint(1, 40)
            while self.tally["acknowledged"] < moment:
                await asyncio.sleep(0.001)
            await asyncio.sleep(rng.choice([0, rng.uniform(0, 0.03)]))
            victims = rng.sample(replicas, rng.randint(1, len(replicas)))
            if turn % 4 == 1:
                await asyncio.gather(*(asyncio.to_thread(victim.stop) for victim in victims))
                self.tally.update(graceful=1)
            else:
                for victim in victims:
                    victim.kill()
            for victim in victims:
                victim.start()
            for victim in victims:
                await asyncio.to_thread(victim.wait_until_up)
            self.tally.update(moments=1, processes=len(victims))
        self.killing = False

    async def hold_auctions(self):
        async with AsyncOperator(self.url, TOKEN, patience=PATIENCE) as operator:
            while self.killing:
                await self._hold(operator, next(self._seeds))

    async def _hold(self, operator, seed):
        name, market = FORMATS[seed % len(FORMATS)]
        scenario = market(seed) | {"format": name}
        undisturbed = walras.simulate(scenario)
        # A hosted proxy takes part too, where it has no ties to break in a way of its own.
        hosted = 0 if name in ("singleton", "cutting-plane") else 1
        bidders = [b if n < hosted else b | {"valuation": None} for n, b in enumerate(scenario["bidders"])]
        created = await operator.create(scenario | {"bidders": bidders})
        await operator.start(created["id"])
        seats = list(enumerate(zip(created["bidders"], scenario["bidders"], strict=True)))[hosted:]
        played = await asyncio.gather(*(self._play(n, s["link"], b["valuation"]) for n, (s, b) in seats))

        result = await operator.result(created["id"])
        assert result == undisturbed.model_copy(update={"id": created["id"], "welfare": None})
        log = await operator.log(created["id"])
        verdict = walras.replay(log, [receipt for _, receipts in played for receipt in receipts])
        assert (verdict.problems, verdict.rerun) == ([], "same")
        rounds = [entry for entry in map(json.loads, log) if entry["type"] == "round"]
        for (_, (seat, _)), (acknowledged, _) in zip(seats, played, strict=True):
            assert [entry["round"] for entry in rounds if seat["name"] in entry["answers"]] == acknowledged
        if scenario.get("ask") == "windows":
            assert not any(answer for entry in rounds for answer in entry["answers"].values())
            for _, (seat, _) in seats:
                async with AsyncOperator(self.url, seat["token"], patience=PATIENCE) as as_seat:
                    given = (await as_seat.request("GET", "/seat/answers"))["items"]
                assert given and not any(each["answer"] for each in given)
            self.tally["windows"] += len(rounds)
        self.tally["auctions"] += 1

    async def _play(self, number, link, valuation):
        acknowledged = []
        async with AsyncSeat(link, patience=PATIENCE) as seat:
            state = await seat.state()
            bot = walras.Bot.for_seat(state["auction"], valuation, number)
            while not state["result"]:
                if question := state["question"]:
                    # A bot that answered again would hide the loss.
                    assert question["round"] not in acknowledged, "an acknowledged answer was lost"
                    # Half the seats are acknowledged at once, and half with the next question.
                    state = await seat.answer(question["round"], bot.answer(question), wait=number % 2 * 20)
                    acknowledged.append(question["round"])
                    self.tally["acknowledged"] += 1
                else:
                    state = await seat.state(wait=20)
            return acknowledged, seat.receipts


@pytest.mark.timeout(200 + 30 * KILLS)
@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_kills_lose_no_answer_and_change_no_result(database, tmp_path, request):
    async def disturb(trial, replicas):
        async with asyncio.TaskGroup() as group:
            for _ in range(AT_ONCE):
                group.create_task(trial.hold_auctions())
            group.create_task(trial.kill(replicas))
        async with AsyncOperator(trial.url, TOKEN, patience=PATIENCE) as operator:
            return await operator.auctions()

    if database == "sqlite":
        deployment = image_alone(tmp_path)
    else:
        deployment = composed(tmp_path, request.getfixturevalue("postgres_url"))
    with deployment as (front, replicas):
        trial = Trial(front.url)
        stored = asyncio.run(disturb(trial, replicas))
    print(f"{database}: {dict(trial.tally)}")
    assert trial.tally["moments"] == KILLS and trial.tally["windows"]
    assert len(stored) == trial.tally["auctions"] >= AT_ONCE
