"""One market under several formats and payment rules, once or over many draws."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, as_completed
from dataclasses import replace
from fractions import Fraction
from statistics import stdev

from auctioneer.scenario.documents import Json, quoted, suggestion, validate
from auctioneer.scenario.errors import Place, ScenarioError
from auctioneer.scenario.formats import FORMATS
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.payment_rules import PAYMENT_RULES
from auctioneer.study.default_pairings import default_pairings
from auctioneer.study.draws import Sampler
from auctioneer.study.efficiency import has_money_values
from auctioneer.study.strategies import Strategy, assigned
from auctioneer.study.trials import Experiment, Pairing, Trial, run_draws

MEASURES = ("efficiency", "revenue", "rounds", "questions")
MOST_DRAWS = 1_000_000

_BATCHES, _LARGEST_BATCH = 200, 100
"""Enough batches to keep every worker busy to the end, and to show progress."""


def compare(
    scenario: Scenario,
    *,
    formats: Sequence[str] = (),
    payments: Sequence[str] = (),
    steps: Sequence[object] = (),
    draws: int | None = None,
    strategies: Mapping[str, str | Strategy] | None = None,
    executor: Executor | None = None,
    low: Fraction | None = None,
    high: Fraction | None = None,
    progress: Callable[[int], object] | None = None,
    what_if: Sequence[int | None] | None = None,
    sampler: Sampler | None = None,
    each_draw: bool = False,
) -> list[Json]:
    """A row for each pairing, of a scenario that has passed `parse_scenario`. Raises ScenarioError.

    `what_if` repeats the pairings without each of these rules, where None stands for leaving none out.
    Its rows say more of each outcome, and by default keep to the scenario's own format and payments.
    """
    if scenario.ranked:
        raise ScenarioError(
            "they have ranks, so there are no prices or payments to compare", Place("bidders")
        )
    chosen = assigned(strategies or {}, [bidder.name for bidder in scenario.bidders])
    # With a seed, ties go the same way under every rule.
    scenario = scenario.model_copy(update={"seed": scenario.seed or 0})
    sizes = list(dict.fromkeys(map(_written_step, steps)))
    if sampler and draws is None:
        draws = 1
    experiment = Experiment(scenario, [], chosen, low, high, sampler)
    _check(experiment, draws, each_draw)
    first = experiment.draw(0 if draws else None)
    pairings = [
        Pairing(name, rule, step, without)
        for name, rule in _pairings(first, formats or [scenario.format] * bool(what_if), payments)
        for step in (sizes if sizes and FORMATS[name].stepped else [None])
        for without in what_if or [None]
    ]
    experiment = replace(experiment, pairings=pairings)
    outcomes = _run(experiment, range(draws) if draws else [None], executor, progress or (lambda done: None))
    summed = [[each] for each in outcomes] if each_draw else [outcomes]
    return [
        ({"draw": number} if each_draw else {})
        | ({"without": without} if what_if else {})
        | {"format": name, "payments": rule}
        | ({"step": step} if sizes else {})
        | _summary([each[index] for each in some], experiment, None if each_draw else draws, bool(what_if))
        for number, some in enumerate(summed, start=1)
        for index, (name, rule, step, without) in enumerate(pairings)
    ]


def _written_step(step: object) -> str:
    checked = validate(Scenario, {"step": step, "bidders": [{"name": "any"}]}, ScenarioError)
    return str(checked.model_dump(mode="json", include={"step"})["step"])


def _pairings(scenario: Scenario, formats: Sequence[str], rules: Sequence[str]) -> Iterator[tuple[str, str]]:
    for field, given, known in (
        ("format", formats, list(FORMATS)),
        ("payments", rules, list(PAYMENT_RULES)),
    ):
        for name in given:
            if name not in known:
                hint = suggestion(str(name), known) or f"; choose from {', '.join(known)}"
                raise ScenarioError(f"{field}: there is none called {quoted(name)}{hint}")
    if not formats and not rules:
        yield from default_pairings(scenario)
        return
    for name in dict.fromkeys(formats or [scenario.format]):
        offered = FORMATS[name].payments
        own = scenario.payments if scenario.payments in offered else offered[0]
        yield from ((name, rule) for rule in dict.fromkeys(rules or [own]))


def _check(experiment: Experiment, draws: int | None, each_draw: bool) -> None:
    if draws is not None:
        if type(draws) is not int or not 1 <= draws <= MOST_DRAWS:
            raise ScenarioError(f"expected a whole number from 1 to {MOST_DRAWS:,}", Place("draws"))
        if experiment.sampler and (experiment.low, experiment.high) != (None, None):
            raise ScenarioError("low, high: a model or a sampler has its own range of values")
        return
    if each_draw:
        raise ScenarioError("a row for each draw needs draws", Place("each_draw"))
    if experiment.low is not None or experiment.high is not None:
        raise ScenarioError("low, high: these are the range of random values, so they need draws")
    for index, bidder in enumerate(experiment.scenario.bidders):
        place = Place("bidders", index, name=bidder.name)
        if bidder.valuation is None:
            raise ScenarioError("has no valuation; give it one, or ask for draws", place)
        if bidder.name in experiment.strategies and not has_money_values(bidder, experiment.scenario):
            raise ScenarioError("its values are not in money, so a strategy's gain has no measure", place)


def _run(
    experiment: Experiment,
    numbers: Sequence[int | None],
    executor: Executor | None,
    progress: Callable[[int], object],
) -> list[list[Trial | str]]:
    size = min(math.ceil(len(numbers) / _BATCHES), _LARGEST_BATCH)
    batches = [numbers[start : start + size] for start in range(0, len(numbers), size)]
    if executor is None:
        outcomes = []
        for batch in batches:
            outcomes += run_draws(experiment, batch)
            progress(len(outcomes))
        return outcomes
    futures, done = [executor.submit(run_draws, experiment, batch) for batch in batches], 0
    try:
        for future in as_completed(futures):
            done += len(future.result())
            progress(done)
    finally:
        for future in futures:
            future.cancel()
    return [outcome for future in futures for outcome in future.result()]


def _summary(outcomes: list[Trial | str], experiment: Experiment, draws: int | None, in_full: bool) -> Json:
    trials = [each for each in outcomes if isinstance(each, Trial)]
    measures = [*MEASURES, *["sincere_revenue"] * bool(experiment.strategies)]
    if in_full:
        measures += ["welfare", "winners", "gap"]
    elif any(trial.gap for trial in trials):
        measures += ["gap"]
    # Four digits past the tick's are more than any number of draws can vouch for.
    places = len(str((experiment.scenario.tick * experiment.scenario.lot).denominator)) + 3
    row: Json = {}
    intervals: Json = {}
    for measure in measures:
        samples = [value for trial in trials if (value := getattr(trial, measure)) is not None]
        row[measure], intervals[measure] = _estimate(samples, places)
    if intervals["efficiency"]:
        intervals["efficiency"][1] = min(intervals["efficiency"][1], 1.0)
    if experiment.strategies:
        row["gains"], intervals["gains"] = {}, {}
        for bidder in experiment.strategies:
            gains = [trial.gains[bidder] for trial in trials]
            row["gains"][bidder], intervals["gains"][bidder] = _estimate(gains, places)
    if draws:
        row |= {"draws": len(trials), "intervals": intervals}
    elif in_full:
        row["result"] = trials[0].result if trials else None
    return row | {"reason": next((each for each in outcomes if isinstance(each, str)), None)}


def _estimate(samples: Sequence[Fraction | float], places: int) -> tuple[object, list[object] | None]:
    """The mean, and its 95% interval by Student's t. Amounts stay amounts."""
    if len(samples) < 2:
        return (samples[0] if samples else None), None
    from scipy.special import stdtrit

    mean = sum((Fraction(each) for each in samples), Fraction(0)) / len(samples)
    reach = Fraction(
        float(stdtrit(len(samples) - 1, 0.975)) * stdev(map(float, samples)) / len(samples) ** 0.5
    )
    is_money = isinstance(samples[0], Fraction)
    low, middle, high = (
        round(each, places) if is_money else float(round(each, 6))
        for each in (mean - reach, mean, mean + reach)
    )
    return middle, [low, high]
