"""Streaming through XML that anyone may have written."""

from collections.abc import Callable
from typing import IO
from xml.parsers import expat

from django.utils.translation import gettext as _

from network.importing.files.sheets import MAX_DEPTH, too_deep
from network.importing.problems import FileRefused

Attributes = dict[str, str]


class _LocalNames(dict[str, str]):
    def __missing__(self, name: str) -> str:
        self[name] = name.rpartition(":")[2]
        return self[name]


def local(attributes: Attributes) -> Attributes:
    """By their names without a prefix."""
    return {name.rpartition(":")[2]: value for name, value in attributes.items()}


def walk(
    stream: IO[bytes],
    start: Callable[[str, Attributes], None] | None = None,
    text: Callable[[str], None] | None = None,
    end: Callable[[str], None] | None = None,
) -> None:
    """Call back with each tag, without its prefix. A document type is refused, and with it all entities."""
    names, depth = _LocalNames(), 0

    def opened(name: str, attributes: Attributes) -> None:
        nonlocal depth
        depth += 1
        if depth > MAX_DEPTH:
            raise too_deep()
        if start:
            start(names[name], attributes)

    def closed(name: str) -> None:
        nonlocal depth
        depth -= 1
        if end:
            end(names[name])

    def refuse_document_type(*_declared: object) -> None:
        raise FileRefused(_("The file's XML declares a document type, which could point to other files."))

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = opened, closed
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = text, refuse_document_type
    try:
        parser.ParseFile(stream)
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise FileRefused(_("The file's XML is damaged (%s).") % error) from None
