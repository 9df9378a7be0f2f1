"""From a text file's bytes to its text."""

import codecs
import re
from collections import Counter
from itertools import islice

from django.utils.translation import gettext as _

from network.importing.problems import Ambiguous, FileRefused, Question
from network.importing.spelling import as_text

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
CODE_PAGES = {"cp1251": "Windows-1251", "cp1252": "Windows-1252", "cp866": "DOS 866", "koi8-r": "KOI8-R"}
_SAMPLE_WORDS = 5000
_HIGH_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_ORDINARY_SIGNS = re.compile("[№«»–—°…“”„’‘\xa0€£×Øø²³±·]")
_RUSSIAN = re.compile("[а-яёіїєґ]+")
_LOOK_ALIKES = str.maketrans("abekmhopctyx", "авекмнорстух")


def decode(content: bytes, encoding: str = "") -> tuple[str, tuple[str, ...]]:
    """The text, and a note where its encoding had to be inferred."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), "")
    if known := marked or encoding or _unmarked_utf16(content):
        return _decode_as(content, known), ()
    try:
        return content.decode(), ()
    except UnicodeDecodeError:
        lenient = content[:1_000_000].decode(errors="replace")
    broken = lenient.count("\ufffd")
    if len(lenient) - len(lenient.encode("ascii", "ignore")) > 2 * broken:
        return _decode_as(content, "utf-8"), ()  # damaged UTF-8: this names the line
    page = code_page(content)
    return _decode_as(content, page), (_("The file was read as %s text.") % CODE_PAGES[page],)


def table_encoding(text: bytes, told: str, declared: str, source: str) -> tuple[str, tuple[str, ...]]:
    """The encoding of a GIS table, and a note if it is not the one that `source` declares.

    Programs often declare their own system's page and write another, so the words have the last say.
    """
    if told:
        _decode_as(b"test", told)
        return told, ()
    stated = _codec(declared)
    if text.isascii():
        return stated or "cp1251", ()
    # A field's fixed width may cut its last letter in two, so a few faults do not rule out UTF-8.
    lenient = text[:4_000_000].decode(errors="replace")
    broken = lenient.count("\ufffd")
    if len(lenient) - len(lenient.encode("ascii", "ignore")) > 4 * broken:
        found = "utf-8"
    elif stated not in ("", "utf-8") and (stated not in CODE_PAGES or _fit(_sample(text), stated)[0] >= 0.9):
        found = stated
    else:
        try:
            found = code_page(text)
        except Ambiguous:
            if stated in ("", "utf-8"):
                raise
            found = stated
    if not stated or found == stated:
        return found, ()
    note = _(
        "%(file)s says that its encoding is %(declared)s, but its text was read as %(found)s, which fits."
    )
    return found, (note % {"file": source, "declared": declared, "found": CODE_PAGES.get(found, "UTF-8")},)


def _codec(declared: str) -> str:
    name = declared.upper().removeprefix("ANSI ").removeprefix("OEM ")
    name = {"65001": "utf-8", "88591": "cp1252"}.get(name, f"cp{name}" if name.isdigit() else name)
    try:
        b"test".decode(name)
    except (LookupError, ValueError):
        return ""
    return {"iso8859-1": "cp1252", "ascii": ""}.get(codecs.lookup(name).name, codecs.lookup(name).name)


def _sample(content: bytes) -> Counter[bytes]:
    words = (match[0] for match in _HIGH_WORD.finditer(content) if not match[0].isascii())
    return Counter(islice(words, _SAMPLE_WORDS))


def code_page(content: bytes) -> str:
    """The code page in which the words look like words.

    General detectors are unreliable on the few short names that a register may hold, so they only
    suggest answers when none of the usual pages fits.
    """
    sample = _sample(content)
    fits = {page: _fit(sample, page) for page in CODE_PAGES}
    likely = [page for page in CODE_PAGES if fits[page][0] >= 0.9]
    if likely:
        # Short capitals can pass in several pages: a rarer page has to be clearly better.
        return max(likely, key=lambda page: fits[page][1] + (0.15 if page == "cp1251" else 0))
    raise Ambiguous(_encoding_question(content, max(sample, key=len)))


def _fit(sample: Counter[bytes], page: str) -> tuple[float, float]:
    """The share of the words that are plausible, and the share of the letters that are common ones."""
    plausible = common = letters = 0
    for raw in sample:
        text = raw.decode(page, "replace")
        plausible += all(_is_word(part, page) for part in _ORDINARY_SIGNS.split(text) if not part.isascii())
        common += sum(letter in "оеаинтсрвлк" for letter in text.lower())
        letters += len(text)
    if page == "cp1252":
        common = letters
    return plausible / max(len(sample), 1), common / max(letters, 1)


def _is_word(word: str, page: str) -> bool:
    latin = sum(letter.isascii() for letter in word)
    if page == "cp1252":
        return word.isalpha() and 2 * latin >= len(word) and (word[1:].islower() or word.isupper())
    regular = word[1:].islower() or word.isupper() or word.islower() or len(word) <= 3
    russian = _RUSSIAN.fullmatch(word.lower().translate(_LOOK_ALIKES))
    return regular and 2 * latin <= len(word) and bool(russian)


def _encoding_question(content: bytes, example: bytes) -> Question:
    from charset_normalizer import from_bytes  # slow to load, and seldom needed

    suggested = [match.encoding for match in from_bytes(content[:200_000])][:4]
    pages = dict.fromkeys([*CODE_PAGES, *suggested, "gbk", "cp932", "cp949"])
    text = _("Line %s is not UTF-8 text, and its encoding is unclear. Which is it?")
    return Question(
        "encoding",
        text % (content.count(b"\n", 0, content.find(example)) + 1),
        [(page, f"{page}: {as_text(example[:16].decode(page, 'replace'))}") for page in pages],
    )


def _unmarked_utf16(content: bytes) -> str:
    start = content[:2000]
    for name, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes and high_bytes.count(0) + high_bytes.count(4) > 0.8 * len(high_bytes):
            return name
    return ""


def _decode_as(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, "replace").count("\n") + 1
        message = _(
            "Line %(line)s has a character that is not valid in the encoding %(encoding)s. "
            "Retype it, or save the file again as UTF-8."
        )
        raise FileRefused(message % {"line": line, "encoding": encoding.removesuffix("-sig")}) from None
    except (LookupError, ValueError):
        raise FileRefused(_("There is no encoding called “%s”.") % encoding) from None
