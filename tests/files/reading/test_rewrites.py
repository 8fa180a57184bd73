"""However a sample is saved, it stands for the same auction."""

import json
import unicodedata
from functools import cache

import pytest

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.simulation import simulate
from tests.extras import crossed
from tests.files.reading.rewrites import EXAMPLES, REWRITES, SAMPLES, read, sample_rows, text, untold


@cache
def clean(name):
    return read((EXAMPLES / name).read_bytes(), **SAMPLES[name]).scenario


@pytest.mark.parametrize(("name", "way"), crossed(SAMPLES, REWRITES))
def test_a_rewritten_sample_gives_the_same_scenario(name, way):
    assert read(REWRITES[way](sample_rows(name)), **SAMPLES[name]).scenario == clean(name)


@pytest.mark.parametrize(
    ("name", "prices"),
    [
        ("rooms.csv", {"Attic": "430", "Garden room": "505", "Library": "475", "Studio": "405"}),
        # 5,400 kg are bid at 7.15 or more, so the bid at 6.95 is the one that is cut short.
        ("quota-bids.csv", {"good": "6.95"}),
        # 2,270.7 MWh are offered below 55.25, and 1,850.4 wanted above it.
        ("power-exchange.csv", {"good": "55.25"}),
    ],
)
def test_the_samples_clear(name, prices):
    assert simulate(read_scenario(clean(name))).to_json()["prices"] == prices


NAMES = {
    "cp1252": ["Müller & Söhne", "København", "José Núñez", "Française d’Électricité", "São João", "Åsa"],
    "cp1250": ["Łódź Energia", "Dvořák", "Győr", "Wałęsa", "Čech a syn"],
    "cp1251": ["Москва", "Иван Петров", "ООО Ромашка", "Київенерго"],
    "cp1253": ["Αθήνα", "Γιώργος Παπαδόπουλος", "Ενέργεια Κρήτης"],
    "cp1254": ["Şişli Gıda", "Yılmaz", "Doğan"],
    "cp1255": ["חברת החשמל", "דוד כהן", "תל אביב"],
    "cp1256": ["شركة النور", "محمد", "القاهرة"],
    "cp1257": ["Šiaulių bankas", "Rīga", "Klaipėda"],
    "cp874": ["การไฟฟ้า", "สมชาย", "กรุงเทพ"],
    "cp932": ["東京電力", "さくら商事", "トヨタ"],
    "gbk": ["北京电力", "张伟", "上海贸易公司"],
    "cp949": ["한국전력", "김민수", "서울상사", "한빛은행"],
    "cp950": ["台灣電力", "陳志明", "高雄貿易"],
    "mac-roman": ["Müller", "Société Générale", "Björn"],
    "cp850": ["Müller", "Société Générale", "Björn"],
}


def with_names(names):
    return text([["bidder", "A", "B"], *([name, 10 + number, 5] for number, name in enumerate(names))])


def bidders(reading):
    return [bidder["name"] for bidder in reading.scenario["bidders"]]


@pytest.mark.parametrize("page", NAMES)
def test_a_few_names_in_a_legacy_code_page(page):
    reading = read(with_names(NAMES[page]).encode(page))
    assert bidders(reading) == NAMES[page]
    assert any("check the names" in note for note in reading.proposal.notes)
    assert (
        bidders(read((with_names(NAMES[page]) + "".join(f"b{n},1,2\n" for n in range(300))).encode(page)))[
            : len(NAMES[page])
        ]
        == NAMES[page]
    )


@pytest.mark.parametrize("name", NAMES["cp1252"])
def test_one_western_name_is_enough(name):
    assert bidders(read(with_names([name, "Ann"]).encode("cp1252"))) == [name, "Ann"]


def test_the_code_page_can_be_chosen():
    data = with_names(["Petrič", "Ann"]).encode("cp1250")
    assert bidders(read(data, encoding="cp1252")) == ["Petriè", "Ann"]
    assert bidders(read(data, encoding="cp1250")) == ["Petrič", "Ann"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-le"])
def test_any_script(encoding):
    names = [
        *(each[0] for each in NAMES.values() if each[0] != "Müller"),
        "अनिल 🙂",
        "=1+1",
        'The "Best", Ltd',
    ]
    assert bidders(read(with_names(names).encode(encoding))) == names


def test_accents_stored_apart_are_the_same_name():
    assert bidders(read(unicodedata.normalize("NFD", with_names(["Zoë", "Émile"])))) == ["Zoë", "Émile"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_a_json_scenario_in_any_form_of_unicode(encoding):
    scenario = clean("rooms.csv")
    reading = untold(json.dumps(scenario, ensure_ascii=False, indent=2).encode(encoding))
    assert (reading.scenario, reading.proposal.shape, reading.proposal.notes) == (scenario, "scenario", [])


def test_json_decimals_never_become_floats():
    reading = untold('{"tick": 0.1000000000000000000001, "goods": [{"name": "A", "supply": 2.0}]}')
    assert reading.scenario == {"tick": "0.1000000000000000000001", "goods": [{"name": "A", "supply": 2}]}
