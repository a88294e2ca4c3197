"""An extract of OpenStreetMap as streets: its ways, from one junction to the next."""

from array import array
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from graphcert.conventions.column import Values
from graphcert.conventions.records import Ends, Places, Records
from graphcert.conventions.streets import earth, osm_tags
from graphcert.conventions.streets.junctions import chains, numbered
from graphcert.conventions.streets.oneway import two_way_if_reversible
from graphcert.conventions.streets.osm_tags import Tags
from graphcert.conventions.streets.restrictions import VEHICLES, Restriction, with_banned_turns
from graphcert.conventions.streets.shapes import Lines
from graphcert.core.arrays import Array, Flags, first
from graphcert.core.errors import error_at, place, warn
from graphcert.core.wording import counted

WAY = "way"  # What messages count, in place of lines.


class _Way(NamedTuple):
    nodes: Sequence[int]
    direction: int
    name: str
    highway: str


class _Streets(NamedTuple):
    lines: Lines
    firsts: Array  # Where each starts and ends, among the ways' points.
    lasts: Array
    directions: Array  # A one-way street is turned to run forwards.


class Extract:
    """What a reader of any of OpenStreetMap's formats gathers, in any order."""

    def __init__(self, file: str, form: str, network: str | None) -> None:
        self._file, self._form = file, form
        self._network = network or osm_tags.DEFAULT_NETWORK
        self._node_ids, self._coordinates = array("q"), array("d")
        self._ways: dict[int, _Way] = {}
        self._other_highways = 0
        self._restrictions: dict[int, Restriction] = {}

    def add_node(self, node: int, longitude: float, latitude: float) -> None:
        self._node_ids.append(node)
        self._coordinates.extend((longitude, latitude))

    def wants(self, tags: Tags) -> bool:
        """Whether a way with these tags is a street, which is then to be added."""
        is_wanted = osm_tags.is_street(tags, self._network)
        self._other_highways += not is_wanted and "highway" in tags
        return is_wanted

    def add_way(self, way: int, nodes: Sequence[int], tags: Tags) -> None:
        direction, name = osm_tags.way_of(tags, self._network), tags.get("name") or tags.get("ref")
        self._ways[way] = _Way(array("q", nodes), direction, name or "", tags["highway"])

    def add_relation(
        self, relation: int, members: Sequence[tuple[str, int, str]], tags: Tags
    ) -> None:
        if tags.get("type", "").partition(":")[0] == "restriction":
            self._restrictions[relation] = Restriction(members, tags)

    def records(self, *, with_bans: bool) -> Records:
        if not self._ways:
            advice = "; try another --network" * bool(self._other_highways)
            cause = f"the extract holds no street of the {self._network} network{advice}"
            raise error_at(self._file, None, cause)
        way_ids = np.array(sorted(self._ways))
        ways = [self._ways[way] for way in way_ids.tolist()]
        lines, nodes, owners = self._lines(way_ids, ways)
        restrictions = [own for _, own in sorted(self._restrictions.items())]
        corners = [node for own in restrictions for node in own.ids("n", "via")]
        streets = _streets(lines, nodes, owners, ways, np.isin(nodes, corners))
        source, target, node_points = numbered(nodes, streets.firsts, streets.lasts)
        rows, end_ways = owners[streets.firsts], way_ids[owners[[streets.firsts, streets.lasts]]]
        columns = {
            "name": [ways[row].name for row in rows.tolist()],
            "highway": [ways[row].highway for row in rows.tolist()],
            "osmid": way_ids[rows],
            "geometry": streets.lines.texts(),
        }
        longitudes, latitudes = lines.points[node_points].T
        records = Records(
            self._form,
            "fixed",
            Places(self._file, way_ids[rows], unit=WAY),
            len(rows),
            list(columns),
            list(map(Values, columns.values())),
            ends=Ends(tuple(map(str, nodes[node_points].tolist())), (source, target)),
            weight=earth.in_thousandths(streets.lines.lengths(on_earth=True)),
            node_columns={"lon": Values(longitudes), "lat": Values(latitudes)},
            roles={"geometry": list(columns).index("geometry")},
            tools=("OpenStreetMap",),
            crs=earth.DEGREES,
            length_unit="m",
            notes=(f"the {self._network} network", "lengths measured in metres"),
        )
        directions = two_way_if_reversible(records, streets.directions)
        records = replace(records.with_ways(directions), direction_by="as the ways' tags say")
        if not restrictions:
            return records
        if not with_bans or self._network not in VEHICLES:
            return records.with_note(f"{counted(len(restrictions), 'turn restriction')} ignored")
        vehicles = VEHICLES[self._network]
        return with_banned_turns(records, restrictions, vehicles, self._ways, end_ways)

    def _lines(self, way_ids: Array, ways: list[_Way]) -> tuple[Lines, Array, Array]:
        """Each run of a way's nodes that the file has; and each point's node, and its way."""
        owners = np.arange(len(ways)).repeat([len(way.nodes) for way in ways])
        nodes = np.fromiter(chain.from_iterable(way.nodes for way in ways), np.int64, len(owners))
        is_new = (np.diff(nodes, prepend=0) != 0) | (np.diff(owners, prepend=-1) != 0)
        nodes, owners = nodes[is_new], owners[is_new]
        points = self._places(nodes)
        is_known = ~np.isnan(points[:, 0])
        goes_on = is_known[:-1] & is_known[1:] & (np.diff(owners) == 0)
        is_first, is_last = ~np.append(False, goes_on), ~np.append(goes_on, False)
        is_kept = ~(is_first & is_last)[: len(nodes)]
        if not is_kept.any():
            raise error_at(
                self._file,
                None,
                "the nodes of the ways are missing, so no street has a place; download the extract "
                "with its nodes (in Overpass, end the query with (._;>;); out;)",
            )
        if (gap := first(~is_known)) is not None:
            missing = counted(len(np.unique(nodes[~is_known])), "node")
            warn(
                f"{place(self._file, int(way_ids[owners[gap]]), WAY)}: its node {nodes[gap]} is "
                f"missing from the extract ({missing} of "
                f"{counted(len(np.unique(owners[~is_known])), WAY)} in all), so the stretches "
                "to them are left out; at an extract's border that is usual"
            )
        starts = np.append(np.flatnonzero(is_first[is_kept]), is_kept.sum())
        return Lines(points[is_kept], starts), nodes[is_kept], owners[is_kept]

    def _places(self, nodes: Array) -> Array:
        """NaN for a node that the file lacks."""
        known = np.array(self._node_ids, np.int64)
        points = np.append(self._coordinates, [np.nan] * 2).reshape(-1, 2)
        if (bad := first(~earth.are_degrees(points[:-1]))) is not None:
            raise error_at(self._file, known[bad], "it has no longitude and latitude", "node")
        order = np.append(known.argsort(kind="stable"), -1)
        at = order[known[order[:-1]].searchsorted(nodes, "right") - 1]
        found: Array = points[np.where(np.append(known, 0)[at] == nodes, at, -1)]
        return found


def _streets(
    lines: Lines, nodes: Array, owners: Array, ways: list[_Way], is_via: Flags
) -> _Streets:
    """Mappers end a way wherever a tag changes. A street goes on while its name does."""
    _, kind, visits = np.unique(nodes, return_inverse=True, return_counts=True)
    tips = np.column_stack(lines.split((visits[kind] > 1) | is_via))
    directions = np.array([way.direction for way in ways])[owners[tips[:, 0]]]
    tips[directions < 0] = tips[directions < 0, ::-1]
    tips, directions = tips.ravel(), np.abs(directions)
    names = [ways[way].name for way in owners[tips].tolist()]

    def goes_on(one: int, other: int) -> bool:
        way = directions[one >> 1]
        if way != directions[other >> 1] or (way == 1 and one & 1 == other & 1):
            return False
        return names[one] == names[other] != "" and not is_via[tips[one]]

    darts, is_first = chains(nodes[tips], goes_on)
    pieces = lines.between(tips[darts], tips[darts ^ 1])
    is_kept = np.ones(len(pieces.points), bool)
    is_kept[pieces.starts[:-1][~is_first]] = False
    starts = np.append(0, is_kept.cumsum())[pieces.starts[np.append(is_first, True)]]
    firsts, lasts = darts[is_first], darts[np.roll(is_first, -1)]
    joined = Lines(pieces.points[is_kept], starts)
    return _Streets(joined, tips[firsts], tips[lasts ^ 1], directions[firsts >> 1])
