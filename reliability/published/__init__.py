"""The published method: a section's own curve, that of similar sections, or its group's average."""

from reliability.published.evidence import DonorPlane, donor_plane
from reliability.published.fit import PublishedEstimate, PublishedFit, fit_published
from reliability.published.settings import Basis, PublishedSettings, Step

__all__ = [
    "Basis",
    "DonorPlane",
    "PublishedEstimate",
    "PublishedFit",
    "PublishedSettings",
    "Step",
    "donor_plane",
    "fit_published",
]
