"""What a pipe would be replaced with: nobody lays grey cast iron again."""

from dataclasses import replace

import numpy as np

from reliability.arrays import Flags
from reliability.history import LAYING_YEARS, History, Sections

RECENT_YEARS = 15
STILL_LAID = 0.05  # the share of the recently laid length from which a material counts as current
OWN_RECORD = 10  # damages, from which like-for-like replacements are believed to be of the old material


def successor_materials(history: History) -> dict[str, str]:
    """Each material that the network no longer lays, with the one that it now lays most.

    "Now" is the last years in which any pipe of a known material was laid. A replacement is often
    recorded without correcting the register's material, so one that kept the old material is no sign
    that it is still laid, until such pipes have a record of their own.
    """
    lives = history.all_lives()
    sections, kept = lives.sections, _kept_material(lives)
    materials, index = np.unique(sections.material, return_inverse=True)
    damaged = lives.damages.section
    settled = kept[damaged] & (lives.damages.year > sections.commissioned[damaged] + LAYING_YEARS)
    believed = np.bincount(index[damaged[settled]], minlength=len(materials)) >= OWN_RECORD
    known = (sections.material != "") & (~kept | believed[index])
    if not known.any():
        return {}
    recent = known & (sections.commissioned > sections.commissioned[known].max() - RECENT_YEARS)
    laid = np.bincount(index, sections.length * recent)
    return {str(old): str(materials[laid.argmax()]) for old in materials[laid < STILL_LAID * laid.sum()]}


def as_laid(history: History, successors: dict[str, str]) -> History:
    """The history with each replacement that kept a material no longer laid taken to be of its successor."""
    if not successors or history.ended is None:
        return history
    lives, size = history.all_lives(), len(history.sections)
    renewed = with_successor_materials(lives.sections, successors)
    material = np.where(_kept_material(lives), renewed.material, lives.sections.material)
    ended = replace(history.ended, sections=replace(history.ended.sections, material=material[size:]))
    return replace(history, sections=replace(history.sections, material=material[:size]), ended=ended)


def with_successor_materials(sections: Sections, successors: dict[str, str]) -> Sections:
    materials, index = np.unique(sections.material, return_inverse=True)
    renewed = np.array([successors.get(str(old), str(old)) for old in materials], dtype=np.str_)
    return replace(sections, material=renewed[index])


def _kept_material(lives: History) -> Flags:
    """Whether a life has the known material of the one before it at its place."""
    kept = np.zeros(len(lives.sections), dtype=bool)
    if lives.place is not None:
        # The present lives come first, so of two that began in one year the earlier row is the later life.
        order = np.lexsort((-np.arange(len(kept)), lives.sections.commissioned, lives.place))
        place, material = lives.place[order], lives.sections.material[order]
        kept[order[1:]] = (place[1:] == place[:-1]) & (material[1:] == material[:-1]) & (material[1:] != "")
    return kept
