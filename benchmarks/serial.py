"""How many rounds the Serial Vickrey auction takes, and how many prices it asks of each bidder."""

from statistics import mean

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.simulation import simulate
from auctioneer.scenario.documents import Json
from tests.formats.serial_vickrey.markets import asked, housing, random_market

SEEDS = range(10)


def row(what: str, documents: list[Json]) -> None:
    rounds, prices = [], []
    for document in documents:
        log: list[Json] = []
        result = simulate(read_scenario(document), on_entry=log.append)
        assert result.status == "finished"
        rounds.append(result.rounds)
        prices.append(len(asked(log)) / len(document["bidders"]))
    print(f"| {what} | {mean(rounds):.0f} | {max(rounds)} | {mean(prices):.0f} |")


def main() -> None:
    print("| market | rounds, mean | most | prices asked of a bidder |\n|---|--:|--:|--:|")
    row("5 goods, 6 bidders, random curves", [random_market(seed, 5, 6, 1000, 300) for seed in SEEDS])
    row("40 goods, 45 bidders, random curves", [random_market(seed, 40, 45, 1000, 300) for seed in SEEDS])
    incomes = range(1000, 3200, 100)
    row("20 houses that all rank alike, 22 incomes", [housing(range(1, 21), incomes, "0.5")])


if __name__ == "__main__":
    main()
