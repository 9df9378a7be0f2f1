"""The nodes at the ends of a network's sections, as arrays."""

from collections.abc import Sequence
from itertools import count

import numpy as np
from django.db import connection

from network.pipes.models import Network
from network.topology.models import TopologySettings
from reliability.arrays import Ints
from reliability.supply.graphs import components
from reliability.supply.joining import NOWHERE, Connections, Pipe, join_sections

_PIPES = {"supply": Pipe.SUPPLY, "return": Pipe.RETURN}
# Only a line's two ends leave the database, since parsing whole geometries would take most of the time.
_ENDS = """
SELECT start_node, end_node, pipe, (a->>0)::float8, (a->>1)::float8, (b->>0)::float8, (b->>1)::float8
FROM unnest(%s::bigint[]) WITH ORDINALITY AS wanted (id, place) LEFT JOIN pipes_section USING (id),
LATERAL (SELECT geometry->>'type' = 'LineString' AS single) AS kind,
LATERAL (SELECT
    CASE WHEN single THEN geometry#>'{coordinates,0}' ELSE geometry#>'{coordinates,0,0}' END AS a,
    CASE WHEN single THEN geometry#>'{coordinates,-1}' ELSE geometry#>'{coordinates,-1,-1}' END AS b
    OFFSET 0) AS ends
ORDER BY place
"""


def connections_of(network: Network, section_ids: Ints | Sequence[int]) -> Connections:
    """How these sections meet one another, in the order given."""
    return named_connections(network, section_ids, TopologySettings.of(network).tolerance)[0]


def named_connections(
    network: Network, section_ids: Ints | Sequence[int], tolerance: float
) -> tuple[Connections, dict[str, int], Ints]:
    """Also the node that each name stands for, and each section's ``Pipe``."""
    with connection.cursor() as cursor:
        cursor.execute(_ENDS, ["{" + ",".join(map(str, np.asarray(section_ids, np.int64).tolist())) + "}"])
        rows = cursor.fetchall()
    nodes = _tied_nodes(network)
    fresh = count(max(nodes.values(), default=NOWHERE) + 1)
    given = [name for row in rows for name in row[:2]]
    nodes |= zip([name for name in dict.fromkeys(given) if name and name not in nodes], fresh, strict=False)
    names = [nodes.get(name, NOWHERE) for name in given]
    pipe = np.array([_PIPES.get(row[2], Pipe.UNMARKED) for row in rows], dtype=np.int64)
    points = np.array([row[3:] for row in rows], dtype=np.float64).reshape(-1, 2, 2)
    ends = np.array(names, dtype=np.int64).reshape(-1, 2)
    return join_sections(ends, points, pipe, tolerance, next(fresh)), nodes, pipe


def _tied_nodes(network: Network) -> dict[str, int]:
    """One number for all the names that are joined with no section between."""
    ties = list(network.nodes.exclude(joined_to="").values_list("code", "joined_to"))
    names, index = np.unique(np.array(ties, dtype=np.str_), return_inverse=True)
    return dict(zip(names.tolist(), components(len(names), *index.reshape(-1, 2).T).tolist(), strict=True))
