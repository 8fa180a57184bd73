"""From bytes to a reading. What kind of file it is shows in its content, never in its name.

The code for spreadsheets is imported on demand, since that takes longer than to read most scenarios.
"""

import codecs
import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

from auctioneer.engine.bot import Bot
from auctioneer.files.reading.bidlists import read_bidlists
from auctioneer.files.reading.cats import is_cats, read_cats
from auctioneer.files.reading.options import Options
from auctioneer.files.reading.points import fault
from auctioneer.files.reading.proposal import Proposal
from auctioneer.files.reading.scenario_text import language_of, read_document
from auctioneer.files.reading.supply import with_supply
from auctioneer.market import Brief, Market
from auctioneer.scenario import limits
from auctioneer.scenario.documents import Json, quoted, validate
from auctioneer.scenario.errors import ScenarioError
from auctioneer.scenario.overrides import overridden

if TYPE_CHECKING:
    from auctioneer.files.reading.book import Book
    from auctioneer.files.reading.cells import Grid

_NO_OPTIONS = Options()
_RULES = ("tick", "total", "ceiling", "quote", "most_winners")
_WORKBOOKS = (b"PK\x03\x04", b"PK\x05\x06", b"\xd0\xcf\x11\xe0")
_ENCODINGS = [
    *("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"),
    *(f"cp{page}" for page in (*range(1250, 1258), 850, 874, 932, 949)),
    *("gb18030", "big5hkscs", "mac-roman"),
]


@dataclass(frozen=True)
class Reading:
    scenario: Json
    """Plain JSON, still to be checked by `read_scenario`."""
    proposal: Proposal

    def to_json(self) -> Json:
        return {"scenario": self.scenario, **self.proposal.to_json()}


@dataclass(frozen=True)
class ValuesReading:
    valuation: Json
    proposal: Proposal

    def to_json(self) -> Json:
        return {"valuation": self.valuation, **self.proposal.to_json()}


def read_file(
    data: "bytes | Grid", options: Options = _NO_OPTIONS, name: str = "", rules: Json | None = None
) -> Reading:
    """Read a scenario in JSON, YAML or TOML, bid lists, a CATS file or a sheet. Raises ScenarioError.

    `name` is the file's, and names an auction that comes from a sheet. `rules` override its fields.
    """
    proposal = Proposal()
    source = _open(data, options, proposal.notes) if isinstance(data, bytes) else data

    def changes(stated: Options) -> Json:
        return (rules or {}) | {field: each for field in _RULES if (each := getattr(stated, field))}

    def finished(scenario: Json) -> Reading:
        changed = overridden(scenario, changes(options))
        return Reading(with_supply(changed, options.noncompetitive, "noncompetitive"), proposal)

    stem = re.sub(r"^.*[/\\]|\.\w{1,4}$", "", name).strip()[: limits.NAME_CHARACTERS]
    named = {"name": stem} if stem and stem.isprintable() else {}
    if isinstance(source, str) and is_cats(source):
        _check_none_for_sheets(options, "of CATS", "round")
        proposal.shape = "cats"
        return finished(with_supply(named | read_cats(source, options, proposal.notes), options.supply))
    if isinstance(source, dict):
        proposal.shape = "bidlists" if "bidlists" in source else "scenario"
        scenario = read_bidlists(source, proposal.notes) if "bidlists" in source else source
        return finished(with_supply(scenario, options.supply))
    from auctioneer.files.reading.scenario import build_scenario
    from auctioneer.files.reading.sheets import Sheet

    def build(book: "Book", stated: Options, notes: list[str]) -> Json:
        return build_scenario(book, stated, changes(stated), notes)

    if options.quote == "rate":
        # The lowest win, as of costs. The scenario's own rules then turn the sellers into takers.
        options = options.adding({"numbers": "costs"})
    most_goods = limits.MOST_GOODS if "format" in (rules or {}) else limits.GOODS
    scenario, proposal = Sheet(source, build, most_goods).read(options, proposal)
    return finished(named | scenario)


def read_values(data: bytes, brief: Json, options: Options = _NO_OPTIONS) -> ValuesReading:
    """Read a valuation, as JSON or a sheet, for the seat whose `auction` is `brief`.

    Raises ScenarioError, also for a valuation that does not fit that auction.
    """
    rules = validate(Brief, brief, ScenarioError)
    market, proposal = Market(rules), Proposal("valuation")
    for option in options.to_json().keys() & {"supply", "noncompetitive", "most_each", *_RULES}:
        raise fault(f"{option}: this is the auction's to say, not a bidder's")
    if options.numbers == "ranks" or options.shape in ("transposed", "choices"):
        raise fault(
            "a bidder's own sheet holds amounts of money: a column for each good, or a row for each bid"
        )
    valuation = _open(data, options, proposal.notes)
    if not isinstance(valuation, dict):
        from auctioneer.files.reading.sheets import Sheet
        from auctioneer.files.reading.valuation import build_valuation

        def build(book: "Book", stated: Options, notes: list[str]) -> Json:
            return build_valuation(book, stated, market, rules.bidder, notes)

        if (
            options.numbers is None
            and all(good.supply < 0 for good in market.goods)
            and not any(rules.may_buy.values())
        ):
            options = options.adding({"numbers": "costs"})
        sheet = Sheet(valuation, build, limits.MOST_GOODS, market.names, rules.bidder)
        valuation, proposal = sheet.read(options, proposal)
    Bot(market, rules.bidder, valuation)
    return ValuesReading(valuation, proposal)


def _open(data: bytes, options: Options, notes: list[str]) -> Json | str | bytes:
    """A document, or else the text of a sheet or the bytes of a workbook."""
    if len(data) > limits.SCENARIO_BYTES:
        raise fault(f"the file is larger than the limit of {limits.SCENARIO_BYTES // 2**20} MB")
    if data.startswith(_WORKBOOKS):
        return data
    text = _decoded(data, options.encoding, notes).removeprefix("\ufeff")
    # Text that is copied from a Markdown page has its fence around it.
    if (fence := re.match(r"\s*```\w*", text)) and (body := text.rstrip()).endswith("```"):
        text = body[fence.end() : -3]
    if re.match(r"\s*<(?:\?xml|!doctype|html|table)|%PDF", text, re.IGNORECASE):
        raise fault("this is a web page, XML or a PDF; save the sheet as xlsx or CSV")
    if is_cats(text) or not (language := language_of(text)):
        return text
    _check_none_for_sheets(options, language)
    return read_document(text, language)


def _check_none_for_sheets(options: Options, kind: str, *taken: str) -> None:
    for option in options.to_json().keys() - {"encoding", "supply", "noncompetitive", *_RULES, *taken}:
        raise fault(f"{option}: this is for spreadsheets, and the file is {kind}; edit it instead")


def _decoded(data: bytes, encoding: str | None, notes: list[str]) -> str:
    # ASCII reads alike in them all, and chardet takes a tenth of a second to load.
    if encoding is None and (not data.isascii() or b"\0" in data):
        import chardet

        first = re.search(rb"[^\x01-\x7f]", data)
        assert first
        # It is shown each piece of text once, since a sheet's digits would drown the few names.
        part = data[max(0, first.start() - 50_000) : first.start() + 150_000]
        pieces = dict.fromkeys(re.split(rb"[\r\n\t,;.0-9]+", part))
        shown = data if b"\0" in part else b" ".join(pieces)
        found = chardet.detect(shown, include_encodings=_ENCODINGS, compat_names=False)
        if not (encoding := found["encoding"]):
            raise fault("this is not text, or it is damaged; save the sheet as xlsx or CSV")
        notes += [f"The text is read as {encoding}; check the names."] * (not encoding.startswith("utf"))
    try:
        # These are for names of hosts and for code, and take far too long on a file.
        if re.search("punycode|idna|escape", codecs.lookup(encoding or "ascii").name):
            raise LookupError
        return data.decode(encoding or "ascii")
    except LookupError:
        raise fault(f"encoding: there is no such encoding as {quoted(encoding)}") from None
    except ValueError:
        raise fault(f"this is not text in the encoding {quoted(encoding)}; save it as UTF-8") from None
