"""Defaults of every API view."""

from typing import TYPE_CHECKING

from rest_framework.pagination import PageNumberPagination
from rest_framework.permissions import BasePermission
from rest_framework.request import Request

from network.common.access import Access, can

if TYPE_CHECKING:
    from rest_framework.views import APIView


class HasAccess(BasePermission):
    """Holds the API to the access that its views state."""

    def has_permission(self, request: Request, view: "APIView") -> bool:
        access: Access | None = getattr(view, "access", None)
        if access is None:
            return False
        needed = access.needed(request.method)
        return needed is None or can(request.user, needed)


class Paging(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 5000
