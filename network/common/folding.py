"""Searching and sorting text the same way whatever the database's locale.

People type codes on either keyboard, so Cyrillic letters fold onto the Latin ones that they look like.
"""

from django.db.models import F, Func, Q, TextField, Value

_UPPER = "ABCDEFGHIJKLMNOPQRSTUVWXYZАБВГДЕЁЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯ"
_ALIKE = "авеёкмнорстух"
_LOOK_ALIKES = str.maketrans(_ALIKE, "abeekmhopctyx")
# Some locales leave Cyrillic capitals as they are. Each letter here costs `translate` time.
_FROM = _ALIKE + _UPPER[26:]
_TO = _FROM.lower().translate(_LOOK_ALIKES)


def search_text(*fields: str) -> Func:
    """The folded text of some columns, for a generated column that ``matching`` searches."""
    joined = Func(*fields, template="(%(expressions)s)", arg_joiner=" || ' ' || ", output_field=TextField())
    lower = Func(joined, function="lower", output_field=TextField())
    return Func(lower, Value(_FROM), Value(_TO), function="translate", output_field=TextField())


def matching(query: str, column: str = "search_text") -> Q:
    """Rows whose folded text has every word of the query."""
    words = query.lower().translate(_LOOK_ALIKES).split()
    return Q(*((f"{column}__contains", word) for word in words))


def sort_key(field: str) -> Func:
    """A key under which case is ignored and ТК-9 comes before ТК-10."""
    key = Func(
        F(field), Value(_UPPER + "ё"), Value((_UPPER + "ё").lower().replace("ё", "е")), function="translate"
    )
    for pattern, replacement in ((r"([0-9]+)", r"000000000\1"), (r"0*([0-9]{10,})", r"\1")):
        key = Func(key, Value(pattern), Value(replacement), Value("g"), function="regexp_replace")
    key.output_field = TextField()
    return key
