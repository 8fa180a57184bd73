"""The package formats in rounds through `run`, `bid`, `replay` and `export`."""

import json

import pytest

from tests.cli.command import result_of
from tests.server.playing import ok, outcome, simulated
from tests.server.test_package_rounds import BLOCKS, CLOCK, ROUNDS


@pytest.mark.parametrize(
    ("scenario", "line", "row"),
    [
        (ROUNDS, "best total 297, proved", "proof,"),
        (CLOCK, "over-demanded: A, B", "answers,"),
        (BLOCKS, "sealed bids", "Ann"),
    ],
    ids=["rounds", "clock", "blocks"],
)
def test_run_replay_and_export(scenario, line, row, call, saved, server, monkeypatch, tmp_path):
    monkeypatch.setenv("WALRAS_ADMIN_TOKEN", server.token)
    done = call("run", saved(scenario), "--server", server.url, "--json", "--progress")
    result = result_of(done)
    assert outcome(result) == outcome(simulated(scenario))
    assert line in done.stderr
    assert line in call("simulate", saved(scenario), "--progress").stderr
    log = tmp_path / "log.jsonl"
    log.write_bytes(server.operator.get(f"/auctions/{result['id']}/log").content)
    assert "The winners are proved best." in call("replay", log).stdout
    assert row in call("export", log, "--as", "csv").stdout
    for kind in ("xlsx", "svg"):
        assert call("export", log, "-o", tmp_path / f"out.{kind}").returncode == 0


def test_bid_plays_a_seat_from_a_synergy(call, server, tmp_path):
    first, *others = ROUNDS["bidders"]
    created = server.create(ROUNDS | {"bidders": [{"name": first["name"]}, *others]})
    ok(server.operator.post(f"/auctions/{created['id']}/start"))
    (values := tmp_path / "values.json").write_text(json.dumps(first["valuation"]))
    done = call("bid", created["bidders"][0]["link"], "--valuation", values, "--json")
    assert result_of(done)["payment"] == simulated(ROUNDS)["payments"][first["name"]]
