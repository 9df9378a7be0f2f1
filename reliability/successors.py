"""What a pipe would be replaced with: nobody lays grey cast iron again."""

from dataclasses import replace

import numpy as np

from reliability.history import History, Sections

RECENT_YEARS = 15
STILL_LAID = 0.05  # the share of the recently laid length from which a material counts as current


def successor_materials(history: History) -> dict[str, str]:
    """Each material that the network no longer lays, with the one that it now lays most.

    "Now" is the last years in which any pipe of a known material was laid.
    """
    sections = history.sections
    known = sections.material != ""
    if not known.any():
        return {}
    recent = known & (sections.commissioned > sections.commissioned[known].max() - RECENT_YEARS)
    materials, index = np.unique(sections.material, return_inverse=True)
    laid = np.bincount(index, sections.length * recent)
    return {str(old): str(materials[laid.argmax()]) for old in materials[laid < STILL_LAID * laid.sum()]}


def with_successor_materials(sections: Sections, successors: dict[str, str]) -> Sections:
    materials, index = np.unique(sections.material, return_inverse=True)
    renewed = np.array([successors.get(str(old), str(old)) for old in materials], dtype=np.str_)
    return replace(sections, material=renewed[index])
