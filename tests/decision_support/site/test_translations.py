"""Russian is complete: every string is marked, extracted, translated and compiled."""

import re
import shutil
from pathlib import Path

import polib
import pytest
from django.conf import settings

from decision_support.site.management.commands.update_translations import CATALOGUE, extract, our_apps

# Names and symbols that read the same in both languages.
INVARIANT = re.compile(r"SIPPR|Excel|CSV|GeoJSON|API|RMSE|MAPE|PHMSA|OpenAPI|\bSy\b|\bln\b|&\w+;")


def texts(catalogue):
    return {(e.msgctxt, e.msgid): e.msgstr or tuple(e.msgstr_plural.values()) for e in catalogue}


@pytest.mark.parametrize("app", our_apps(), ids=lambda app: app.label)
def test_every_string_is_translated_and_compiled(app):
    if not shutil.which("xgettext"):
        pytest.skip("GNU gettext is not installed")
    catalogue = polib.pofile(extract(app) or "\n")
    assert [entry.msgid for entry in catalogue if not entry.translated()] == []
    if catalogue:
        compiled = polib.mofile(str((Path(app.path) / CATALOGUE).with_suffix(".mo")))
        assert texts(compiled) == texts(catalogue), f"run: manage.py update_translations {app.label}"


def test_no_text_has_two_translations():
    """Django would use the first app's for all. A word with two senses needs a context."""
    seen = {}
    for app in our_apps():
        if (path := Path(app.path) / CATALOGUE).exists():
            for key, text in texts(polib.pofile(str(path))).items():
                seen.setdefault(key, {}).setdefault(text, app.label)
    assert {key: versions for key, versions in seen.items() if len(versions) > 1} == {}


def test_templates_have_no_unmarked_words():
    unmarked = {}
    for path in (settings.ASSETS_DIR / "templates").rglob("*.html"):
        text = path.read_text(encoding="utf-8")
        for marked in (r"{% (blocktranslate|comment).*?{% end\1 %}", r"{%.*?%}|{{.*?}}|{#.*?#}"):
            text = re.sub(marked, " ", text, flags=re.DOTALL)
        labels = re.findall(r'\b(?:title|alt|placeholder|aria-label)="([^"]*)"', text)
        shown = re.sub(r"<(code|pre|script|sub)\b.*?</\1>|<[^>]*>", " ", text, flags=re.DOTALL)
        if words := re.findall(r"[A-Za-z]{2,}", INVARIANT.sub(" ", " ".join([shown, *labels]))):
            unmarked[path.name] = words
    assert unmarked == {}
