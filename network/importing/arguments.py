"""The command-line options of every command that reads a table."""

from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.core.management.base import CommandError
from django.utils.translation import gettext as _

from network.importing.options import ALL_SHEETS, MOST_WITHIN, ReadOptions, RowFilter
from network.importing.problems import Ambiguous, FileRefused, Question, listed

_FLAGS = {"mapping": "--map", "units": "--unit", "date_order": "--date-order"}


def as_typed(argument: str) -> str:
    """Under an ASCII locale, as in many scheduled jobs, Python leaves an argument's UTF-8 undecoded."""
    return argument.encode(errors="surrogateescape").decode(errors="replace")


def _pair(text: str) -> tuple[str, str]:
    left, equals, right = as_typed(text).partition("=")
    if not equals or not left.strip():
        raise ArgumentTypeError(f"expected two parts with = between them, not {text!r}")
    return left.strip(), right.strip()


def _meaning(text: str) -> tuple[str, str, str]:
    left, meaning = _pair(text)
    name, colon, written = left.partition(":")
    if not colon:
        raise ArgumentTypeError(f"expected FIELD:TEXT=VALUE, not {text!r}")
    return name, written, meaning


def _separator(text: str) -> str:
    text = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}.get(text.lower(), text)
    if len(text) > 1 or text.isalnum() or text in ('"', "\n", "\r"):
        raise ArgumentTypeError(f"expected one character, such as ; or the word tab, not {text!r}")
    return text


def metres(text: str) -> float:
    if not 0 < (distance := float(text.replace(",", "."))) <= MOST_WITHIN:
        raise ArgumentTypeError(f"expected a distance above 0 and up to {MOST_WITHIN} metres, not {text!r}")
    return distance


def add_read_arguments(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("reading the file")

    def repeated(flag: str, metavar: str, text: str, read: Any = _pair) -> None:
        group.add_argument(flag, action="append", default=[], type=read, metavar=metavar, help=text)

    repeated("--map", "FIELD=HEADING", "the column that holds a field; FIELD= leaves the field out")
    repeated("--where", "HEADING=VALUE", "read only such rows; HEADING!=VALUE leaves such rows out")
    repeated("--unit", "FIELD=UNIT", "the unit of a column, whatever its heading says, such as length=ft")
    repeated("--value", "FIELD:TEXT=VALUE", "what a word in the file stands for", _meaning)
    repeated("--assume", "FIELD=VALUE", "the value for a missing column or an empty cell")
    repeated("--sheet", "S", "a sheet's or a layer's name or number; repeat it to read several", as_typed)
    group.add_argument("--all-sheets", action="store_true", help="read every sheet that has such records")
    group.add_argument(
        "--separator", type=_separator, default="", metavar="CHAR", help="of a CSV file, or tab"
    )
    group.add_argument("--date-order", choices=["dmy", "mdy"], help="how to read 01/02/2020")
    group.add_argument("--decimal", choices=["point", "comma"], help="the decimal mark, to read 1,234")
    group.add_argument("--encoding", default="", help="of a text file, such as cp1251")


def read_options(arguments: Mapping[str, Any]) -> ReadOptions:
    values: dict[str, dict[str, str]] = {}
    for name, written, meaning in arguments["value"]:
        values.setdefault(name, {})[written] = meaning
    named = arguments["sheet"]  # a program that calls the command may give one name, not a list
    sheets = [ALL_SHEETS] if arguments["all_sheets"] else [named] if isinstance(named, str) else named or [""]
    return ReadOptions(
        mapping=dict(arguments["map"]),
        where=tuple(
            RowFilter(heading.removesuffix("!"), value, exclude=heading.endswith("!"))
            for heading, value in arguments["where"]
        ),
        sheet=sheets[0],
        more_sheets=tuple(sheets[1:]),
        separator=arguments["separator"],
        assume=dict(arguments["assume"]),
        attributes=tuple(dict.fromkeys(arguments.get("attribute", ()))),
        within=arguments.get("within"),
        queue=arguments.get("queue", False),
        encoding=arguments["encoding"],
        date_order=arguments["date_order"] or "",
        decimal=arguments["decimal"] or "",
        units=dict(arguments["unit"]),
        values=values,
        crs=arguments.get("crs") or "",
    )


@contextmanager
def refusals_as_command_errors() -> Iterator[None]:
    """End the command with the cause, and with the option that answers each question."""
    try:
        yield
    except Ambiguous as unclear:
        raise CommandError("\n".join(map(_with_remedy, unclear.questions))) from None
    except FileRefused as refusal:
        raise CommandError(str(refusal)) from None


def _with_remedy(question: Question) -> str:
    flag = _FLAGS.get(question.option, f"--{question.option}")
    option = f"{flag} {question.field}=…" if question.field else f"{flag} …"
    choices = [
        label if label.startswith(f"{value}:") or value == label else f"{value} ({label})"
        for value, label in question.choices
    ]
    remedy = _("Answer with %(option)s, one of: %(choices)s") if choices else _("Answer with %(option)s")
    text = f"{question.text}\n  " + remedy % {"option": option, "choices": listed(choices, 30)}
    if question.option == "sheet":
        text += "\n  " + _("Repeat it to read several, or add --all-sheets.")
    return text
