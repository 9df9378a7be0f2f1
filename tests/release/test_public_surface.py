"""Nothing that programs rely on goes away, and nothing becomes public unnoticed.

After adding to the surface on purpose, append the lines that the failure shows to public_surface.txt.
"""

import dataclasses
import inspect
from importlib import import_module
from pathlib import Path

from django.core.management import BaseCommand, get_commands, load_command_class
from drf_spectacular.generators import SchemaGenerator

from decision_support.launcher.cli import ROLES, role_parser
from decision_support.launcher.management import our_commands
from decision_support.priorities.export import COLUMNS

PROMISED = Path(__file__).with_name("public_surface.txt")
LIBRARY = {
    "history": ["History", "Sections", "Damages", "Inserts", "Surveys", "Treatments", "DamageKind"],
    "curves": ["Curves", "SeriesCurves"],
    "errors": ["NotEnoughData", "Shortfall"],
    "pooled": None,
    "published": None,
    "costs": None,
}

# What a fit is made of may change with the method; only what it does is promised.
INNER = {
    "Advice": {"costs", "last_elapsed", "settled_age"},
    "PooledFit": {"evidence", "model", "peers", "typical"},
    "PublishedFit": {"averages", "donors", "grouping", "insert_thresholds", "shares", "successors"},
}


def options_of(parser):
    return {name for action in parser._actions for name in action.option_strings}


def commands():
    djangos = options_of(BaseCommand().create_parser("", ""))
    parsers = {role: role_parser(role) for role in ROLES} | {
        name: load_command_class(get_commands()[name], name).create_parser("", name)
        for name in our_commands()
    }
    return {f"sippr {name}": options_of(parser) - djangos for name, parser in parsers.items()}


def api():
    schema = SchemaGenerator().get_schema(public=True)
    operations = {
        f"{method.upper()} {path}": {parameter["name"] for parameter in operation.get("parameters", [])}
        for path, methods in schema["paths"].items()
        for method, operation in methods.items()
    }
    bodies = schema["components"]["schemas"].items()
    own = ((name, body) for name, body in bodies if not name.startswith(("Paginated", "Patched")))
    return operations | {f"body {name}": set(body.get("properties", ())) for name, body in own}


def library():
    found = {}
    for name, exported in LIBRARY.items():
        module = import_module(f"reliability.{name}")
        for member in exported or module.__all__:
            value = getattr(module, member)
            parts = set(inspect.signature(value).parameters) if inspect.isfunction(value) else set()
            if dataclasses.is_dataclass(value):
                parts = {*vars(value), *(field.name for field in dataclasses.fields(value))} - INNER.get(
                    member, set()
                )
            found[f"{module.__name__}.{member}"] = {part for part in parts if not part.startswith("_")}
    return found


def surface():
    return commands() | api() | library() | {"columns of assess": set(COLUMNS)}


def beyond(first, second):
    """What the first surface has and the second lacks, as lines of the file."""
    return [
        f"{name}: {' '.join(sorted(parts - second.get(name, set())))}".strip()
        for name, parts in sorted(first.items())
        if name not in second or parts - second[name]
    ]


def test_the_public_surface_is_the_promised_one():
    promised, present = {}, surface()
    for line in PROMISED.read_text().splitlines():
        name, _, parts = line.partition(":")
        promised.setdefault(name, set()).update(parts.split())
    assert not (gone := beyond(promised, present)), "Gone:\n" + "\n".join(gone)
    assert not (new := beyond(present, promised)), "New:\n" + "\n".join(new)
