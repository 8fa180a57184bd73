"""serve, demo, run and bid: the commands that have a server on one side."""

import json
import re
import resource
import signal
import socket
from contextlib import ExitStack, suppress

import httpx
import ifaddr
import pytest

from auctioneer.engine.bot import Bot
from auctioneer.scenario import limits
from bidder_client import Operator, Seat
from tests import markets
from tests.cli.command import EXAMPLES, read_until, refusal_of, result_of, started, walras
from tests.engine.test_house_money import case
from walras import simulate
from walras.cli.servers import outward

LICENCES = EXAMPLES / "five-licences.json"


def test_serve_shows_its_token_once_and_run_does_without_it(tmp_path, call):
    def serve(*flags):
        with started("serve", "--port", 0, *flags, cwd=tmp_path) as process:
            shown = read_until(process.stdout, "Sign in")
            link = re.search(r"(http://\S+)/#(\S+)", shown)
            with Operator(re.search(r"http://\S+", shown)[0], link[2] if link else first) as operator:
                auctions = [auction["id"] for auction in operator.auctions()]
            process.terminate()
            assert process.wait() == 0
            return link and link[2], auctions

    first, _ = serve()
    result = result_of(call("run", LICENCES, "--json"))
    assert serve() == (None, [result["id"]])
    second, auctions = serve("--new-token")
    assert (second not in (first, None), auctions) == (True, [result["id"]])


@pytest.mark.parametrize("command", [["serve"], ["run", LICENCES], ["demo"]], ids=lambda command: command[0])
def test_a_server_that_cannot_start_says_why(command, call):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert str(port) in refusal_of(call(*command, "--port", port))
    assert "database" in refusal_of(call(*command, "--port", 0, "--db", "oracle://x/y"))


def test_a_server_that_is_down_or_refuses_is_one_line(call, server, saved, monkeypatch):
    monkeypatch.setenv("WALRAS_ADMIN_TOKEN", "not-the-token")
    assert "token" in refusal_of(call("run", LICENCES, "--server", server.url))
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        link = f"http://127.0.0.1:{deaf.getsockname()[1]}/seat#secret"
        message = refusal_of(call("bid", link, "--valuation", saved({}), "--patience", 0))
    assert message.endswith(f"{link.removesuffix('/seat#secret')}: nothing is listening there")


def test_the_demo_plays_an_auction_then_waits_for_the_user_on_a_free_port(tmp_path):
    with ExitStack() as stack:
        with suppress(OSError):
            stack.enter_context(socket.create_server(("127.0.0.1", 8000)))
        demo = stack.enter_context(started("demo", cwd=tmp_path))
        shown = read_until(demo.stdout, "Serving until")
        assert "A clinches 1 at 65" in shown and "The house collects 385." in shown
        links = re.findall(r"http://\S+", shown)
        assert len(links) == 4 and ":8000/" not in shown
        assert all(httpx.get(link, trust_env=False).status_code == 200 for link in links)

        root, token = links[0].split("/seat#")
        headers = {"Authorization": f"Bearer {token}"}
        values = httpx.get(f"{root}/api/v1/seat/values", headers=headers, trust_env=False).json()["valuation"]
        with Seat(links[0]) as seat:
            own = seat.play(Bot.for_seat(seat.state()["auction"], values).answer)
        assert own["payment"] == simulate(EXAMPLES / "spring-bands.json").to_json()["payments"]["north"]
        assert re.search(rf"you .* {own['payment']}\n", read_until(demo.stdout, "Still serving"))
        demo.send_signal(signal.SIGTERM)
        assert (demo.wait(), demo.stderr.read()) == (0, "")


@pytest.mark.parametrize("rules", [{}, {"round_seconds": 100}], ids=["no deadline", "deadline"])
def test_run_waits_for_a_seat_without_a_valuation(rules, tmp_path, saved, licences, server, call):
    values = saved(licences["bidders"][0].pop("valuation"), "values.json")
    arguments = ("run", saved(licences | rules), "--json", "--progress", "--server", server.url)
    with started(*arguments, cwd=tmp_path, variables={"WALRAS_ADMIN_TOKEN": server.token}) as run:
        link = read_until(run.stderr, "/seat#").split()[-1]
        with Seat(link) as seat:
            assert seat.state(wait=0 if rules else 30)["status"] == ("waiting" if rules else "running")
        own = result_of(call("bid", link, "--valuation", values, "--receipts", "receipts.txt", "--json"))
        assert "A clinches 1 at 65" in run.stderr.read()
        result = json.load(run.stdout)
    assert (own["bundle"], own["payment"], result["payments"]["A"]) == ({"licence": 3}, "225", "225")
    assert "welfare" not in result
    kept = (tmp_path / "receipts.txt").read_text().split()
    assert len(kept) > result["rounds"] and kept[-1] == own["receipt"]
    replayed = call("replay", result["id"], "--db", server.database_url, "--receipts", "receipts.txt")
    assert f"The log holds all {len(kept)} receipts." in replayed.stdout


def test_run_needs_no_bounds_for_its_own_bots_and_passes_no_risk_on(server, saved, call, monkeypatch):
    monkeypatch.setenv("WALRAS_ADMIN_TOKEN", server.token)
    result = result_of(call("run", saved(case("exchange-no-ceiling")), "--server", server.url, "--json"))
    assert result["status"] == "finished"
    for route in ("copy", "next"):
        reply = server.operator.post(f"/auctions/{result['id']}/{route}", json={})
        assert (reply.status_code, "unbounded_deficit" in reply.text) == (422, True)
    with_a_person = saved(case("exchange-no-floor"))
    refused = call("run", with_a_person, "--server", server.url)
    assert (refused.returncode, "unbounded_deficit" in refused.stderr) == (1, True)


def test_bid_takes_over_from_a_proxy_and_reports_a_cancelled_auction(server, saved, licences, call):
    values = saved({"kind": "unit-demand", "values": {"licence": 200}})
    cancelled, created = server.create(licences), server.create(licences)
    server.operator.post(f"/auctions/{cancelled['id']}/cancel")
    done = call("bid", cancelled["bidders"][0]["link"], "--valuation", values, "--json")
    assert (done.returncode, json.loads(done.stdout)["status"]) == (1, "cancelled")

    link = created["bidders"][4]["link"]
    with started("bid", link, "--valuation", values, cwd=values.parent) as bot:
        read_until(bot.stderr, "this bot has taken its place")
        server.operator.post(f"/auctions/{created['id']}/start")
        assert "E: 1 licence\nPays: 103\n" in bot.stdout.read()


def test_links_carry_the_network_address_when_other_machines_are_let_in(monkeypatch):
    written = ["127.0.0.1", ("::1", 0, 0), "172.17.0.1", ("fe80::2", 0, 2), "10.1.2.3", ("fd00::3", 0, 0)]
    adapter = ifaddr.Adapter("any", "any", [ifaddr.IP(address, 8, "any") for address in written])
    monkeypatch.setattr(ifaddr, "get_adapters", lambda: [adapter])
    assert outward("http://127.0.0.1:80/seat#t", "0.0.0.0") == "http://10.1.2.3:80/seat#t"
    assert outward("http://[::1]:80/seat#t", "::") == "http://[fd00::3]:80/seat#t"
    assert outward("http://127.0.0.1:80/seat#t", "127.0.0.1") == "http://127.0.0.1:80/seat#t"
    assert outward("https://public.example/seat#t", "0.0.0.0") == "https://public.example/seat#t"


def test_no_valuation_reaches_the_server(tmp_path, saved, licences, call):
    licences["bidders"][0]["valuation"]["values"]["licence"][0] = 987654321
    assert result_of(call("run", saved(licences), "--json"))["payments"]["A"] == "225"
    stored = b"".join(path.read_bytes() for path in tmp_path.glob("walras.db*"))
    assert b"Five licences" in stored and b"987654321" not in stored


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL], ids=lambda n: n.name)
def test_an_interrupted_run_leaves_no_server_behind(number, tmp_path, saved, licences, call):
    del licences["bidders"][0]["valuation"]

    def as_in_the_foreground():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with started("run", saved(licences), cwd=tmp_path, preexec_fn=as_in_the_foreground) as run:
        with Seat(read_until(run.stderr, "/seat#").split()[-1]) as seat:
            auction = seat.state(wait=30)["auction"]["id"]
        run.send_signal(number)
        # The server shares this pipe, which therefore ends only when both processes have.
        assert run.stderr.read().strip() == ""
        assert run.wait() == (-number if number == signal.SIGKILL else 130)
    status = result_of(call("replay", auction, "--json"))["status"]
    assert status == ("running" if number == signal.SIGKILL else "cancelled")


@pytest.mark.parametrize("hard", [64, 1024], ids=["bots take turns", "the limit is raised"])
def test_run_copes_with_more_bidders_than_descriptors(hard, tmp_path, saved):
    scenario = markets.large(3, goods=1, bidders=80, top=4, supply=20)

    def limit():
        resource.setrlimit(resource.RLIMIT_NOFILE, (64, hard))

    result = result_of(walras("run", saved(scenario), "--json", cwd=tmp_path, preexec_fn=limit))
    del result["id"]
    assert result == simulate(scenario).to_json()


def test_the_demo_can_exit_by_itself_and_its_auction_is_kept(call, server, monkeypatch):
    result = result_of(call("demo", "--exit", "--json", "--port", 0, "--db", server.database_url))["result"]
    assert result["house_balance"] == "385"
    monkeypatch.setenv("WALRAS_ADMIN_TOKEN", server.token)
    exported = call("export", result["id"], "--server", server.url).stdout
    assert exported == call("export", result["id"], "--db", server.database_url).stdout != ""
    assert "no auction" in refusal_of(call("export", "0" * 12, "--server", server.url))


def test_run_names_the_bot_whose_answer_is_too_large(call, saved, licences, server, monkeypatch):
    licences["bidders"][1]["valuation"]["values"]["licence"] = list(range(60, 20, -1))
    monkeypatch.setenv("WALRAS_ADMIN_TOKEN", server.token)
    monkeypatch.setattr(limits, "ANSWER_BYTES", 1_000)
    run = ("run", saved(licences), "--server", server.url, "--no-binding", "--json", "--step")
    refusal = refusal_of(call(*run, 100))
    assert 'the bot of "B", in round 2' in refusal and "a smaller --step" in refusal
    assert result_of(call(*run, 4))["status"] == "finished"
