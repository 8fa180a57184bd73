"""A replica's view of an auction that it is writing to, while another does too."""

import asyncio
from contextlib import closing

import pytest

from server.live.mirrors import Mirrors
from server.metrics import Metrics
from server.store import notices
from server.store.database import Database
from server.store.record import changing
from server.store.transactions import Transactions
from tests.live import live_server
from tests.server.playing import one_item


class Overtaken(Transactions):
    """Calls `meanwhile` between a write's commit and its return, and counts its reads."""

    reads = 0

    async def read(self, *arguments):
        self.reads += 1
        return await super().read(*arguments)

    async def write(self, *arguments):
        returned = await super().write(*arguments)
        self.meanwhile()
        return returned


def post(connection, auction, text):
    with changing(connection, auction) as record:
        notices.post(record, text)
        return record.revision


@pytest.mark.parametrize("theirs", [[], ["theirs"]], ids=["alone", "overtaken"])
def test_a_write_is_read_back_only_if_another_has_followed_it(database_url, theirs):
    with live_server(database_url) as server:
        auction = server.create(one_item(9, 5))["id"]

    async def watch(database):
        with closing(Overtaken(database, Metrics())) as store:
            mirrors = Mirrors(store)
            mirror = await mirrors.fresh(auction)

            def meanwhile():
                mirrors.hint(auction, mirror.version + 1)
                for text in theirs:
                    with database.writing() as connection:
                        mirrors.hint(auction, post(connection, auction, text))

            store.meanwhile = meanwhile
            await mirrors.write(auction, post, auction, "ours")
            assert [notice["text"] for notice in mirror.notices] == ["ours"]
            await mirror.changed(0, 30 if theirs else 0.01)
            assert [notice["text"] for notice in mirror.notices] == ["ours", *theirs]
            assert store.reads == 1 + len(theirs)

    asyncio.run(watch(Database(database_url)))
