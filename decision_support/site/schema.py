"""What the OpenAPI schema says of every route: its refusals, and the form of a bulk upsert."""

from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.plumbing import ResolvedComponent
from drf_spectacular.utils import OpenApiRequest

from network.common.access import SAFE_METHODS

REFUSAL = {
    "type": "object",
    "description": "`detail`, or messages under each faulty field's name; in bulk, by the row's position.",
    "properties": {"detail": {"description": "Why the request was refused."}},
    "additionalProperties": True,
    "example": {"length": ["Ensure this value is greater than or equal to 0.0001."]},
}
REASONS = {
    "400": "A field or a parameter is wrong. Nothing was stored.",
    "401": "The token is missing, revoked or expired.",
    "403": "The role does not allow this.",
    "404": "There is no such record or page.",
    "503": "The database is away or the disk is full. Send the request again later.",
}
OF_WRITES = {
    "409": "The record has changed since that version, or another one is in the way.",
    "413": "The body is larger than 64 MB.",
}


class Schema(AutoSchema):
    view: Any

    @property
    def _is_upsert(self) -> bool:
        return hasattr(self.view, "natural_key") and self.view.action == "bulk"

    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        operation = super().get_operation(*args, **kwargs)
        if operation is None:
            return None
        refusal = ResolvedComponent("Refusal", ResolvedComponent.SCHEMA, REFUSAL, "Refusal")
        self.registry.register_on_missing(refusal)
        for status, reason in (REASONS if self.method in SAFE_METHODS else REASONS | OF_WRITES).items():
            answer = {"description": reason, "content": {"application/json": {"schema": refusal.ref}}}
            operation["responses"].setdefault(status, answer)
        for parameter in operation.get("parameters", []):
            if parameter["schema"].get("pattern") == "^[0-9]{1,18}$":
                parameter["schema"] = {"type": "integer"}
        return operation

    def _get_filter_parameters(self) -> Any:
        """Without their model fields' limits: a filter beyond those finds nothing, and is no error."""
        parameters = super()._get_filter_parameters()
        for parameter in parameters:
            for limit in ("minimum", "maximum", "maxLength"):
                parameter["schema"].pop(limit, None)
        return parameters

    def get_request_serializer(self) -> Any:
        if not self._is_upsert:
            return super().get_request_serializer()
        # A row names its record, and gives any of the other fields.
        serializer = self._get_serializer()
        row = self._map_serializer(serializer, "request") | {"required": list(self.view.natural_key)}
        return OpenApiRequest({"type": "array", "maxItems": self.view.most_rows, "items": row})
