"""`walras.compare`, apart from the rest of the API since it needs the solvers."""

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from decimal import Decimal
from fractions import Fraction
from functools import partial
from random import Random
from typing import Any

from auctioneer.scenario.documents import Json
from auctioneer.scenario.errors import ScenarioError
from auctioneer.scenario.money import modest, read_money
from auctioneer.study import comparison
from auctioneer.study.draws import Sampler
from auctioneer.study.strategies import Strategy
from auctioneer.study.value_models import model_market, sample_model
from auctioneer.study.what_if import side_by_side
from walras.api import Source, read_scenario

_Amount = int | str | Decimal | Fraction


def compare(
    scenario: "Source | None" = None,
    *others: Source,
    without_each_rule: bool = False,
    formats: Iterable[str] | None = None,
    payments: Iterable[str] | None = None,
    steps: Iterable[_Amount] | None = None,
    draws: int | None = None,
    strategies: Mapping[str, str | Strategy] | None = None,
    executor: Executor | None = None,
    low: _Amount | None = None,
    high: _Amount | None = None,
    progress: Callable[[int], object] | None = None,
    values: str | None = None,
    sampler: Sampler | None = None,
    each_draw: bool = False,
) -> list[Json]:
    """One market under several rules: a row for each format with each payment rule and each step.

    `draws` repeats it on random values from `low` to `high`, in `executor` if there is one, and tells
    `progress` how many are done. docs/guides/compare.md describes the rows and the strategies.

    Draws can come from the model in `values`, which needs no scenario, or from `sampler(scenario, rng)`.
    `each_draw` gives a row for each in place of the means.

    With `others`, or `without_each_rule`, the rows set scenarios side by side and say what changes.
    """
    if values is not None and sampler:
        raise ScenarioError("values, sampler: give one of them")
    if scenario is None:
        if values is None:
            raise ScenarioError("there is nothing to compare; give a scenario, or a model in values")
        scenario = model_market(values, Random(0))
    scenarios = [read_scenario(each) for each in (scenario, *others)]
    run = partial(
        comparison.compare,
        formats=_listed(formats),
        payments=_listed(payments),
        steps=_listed(steps),
        draws=draws,
        strategies=strategies,
        executor=executor,
        low=_amount("low", low),
        high=_amount("high", high),
        progress=progress,
        sampler=sampler if values is None else partial(sample_model, values),
        each_draw=each_draw,
    )
    return side_by_side(scenarios, without_each_rule, run) if others or without_each_rule else run(*scenarios)


def _listed(given: object) -> list[Any]:
    if given is None:
        return []
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _amount(field: str, written: _Amount | None) -> Fraction | None:
    try:
        return None if written is None else modest(read_money(written))
    except ValueError as error:
        raise ScenarioError(f"{field}: {error}") from None
