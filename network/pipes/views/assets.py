"""Adding, editing and deleting networks and sections."""

from django.db.models import Count, Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from network.common.access import Ability, can, requires
from network.history.editing import delete_page, edit_page
from network.pipes.current import open_network
from network.pipes.forms.assets import NetworkForm, SectionForm
from network.pipes.models import Damage, Network, Section


@requires(Ability.READ)
def networks(request: HttpRequest) -> HttpResponse:
    sizes = Section.objects.order_by().values_list("network").annotate(count=Count("*"), sum=Sum("length"))
    sections = {network: (count, metres / 1000) for network, count, metres in sizes}
    damages = dict(Damage.objects.order_by().values_list("network").annotate(count=Count("*")))
    rows = [
        (x, *sections.get(x.pk, (0, 0)), damages.get(x.pk, 0), can(request.user, Ability.PLAN, x.pk))
        for x in Network.objects.all()
    ]
    return render(request, "pipes/networks.html", {"rows": rows})


@requires(Ability.PLAN)
def network_add(request: HttpRequest) -> HttpResponse:
    return edit_page(
        request,
        NetworkForm,
        Network(),
        back=reverse("pipes:networks"),
        then=lambda network: reverse("guide:start", args=[network.pk]),
        heading=_("New network"),
    )


@requires(Ability.PLAN)
def network_edit(request: HttpRequest, network_id: int) -> HttpResponse:
    network = open_network(request, network_id)
    delete_url = reverse("pipes:network_delete", args=[network_id])
    return edit_page(request, NetworkForm, network, back=reverse("pipes:networks"), delete_url=delete_url)


@requires(Ability.PLAN)
def network_delete(request: HttpRequest, network_id: int) -> HttpResponse:
    return delete_page(request, get_object_or_404(Network, pk=network_id), back=reverse("pipes:networks"))


@requires(Ability.PLAN)
def section_add(request: HttpRequest, network_id: int) -> HttpResponse:
    network = open_network(request, network_id)
    return edit_page(
        request,
        SectionForm,
        Section(network=network),
        back=reverse("pipes:sections", args=[network_id]),
        then=lambda section: reverse("pipes:sections", args=[network_id], query={"q": section.code}),
        template="pipes/section_edit.html",
        network=network,
        heading=_("New section"),
    )


@requires(Ability.PLAN)
def section_edit(request: HttpRequest, pk: int) -> HttpResponse:
    section = get_object_or_404(Section, pk=pk)
    return edit_page(
        request,
        SectionForm,
        section,
        back=section.get_absolute_url(),
        template="pipes/section_edit.html",
        network=open_network(request, section.network_id),
        delete_url=reverse("pipes:section_delete", args=[pk]),
    )


@requires(Ability.PLAN)
def section_delete(request: HttpRequest, pk: int) -> HttpResponse:
    section = get_object_or_404(Section, pk=pk)
    network = open_network(request, section.network_id)
    return delete_page(request, section, back=reverse("pipes:sections", args=[network.pk]), network=network)
