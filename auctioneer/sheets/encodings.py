"""Bytes to text. Unicode says what it is; a legacy code page has to be told from the words it gives."""

import codecs
import re
import unicodedata

from auctioneer.documents import quoted
from auctioneer.sheets.options import SheetError, flag, listing

_MARKED = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF8, "UTF-8"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
)

# What spreadsheet programs save in, the most used first, with the letters beyond ASCII that are
# common in each of its languages.
_ALPHABETS = {
    "cp1252": "äöüß àâçéèêëîïôùûœ áéíóúñü àáâãçéêíóôõú àèéìòù åäöé æøåé",
    "cp1250": "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíľňóôšťúýž áéíóöőúüű ăâîşţ čćđšž",
    "cp1254": "çğıi̇öşüâ",
    "cp1251": "абвгдеиклмнопрстуяыьйчзжхшці",
    "cp1253": "αβγδεηθικλμνοπρσςτυφχωάέήίόύώ",
    "cp1255": "אבגדהוחילמםנןסעפקרשת",
    "cp1256": "ابتةجحدرسشعفقكلمنهويأ",
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž",
    "cp874": "กขคงจชดตทนบปพมยรลวสหอะัาำิีืุูเแโไ่้็์",
    "mac-roman": "äöüß àâçéèêëîïôùûœ áéíóúñü àáâãçéêíóôõú åäöé æøåé",
    "cp850": "äöüß àâçéèêëîïôùû áéíóúñü àáâãçéêíóôõú åäöé æøåé",
}
# The first bytes of the characters that each national standard ranks as common.
_COMMON_LEADS = {
    "cp949": range(0xB0, 0xC9),
    "gb18030": range(0xB0, 0xD8),
    "cp932": range(0x82, 0x99),
    "cp950": range(0xA4, 0xC7),
}
_CODE_PAGES = (*list(_ALPHABETS)[:-3], *_COMMON_LEADS, *list(_ALPHABETS)[-3:])


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    if encoding is None:
        encoding = next((name for mark, name in _MARKED if data.startswith(mark)), None) or _wide(data)
        if encoding:
            notes.append(f"The text is in {encoding}.")
    try:
        return data.decode(encoding or "utf-8").removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        if encoding is None and not _mostly_utf8(data):
            return _decode_legacy(data, notes)
        raise SheetError(
            f"byte {error.start:,} is not {encoding or 'UTF-8'} text; retype that cell, or name the file's "
            "encoding with --encoding",
            row=len((data[: error.start] + b".").splitlines()),
            option="encoding",
            choices=("utf-8", "utf-16", *_CODE_PAGES),
        ) from None
    except (LookupError, ValueError):
        raise SheetError(
            f"{flag('encoding', encoding or '')}: there is no such encoding; try one like utf-8 or cp1252",
            option="encoding",
            choices=("utf-8", "utf-16", *_CODE_PAGES),
        ) from None


def _wide(data: bytes) -> str | None:
    """UTF-16 or UTF-32 without a byte-order mark, which digits and delimiters fill with zero bytes."""
    zeros = [data[start:4096:4].count(0) for start in range(4)]
    many = min(len(data), 4096) / 16
    if min(zeros[1:3]) > many:
        return "UTF-32-LE" if zeros[3] > zeros[0] else "UTF-32-BE"
    if max(zeros) > many:
        return "UTF-16-LE" if zeros[1] + zeros[3] > zeros[0] + zeros[2] else "UTF-16-BE"
    return None


def _mostly_utf8(data: bytes) -> bool:
    """Whether this is UTF-8 with some damage, which any code page would garble further."""
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - broken >= 2 * broken


def _decode_legacy(data: bytes, notes: list[str]) -> str:
    lines = (line for line in data.splitlines() if not line.isascii())
    cells = (cell for line in lines for cell in re.split(rb'[\t,;"]', line) if not cell.isascii())
    sample = list(
        dict.fromkeys(cell for cell, _ in zip(cells, range(5000), strict=False) if len(cell) < 400)
    )[:200]
    readings = {}
    for page in _CODE_PAGES:
        try:
            data.decode(page)
            readings[page] = " ".join(cell.decode(page) for cell in sample)
        except UnicodeDecodeError:
            continue
    scores = {page: _likeness(text, page) for page, text in readings.items()}
    ranked = sorted(scores, key=lambda page: -scores[page])
    page = ranked[0] if scores[ranked[0]] >= 0.5 else _detected(b" ".join(sample), ranked)
    if page is None:
        raise SheetError(
            "this is not UTF-8, and its words fit no code page; name its encoding with --encoding, or save "
            'it as "CSV UTF-8"',
            option="encoding",
            choices=ranked,
        )
    shown = listing([cell.decode(page, "replace").strip() for cell in sample[:3]])
    rivals = (each for each in ranked if scores[each] > scores[ranked[0]] - 0.1 and each != page)
    rival = next((each for each in rivals if readings[each] != readings.get(page)), None)
    advice = f"{flag('encoding', rival)} gives {quoted(_difference(sample, page, rival))}" if rival else ""
    notes.append(
        f"The text is not Unicode. It is read as {page}, which gives {shown}; "
        f"{advice or 'if that looks wrong, use --encoding'}."
    )
    return data.decode(page, "replace")


def _difference(sample: list[bytes], page: str, rival: str) -> str:
    return next(cell.decode(rival) for cell in sample if cell.decode(rival) != cell.decode(page, "replace"))


def _detected(sample: bytes, pages: list[str]) -> str | None:
    from charset_normalizer import from_bytes

    best = from_bytes(sample).best()
    return best.encoding if best else None


def _likeness(text: str, page: str) -> float:
    """The share of the characters beyond ASCII that stand in words which the page's languages could have.

    A sheet holds a few names, too little text for the statistics of charset-normalizer alone.
    """
    fitting = 0.0
    for word in re.findall(r"[^\W\d_]+", text):
        foreign = [each for each in word if not each.isascii()]
        if page in _COMMON_LEADS:
            common = sum(_is_common(each, page) for each in foreign)
            fitting += common / (1 if len(foreign) == len(word) else 2)
        elif foreign and (word.isupper() or word[1:] == word[1:].lower() or len(foreign) * 3 < len(word)):
            latin = "LATIN" in unicodedata.name(_ALPHABETS[page][0])
            # Accents are the exception in a Latin word, and other scripts take in no Latin letters.
            if (len(foreign) <= 1 + len(word) * 0.6) if latin else (len(foreign) == len(word) > 1):
                alphabets = _ALPHABETS[page].split()
                fitting += max(sum(each.lower() in alphabet for each in foreign) for alphabet in alphabets)
    fitting += len(
        re.findall(
            r"(?<![^\W\d])[€£¥©®°«“„‘§]|[€©®°²³»”](?![^\W\d])|(?<=[A-Za-z])’|[–—\xa0](?![^\x00-\x7f])", text
        )
    )
    return fitting / max(1, sum(not each.isascii() for each in text))


def _is_common(letter: str, page: str) -> bool:
    code = letter.encode(page, "replace")
    return (
        len(code) == 2 and code[0] in _COMMON_LEADS[page] and (page in ("cp932", "cp950") or code[1] > 0xA0)
    )
