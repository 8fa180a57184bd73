"""The one table of words that the reader knows, and a way to compare them that forgives spelling.

A word that is missing here costs the user a flag, never a wrong result. So the table can stay short.
"""

import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import lru_cache

_TABLE = {
    "bidder": "bidder, buyer, seller, supplier, vendor, company, firm, trader, dealer, bank, participant, "
    "agent, carrier, name, person, student, worker, tenant, customer, bieter, firma, société, nom, "
    "empresa, nombre, участник, 投标人, 名前",
    "good": "good, item, product, symbol, lot, room, project, course, task, job, lane, artikel, produit, "
    "producto",
    "side": "side, direction, buy sell, b s, bid ask, bid offer, supply demand, seite, sens, lado",
    "quantity": "quantity, qty, volume, amount, capacity, size, units, lots, shares, supply, demand, seats, "
    "places, loads, menge, anzahl, quantité, cantidad, quantità, quantidade, aantal, ilość, количество, 数量",
    "price": "price, value, valuation, bid, offer, ask, cost, rate, yield, rank, bid amount, limit price, "
    "unit price, marginal cost, preis, gebot, prix, precio, prezzo, preço, pris, cena, цена, 价格, 価格",
    "reserve": "reserve, reserve price, starting price, starting bid, opening bid",
    "buy": "buy, buys, buyer, bid, demand, purchase, kauf, achat, compra",
    "sell": "sell, sel, sells, seller, sale, ask, offer, supply, verkauf, vente, venta, venda",
    # The rows of a matrix that say how much there is of each good.
    "supply": "supply, demand, seats, places, capacity, quantity, plätze, kapazität, plazas",
    "tally": "total, totals, subtotal, sum, summe, average, avg, mean, median, estimate",
    # In a matrix, a name with one of these is more often a fact about a bidder than a good.
    "aside": "id, no, nr, number, index, max, maximum, min, minimum, limit, budget, slots, spots, count, "
    "quota, stock, available, availability, required, requirement, wanted, weight, priority, score, age, "
    "old, year, grade, gpa, cumulative, result, rent, notes, comments, many",
    "estimate": "estimate, engineer s estimate, engineers estimate, engineer estimate",
    "choice": "choice, pick, preference, pref, wish, wahl, wunsch, choix, opción",
    "package": "package, package id, bundle, bundle id, combination, both",
    "group": "group, xor",
    "package-price": "package price, bundle price",
    "all-or-nothing": "all or nothing, all or none, aon, fill or kill, fok, indivisible",
    "min-quantity": "minimum quantity, min quantity, min qty, minimum volume, min volume, minimum fill",
    "yes": "yes, y, true, x, 1, ja, oui, sí",
    "no": "no, n, false, 0, nein, non",
    "market": "market, mkt, market order, at market, non competitive, noncompetitive, non comp, noncomp",
    "limit": "limit, lmt, limit order, competitive, comp",
    "nothing": "n a, na, nan, none, null, nil, no bid, no preference",
    "form": "timestamp, zeitstempel, horodateur, marca temporal, total score, total points, quiz feedback, "
    "last modified time",
    "unit": "eur, euro, euros, usd, us, dollars, gbp, chf, fr, jpy, yen, cny, inr, rs, cad, aud, sek, nok, "
    "dkk, kr, pln, zł, czk, kč, brl, r, cents, ct, руб, 元, 円, wh, kwh, mwh, gwh, kw, mw, mhz, kg, t, "
    "tonnes, lb, unit, pcs",
    "filler": "in, per, of, the, your",
}
_ACCENTS = re.compile("[\u0300-\u036f\u00ad\u200b-\u200f\ufeff]")
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")


@lru_cache(maxsize=2**12)
def fold(text: str) -> str:
    """Lower-case words without accents or punctuation: `unitPrice_(€)` becomes `unit price`."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text[:1000])
    letters = unicodedata.normalize("NFKD", spaced).casefold()
    kept = (each if unicodedata.category(each)[0] in "LNM" else " " for each in _ACCENTS.sub("", letters))
    return " ".join("".join(kept).split())


WORDS = {meaning: frozenset(map(fold, words.split(","))) for meaning, words in _TABLE.items()}
TYING = ("package", "package-price", "min-quantity", "all-or-nothing", "group")
"""Both meanings of words and roles of columns."""


def says(text: str, *meanings: str) -> bool:
    """Whether `text` is a word with one of these meanings, case, spacing and units aside."""
    return any(bare(text) in WORDS[meaning] for meaning in meanings)


def mentions(text: str, *meanings: str) -> bool:
    said = {form for word in re.split(r"[ \d]+", fold(text)) for form in (word, word.removesuffix("s"))}
    return any(not WORDS[meaning].isdisjoint(said) for meaning in meanings)


@lru_cache(maxsize=2**12)
def bare(text: str) -> str:
    """Brackets go as a unit does, unless they change the meaning, as in "Price (total)"."""
    plain = unicodedata.normalize("NFKC", text[:500])
    words = fold(
        _BRACKETS.sub(lambda part: part[0] if mentions(part[0], "tally", "aside") else " ", plain)
    ).split()
    while len(words) > 1 and (words[-1] in WORDS["unit"] or words[-1] in WORDS["filler"]):
        words.pop()
    return " ".join(words).removeprefix("your ")


def role_of(header: str) -> str | None:
    """
    >>> [role_of(each) for each in ("bidderId", "Qty [t]", "Ask price", "Total price", "Bid ID")]
    ['bidder', 'quantity', 'price', None, None]
    """
    word = bare(header)
    for role in ("bidder", "good", "side", "quantity", "price", "reserve", *TYING[1:4]):
        if word in WORDS[role] or word.removesuffix("s") in WORDS[role]:
            return role
    first, _, rest = word.partition(" ")
    if rest in ("name", "id", "no", "number"):
        return next((role for role in ("bidder", "good") if first in WORDS[role]), None)
    return next((role for role in ("quantity", "price") if side_of(first) and rest in WORDS[role]), None)


def side_of(text: str) -> str | None:
    """The side that a header or a cell begins with."""
    first = fold(text).partition(" ")[0]
    return next((side for side in ("buy", "sell") if first in WORDS[side]), None)


def is_nothing(cell: str) -> bool:
    """Not #N/A, which is a formula that failed."""
    return not cell.strip("-–—") or (cell[0] != "#" and fold(cell) in WORDS["nothing"])


def is_unit(text: str) -> bool:
    """Whether `text` is nothing but a currency or a unit, such as `€/MWh`."""
    words = set(fold(text).split()) - WORDS["filler"]
    return words <= WORDS["unit"] if words else any(unicodedata.category(each) == "Sc" for each in text)


def without_unit(header: str) -> str:
    """`Attic (€)` as `Attic`. Brackets that hold anything else, as in `Attic (T)`, are part of the name."""
    kept = _BRACKETS.sub(lambda part: "" if is_unit(part[0]) and len(fold(part[0])) != 1 else part[0], header)
    return kept.strip() or header


def matches(wanted: str, known: Sequence[str], *, partly: bool = False) -> list[int]:
    """The places in `known` that `wanted` fits best. With `partly`, some of a header's words will do."""
    spellings: list[Callable[[str], str]] = [
        str.strip,
        lambda text: unicodedata.normalize("NFKC", text).strip().casefold(),
        lambda text: fold(text).replace(" ", ""),
        lambda text: (bare(text) if partly else fold(without_unit(text))).replace(" ", ""),
    ]
    for spell in spellings:
        target = spell(wanted)
        if target and (found := [place for place, each in enumerate(known) if spell(each) == target]):
            return found
    words = set(fold(wanted).split()) if partly else None
    return [place for place, each in enumerate(known) if words and words <= set(fold(each).split())]
