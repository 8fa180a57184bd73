"""What the command line and the exports say of a budget."""

from pathlib import Path

from tests.cli.command import walras

TWO_GOODS = Path(__file__).parents[1] / "engine" / "faults" / "budget-two-goods.json"


def test_the_result_and_its_exports_name_whom_a_budget_held_back(tmp_path):
    for command in (["solve"], ["simulate", "--log", "log.jsonl"]):
        assert "Held back by their budget: a." in walras(*command, TWO_GOODS, cwd=tmp_path).stdout

    def table(name):
        return walras("export", "log.jsonl", "--as", "csv", "--table", name, cwd=tmp_path).stdout.splitlines()

    assert [row for row in table("summary") if "budget" in row] == ["at_budget,a"]
    assert [row for row in table("result") if "budget" in row] == ["a,held back by its budget,,,,,"]
