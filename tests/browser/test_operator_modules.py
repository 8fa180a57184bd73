"""The pages' shared modules, run in the browser and checked against Python."""

import random
from fractions import Fraction
from itertools import pairwise

import pytest

from auctioneer.scenario.money import write_money
from tests.extras import extra
from tests.oracle import Oracle

RULES = {"tick": "1", "lot": "1", "goods": [{"name": "A"}, {"name": "B"}, {"name": "G", "complement": True}]}


@pytest.fixture
def page(server, people):
    return people.visit(f"{server.url}/join")


def run(page, module, function, cases):
    """`function`, the source of a JavaScript function of the module's exports and one case, on each case."""
    source = f"async (cases) => {{ const m = await import('/static/{module}.js'); "
    return page.evaluate(f"{source} return cases.map((each) => ({function})(m, each)); }}", cases)


def test_money_is_exact(page):
    draw = random.Random(1)
    amounts = [
        Fraction(draw.randint(-(10**digits), 10**digits) or 1, draw.choice([1, 2, 3, 7, 100, 10**9]))
        for digits in range(1, 30)
        for _ in range(4)
    ]
    pairs = list(pairwise(amounts))
    found = run(
        page,
        "lib/money",
        "(m, [a, b]) => 'plus minus times over floor compare'.split(' ').map((f) => `${m.money(a)[f](b)}`)",
        [[write_money(a), write_money(b)] for a, b in pairs],
    )
    expected = [[a + b, a - b, a * b, a / b, a // 1, (a > b) - (a < b)] for a, b in pairs]
    assert found == [list(map(write_money, row)) for row in expected]


def test_money_is_shown_and_typed_as_people_write_it(page):
    shown = {
        ("-2100.5", "0.01"): "−2,100.50",
        ("9007199254740993", "1"): "9,007,199,254,740,993",
        ("0.125", "1"): "0.125",
        ("683.5", "0.125"): "683.50",
        ("2/3", "1"): "≈0.6667",
    }
    assert run(page, "lib/money", "(m, each) => m.showMoney(...each)", list(shown)) == list(shown.values())
    typed = {"12,5": "12.5", "1,234,567.5": "1234567.5", "0,125": "0.125", " −3 ": "-3", "１２": "12"}
    typed |= dict.fromkeys(["1,250", "", ".", "1/0", "1e9999", "twelve"], "RangeError")
    reading = "(m, text) => { try { return `${m.typedMoney(text)}` } catch (error) { return error.name } }"
    assert run(page, "lib/typing", reading, list(typed)) == list(typed.values())


def test_only_prices_off_any_grid_are_rounded_to_cents(page):
    shown = {
        ("1866.88330747", "serial-vickrey"): "≈1,866.88",
        ("-1999.999991", "serial-vickrey"): "≈−2,000.00",
        ("1.625", "serial-vickrey"): "1.625",
        ("0.00001", "serial-vickrey"): "0.00001",
        ("200.015625", "singleton"): "200.015625",
    }
    showing = "(m, [amount, format]) => m.showPrice(amount, {tick: 1, format})"
    assert run(page, "lib/money", showing, list(shown)) == list(shown.values())


def test_a_refusal_is_told_from_its_data(page):
    told = [
        (["bids", 0], r'there is no good "5\" {disk}"', 'Bid 1: there is no good “5" {disk}”.'),
        (["changes", 0, "demand"], "bids are binding", "Bids are binding."),
        (["bidders", 2, "max_lots"], "past the limit", "Bidder 3, max lots: past the limit."),
        (["group_size"], "too many", "Group size: too many."),
        ([], 'it names "bids[0]: 1.5"', "It names “bids[0]: 1.5”."),
    ]
    errors = [{"message": "never read", "problem": {"path": path, "cause": cause}} for path, cause, _ in told]
    assert run(page, "lib/messages", "(m, each) => m.refusalWords(each)", errors) == [
        each[2] for each in told
    ]


def test_a_bidders_flags_make_one_entry(page):
    flags = [("Ana", 6), ("Bo", 7), ("Ana", 7), ("Ana", 9)]
    state = {"flags": [{"bidder": name, "round": at, "text": f"slip {at}"} for name, at in flags]}
    (told,) = run(page, "operator/activity", "(m, state) => m.happenings(state, {})", [state])
    assert [(each["round"], each["text"]) for each in told] == [
        (7, "Bo: Slip 7."),
        (6, "Ana: Slip 6. 2 more flags, up to round 9."),
    ]


def test_demand_sets_in_words(page):
    def choice(total, **goods):
        return {"choices": [{"goods": goods, "total": total}]}

    sets = {
        "nothing": {},
        "2 × B and sell 1 × A or nothing": {"bundles": [{"A": -1, "B": 2}, {}]},
        "2 to 4 × A": {"base": {"A": 2}, **choice([0, 2], A=[0, 5])},
        "sell 0 or 1 × A": {"base": {"A": -1}, **choice([0, 1], A=[0, 1])},
        "0 or 1 × G": {"base": {"G": 1}, **choice([0, 1], G=[-1, 0])},
        "1 × A, plus 1 of A or B": {"base": {"A": 1}, **choice([1, 1], A=[0, 1], B=[0, 1])},
        "0 to 3 × A and 0 or 1 × B, making 2 or 3 in all": choice([2, 3], A=[0, 3], B=[0, 1]),
    }
    cases = [[each, RULES] for each in sets.values()]
    assert run(page, "lib/words", "(m, each) => m.setWords(...each)", cases) == list(sets)


def test_demand_regions_tile_the_plane_and_agree_with_the_oracle(page):
    draw = random.Random(2)
    lists = [
        [
            {
                "quantity": draw.randint(1, 3),
                "values": {"A": draw.randint(1, 6), "B": draw.randint(1, 6)},
                "caps": {"A": draw.randint(1, 3), "B": 3},
                "side": draw.choice(["buy", "buy", "sell"]),
            }
            for _ in range(3)
        ]
        for _ in range(12)
    ]
    drawing = """(m, bids) => m.demandRegions(bids.map(({quantity, values, caps, side}) => (
        {quantity, sign: side === 'sell' ? -1 : 1, values: [values.A, values.B], caps: [caps.A, caps.B]}
    )), [0, 0], [8, 8])"""
    for bids, regions in zip(lists, run(page, "charts/regions", drawing, lists), strict=True):
        bidder = {"name": "one", "valuation": {"kind": "bids", "bids": bids}}
        oracle = Oracle(
            {"format": "product-mix", "goods": [{"name": "A"}, {"name": "B"}], "bidders": [bidder]}
        )
        area = 0
        for region in regions:
            corners = region["corners"]
            area += sum(a * d - c * b for (a, b), (c, d) in pairwise([*corners, corners[0]])) / 2
            for corner in corners:
                prices = {
                    good: Fraction(price).limit_denominator(100)
                    for good, price in zip("AB", corner, strict=True)
                }
                assert tuple(region["bundle"]) in oracle.demand("one", prices)
        assert area == pytest.approx(64)


@pytest.mark.parametrize("width", [390, extra(1280)])
def test_no_text_collides_in_a_chart_of_20_goods_and_1000_rounds(page, width):
    page.set_viewport_size({"width": width, "height": 900})
    boxes = page.evaluate("""async () => {
        const chart = (await import('/static/charts/prices.js')).priceChart();
        document.querySelector('main').append(chart.element);
        const upTo = (length) => [...Array(length).keys()];
        const prices = (at) => Object.fromEntries(upTo(20).map((n) => [`Band ${n}`, `${at * (n % 3)}`]));
        const points = upTo(1000).map((at) => ({round: at + 1, prices: prices(at)}));
        chart.draw({rules: {tick: '1'}, points});
        const labels = [...chart.element.querySelectorAll('text, .legend b, .legend span')];
        return labels.map((label) => ({text: label.textContent, ...label.getBoundingClientRect().toJSON()}));
    }""")
    assert {f"Band {good}" for good in range(20)} <= {box["text"] for box in boxes}
    assert_apart(boxes, width)


@pytest.mark.parametrize("width", [356, extra(390), extra(1280)])
def test_no_label_is_hidden_in_a_network_with_cycles_and_parallel_trades(page, width):
    page.set_viewport_size({"width": width, "height": 900})
    pairs = ["AC", "AD", "BC", "BD", "CE", "DE", "CF", "AE", "EG", "EG", "FH", "GA"]
    network = {
        "label": "network",
        "nodes": [{"id": name, "name": name} for name in "ABCDEFGH"],
        "edges": [{"from": a, "to": b, "name": f"trade {a}{b}", "note": "1,000"} for a, b in pairs],
    }
    drawing = """async (network) => {
        const chart = (await import('/static/charts/graph.js')).graphChart();
        document.querySelector('main').append(chart.element);
        chart.draw(network);
        const boxes = [...chart.element.querySelectorAll('rect')];
        const named = (box) => ({text: box.parentNode.textContent, ...box.getBoundingClientRect().toJSON()});
        return boxes.map(named);
    }"""
    boxes = page.evaluate(drawing, network)
    assert len(boxes) == 8 + len(pairs)
    assert_apart(boxes, width)


def assert_apart(boxes, width):
    for index, one in enumerate(boxes):
        assert one["left"] >= 0 and one["right"] <= width and one["height"] >= 12
        for other in boxes[:index]:
            across = min(one["right"], other["right"]) - max(one["left"], other["left"])
            down = min(one["bottom"], other["bottom"]) - max(one["top"], other["top"])
            assert min(across, down) < 1, (one["text"], other["text"])
