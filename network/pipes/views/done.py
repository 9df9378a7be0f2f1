from django.contrib import messages
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from network.history.changes import current_change_set


def say_done(request: HttpRequest, text: str) -> None:
    """Report what this request changed, with a link that undoes it."""
    undo = reverse("history:undo", args=[current_change_set().pk])
    messages.success(request, format_html('{} <a href="{}">{}</a>', text, undo, _("Undo")))
