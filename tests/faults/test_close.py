"""kill -9 around a tender's close loses no acknowledged amendment, and lets none in late."""

import asyncio
import json
import os
import random
import time
from datetime import UTC, datetime

import httpx
import pytest

import walras
from bidder_client import AsyncOperator
from tests.faults.deployment import TOKEN, composed, image_alone

TRIALS = int(os.environ.get("WALRAS_KILLS", 3))
SEATS, SECONDS = 4, 3


def bids_of(revision):
    return [{"quantity": 10, "values": {"bills": str(revision)}}]


async def amend(url, token):
    """Amend as fast as can be until refused as late. Returns each acknowledged list's `submitted`."""
    acknowledged, revision = [], 1
    headers = {"Authorization": f"Bearer {token}", "Walras-Key": "the secret of this test"}
    async with httpx.AsyncClient(
        base_url=f"{url}/api/v1", headers=headers, trust_env=False, timeout=60
    ) as http:
        while True:
            try:
                reply = await http.put(
                    "/seat/answers/1", json={"bids": bids_of(revision), "revision": revision}
                )
            except httpx.TransportError:
                reply = None
            if reply is None or reply.status_code >= 500:
                # The list may or may not be stored, and sending it again finds out.
                await asyncio.sleep(0.05)
            elif reply.is_success:
                acknowledged.append(reply.json()["seat"]["submitted"])
                revision += 1
            else:
                assert reply.json()["code"] == "closed", reply.text
                return acknowledged


async def kill(replicas, moment):
    await asyncio.sleep(moment - time.time())
    for victim in replicas:
        victim.kill()
    for victim in replicas:
        victim.start()
    for victim in replicas:
        await asyncio.to_thread(victim.wait_until_up)


async def hold(url, replicas, trial):
    """Returns how many lists were acknowledged."""
    async with AsyncOperator(url, TOKEN, patience=600) as operator:
        # The first call of a fresh server starts its workers, which must not use up the window.
        scenario = {"payments": "as-bid", "format": "product-mix", "goods": [{"name": "bills", "supply": 25}]}
        scenario["bidders"] = [{"name": f"b{number}"} for number in range(SEATS)]
        await operator.start((await operator.create(scenario))["id"])
        closes = time.time() + SECONDS
        scenario |= {"closes_at": datetime.fromtimestamp(closes, UTC).isoformat()}
        created = await operator.create(scenario | {"award": ("automatic", "manual")[trial % 2]})
        await operator.start(created["id"])
        # Before the close, between it and the scheduler's next look, and while the result is worked out.
        rng = random.Random(trial)
        moment = closes + rng.uniform(*[(-0.3, 0), (0, 0.1), (0.1, 0.4)][trial % 3])
        victims = replicas[: 1 + trial % len(replicas)]
        senders = (amend(url, seat["token"]) for seat in created["bidders"])
        _, *sent = await asyncio.gather(kill(victims, moment), *senders)
        if trial % 2:
            while (await operator.state(created["id"], wait=1))["status"] != "closed":
                pass
            await operator.award(created["id"])
        assert (await operator.result(created["id"])).status == "finished"
        log = await operator.log(created["id"])
    verdict = walras.replay(log, [each["receipt"] for own in sent for each in own])
    assert (verdict.problems, verdict.rerun) == ([], "same")
    entries = list(map(json.loads, log))
    [counted] = [entry["answers"] for entry in entries if entry["type"] == "round"]
    for seat, own in zip(created["bidders"], sent, strict=True):
        assert [each["revision"] for each in own] == list(range(1, len(own) + 1))
        assert counted.get(seat["name"], {}).get("bids") == (bids_of(len(own)) if own else None)
    times = [entry["at"] for entry in entries if entry.get("event") == "bids-received"]
    assert len(times) == sum(map(len, sent))
    assert all(datetime.fromisoformat(each).timestamp() <= closes for each in times)
    return len(times)


@pytest.mark.timeout(200 + 30 * TRIALS)
@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_kills_around_the_close_lose_no_amendment_and_accept_none_late(database, tmp_path, request):
    if database == "sqlite":
        deployment = image_alone(tmp_path)
    else:
        deployment = composed(tmp_path, request.getfixturevalue("postgres_url"))
    with deployment as (front, replicas):
        lists = [asyncio.run(hold(front.url, replicas, trial)) for trial in range(TRIALS)]
    print(f"{database}: lists acknowledged in each tender: {lists}")
    assert sum(lists) > SEATS * TRIALS, "too few amendments were made to show anything"
