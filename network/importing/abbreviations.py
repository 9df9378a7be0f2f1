"""Words that people cut short with a full stop or a hyphen: "нач. узел", "№ уч-ка", "Inst. date"."""

import re
from functools import lru_cache

from network.importing.spelling import folded

_WORD = re.compile(r"([^\W\d_]{2,})(?:(\.)|-([^\W\d_]{1,3})\b)|[^\W_]+|#")


@lru_cache(maxsize=4096)
def spelled_out(text: str, least: int = 3) -> re.Pattern[str] | None:
    """Matches the ``words`` of what the text may stand for. None if nothing in it is cut short.

    A word that stands alone says too little with fewer than ``least`` letters.
    """
    found = list(_WORD.finditer(folded(text)))
    if not any(word[1] for word in found) or (len(found) == 1 and len(found[0][0]) <= least):
        return None
    return re.compile(" ".join(rf"{x[1]}\w*{x[3] or ''}" if x[1] else re.escape(x[0]) for x in found))
