"""The price path as a standalone SVG: a line for each good, labelled where it ends."""

import math
from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction

from auctioneer.engine.windows import steps_of
from auctioneer.files.exports.places import bar_chart
from auctioneer.files.exports.svg import WIDTH, opened, xml_text
from auctioneer.files.exports.tables import opening
from auctioneer.scenario.documents import Json
from auctioneer.scenario.formats import FORMATS
from auctioneer.scenario.model import Scenario
from auctioneer.scenario.money import read_money, write_money

_Path = list[tuple[float, Fraction]]

_TOP, _BOTTOM, _LABELS_WIDTH = 72, 52, 280
_LINE_HEIGHT = 17
_MOST_LABELS = 30
# Dark enough to read as text on white. Beyond ten goods, dashes tell lines of one colour apart.
_COLOURS = (
    *("#0b62a4", "#c4510a", "#1a7f4b", "#b3235e", "#6b4bb3"),
    *("#8a6d00", "#0a7f8c", "#7a4a2b", "#d02b20", "#3d4852"),
)
_DASHES = ("none", "7 3", "2 3")


def write_chart(entries: Iterable[Json]) -> Iterator[bytes]:
    remaining = iter(entries)
    _, scenario = opening(remaining)
    if scenario.ranked:
        results = [entry["result"] for entry in remaining if entry["type"] == "outcome"]
        yield "\n".join(bar_chart(scenario, results[0] if results else {"status": "unfinished"})).encode()
        return
    if not FORMATS[scenario.format].priced:
        about = f"There are no prices to draw, since {scenario.format} has none."
        yield "\n".join([*opened(scenario.name, "the price path", about, _TOP), "</svg>\n"]).encode()
        return
    paths: dict[str, _Path] = {good.name: [(0, good.first_price)] for good in scenario.all_goods}
    last_round, status = 0, "unfinished"
    for entry in remaining:
        reached = []
        # Settlement tries other prices to work out payments; they are not the market's.
        if entry["type"] == "round" and not entry["settlement"]:
            last_round, reached = (
                entry["round"],
                [step["report"].get("prices", {}) for step in steps_of(entry)],
            )
        elif entry["type"] == "outcome":
            status, reached = entry["result"]["status"], [entry["result"]["prices"]]
        # The legs of a window share its round evenly.
        for to_come, prices in enumerate(reached, start=1 - len(reached)):
            for good, price in prices.items():
                _extend(paths[good], last_round + to_come / len(reached), read_money(price))
    yield "\n".join(_Chart(paths, last_round).drawing(scenario, status)).encode()


def _extend(path: _Path, round_number: float, price: Fraction) -> None:
    """A price that stands still needs no points along the way."""
    if path[-1][0] == round_number or (len(path) > 1 and path[-2][1] == path[-1][1] == price):
        path.pop()
    path.append((round_number, price))


class _Chart:
    def __init__(self, paths: dict[str, _Path], last_round: int) -> None:
        self._paths, self._last_round = paths, last_round
        prices = [price for path in paths.values() for _, price in path]
        low, high = min(prices), max(prices)
        step = _round_step((high - low or abs(high) or Fraction(1)) / 7)
        first, last = math.floor(low / step), math.ceil(high / step)
        self._levels = [step * number for number in range(first, max(last, first + 1) + 1)]
        self._labelled = sorted(paths, key=lambda good: -paths[good][-1][1])[:_MOST_LABELS]
        self._left = 28 + 7 * max(len(_shown(level)) for level in self._levels)
        self._right = WIDTH - _LABELS_WIDTH
        self._floor = _TOP + max(400, _LINE_HEIGHT * len(self._labelled))

    def _x(self, round_number: float) -> float:
        return self._left + (self._right - self._left) * round_number / max(self._last_round, 1)

    def _y(self, price: Fraction) -> float:
        share = (price - self._levels[0]) / (self._levels[-1] - self._levels[0])
        return self._floor - (self._floor - _TOP) * float(share)

    def drawing(self, scenario: Scenario, status: str) -> Iterator[str]:
        height = self._floor + _BOTTOM
        about = f"Prices after each round · {scenario.format} · {status}"
        if len(self._labelled) < len(self._paths):
            about += f" · the {_MOST_LABELS} dearest of {len(self._paths):,} goods are labelled"
        yield from opened(scenario.name, "the price path", about, height)
        yield from self._axes()
        labelled = set(self._labelled)
        for good in self._paths:
            if good not in labelled:
                yield self._line(good, 'stroke="#b8c0c8" stroke-width="0.7"')
        styles = {
            good: number for number, good in enumerate(each for each in self._paths if each in labelled)
        }
        for good, y in zip(self._labelled, self._label_heights(), strict=True):
            yield from self._good(good, styles[good], y)
        yield "</svg>\n"

    def _axes(self) -> Iterator[str]:
        for level in self._levels:
            y, colour = self._y(level), "#8c96a0" if level == 0 else "#e4e8ec"
            yield f'<path d="M{self._left} {y:.1f}H{self._right}" stroke="{colour}"/>'
            yield f'<text x="{self._left - 8}" y="{y + 4:.1f}" text-anchor="end">{_shown(level)}</text>'
        step = int(_round_step(max(Fraction(self._last_round, 10), Fraction(1))))
        for number in range(0, self._last_round + 1, step):
            x, label = self._x(number), f"{number:,}" if number else "start"
            yield f'<path d="M{x:.1f} {self._floor}v5" stroke="#8c96a0"/>'
            yield f'<text x="{x:.1f}" y="{self._floor + 19}" text-anchor="middle">{label}</text>'
        middle = (self._left + self._right) // 2
        yield f'<text x="{middle}" y="{self._floor + 39}" text-anchor="middle">round</text>'

    def _line(self, good: str, stroke: str) -> str:
        points = " ".join(
            f"{self._x(number):.1f},{self._y(price):.1f}" for number, price in self._paths[good]
        )
        return f'<polyline points="{points}" fill="none" {stroke}><title>{xml_text(good)}</title></polyline>'

    def _good(self, good: str, style: int, label_y: float) -> Iterator[str]:
        turn, place = divmod(style, len(_COLOURS))
        colour = _COLOURS[place]
        stroke = f'stroke="{colour}" stroke-width="1.8" stroke-dasharray="{_DASHES[turn]}"'
        number, price = self._paths[good][-1]
        x, y, edge = self._x(number), self._y(price), self._right
        yield self._line(good, stroke)
        yield f'<circle cx="{x:.1f}" cy="{y:.1f}" r="2.5" fill="{colour}"/>'
        yield f'<path d="M{edge + 5} {y:.1f}L{edge + 28} {label_y:.1f}" stroke="{colour}" opacity=".4"/>'
        yield f'<path d="M{edge + 31} {label_y:.1f}h17" {stroke}/>'
        shown = _shown(price)
        yield (
            f'<text x="{edge + 53}" y="{label_y + 4:.1f}" fill="{colour}">'
            f'<tspan font-weight="600">{shown}</tspan> '
            f'<tspan dx="3" unicode-bidi="isolate">{xml_text(good, 29 - len(shown))}</tspan></text>'
        )

    def _label_heights(self) -> list[float]:
        """Each label as near its line's end as the others allow."""
        heights = [self._y(self._paths[good][-1][1]) for good in self._labelled]
        for place in range(1, len(heights)):
            heights[place] = max(heights[place], heights[place - 1] + _LINE_HEIGHT)
        return [
            min(y, self._floor - _LINE_HEIGHT * below)
            for below, y in zip(reversed(range(len(heights))), heights, strict=True)
        ]


def _round_step(least: Fraction) -> Fraction:
    """The first of 1, 2, 5, 10, 20, … (or their tenths, and so on) that is at least `least`."""
    power = Fraction(10) ** math.floor(math.log10(least.numerator) - math.log10(least.denominator))
    return next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor >= least)


def _shown(price: Fraction) -> str:
    written = write_money(price)
    if len(written) <= 14:
        return written
    return f"≈{Decimal(price.numerator) / price.denominator:.8g}"
