"""OpenStreetMap's turn restrictions as banned turns."""

from collections import Counter, defaultdict
from collections.abc import Container, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from graphcert.conventions.records import Records
from graphcert.conventions.streets.osm_tags import Tags
from graphcert.core.arrays import Array
from graphcert.core.wording import counted, either

# The classes that each network's traveller belongs to, from the narrowest.
VEHICLES = {
    "drive": ("motorcar", "motor_vehicle", "vehicle"),
    "bike": ("bicycle", "vehicle"),
    "all": ("vehicle",),
}
_TIMES = ("day_on", "day_off", "hour_on", "hour_off", "time")
_APPLIED, _OTHER_VEHICLES, _OTHER_STREETS = "applied", "for other vehicles", "off these streets"
_CONDITIONAL, _VIA_WAYS, _UNCLEAR = "conditional", "via a way", "incomplete or unclear"
_MAY_BE_BROKEN = (_CONDITIONAL, _VIA_WAYS, _UNCLEAR)

_Arm: TypeAlias = tuple[int, int]  # A street, and a way.


class Restriction(NamedTuple):
    members: Sequence[tuple[str, int, str]]  # The kind ("n", "w" or "r"), the id and the role.
    tags: Tags

    def ids(self, kind: str, role: str) -> list[int]:
        return [member[1] for member in self.members if member[::2] == (kind, role)]


class _Corners:
    """The streets by which some nodes can be entered and left, each with its way at that node."""

    def __init__(self, records: Records, way_ids: Array, nodes: set[int]) -> None:
        ends, is_one_way = (
            records.numbered()[0],
            np.broadcast_to(np.array(records.directed), records.count),
        )
        self.position = {int(str(label)): at for at, label in enumerate(ends.labels)}
        wanted = [self.position[node] for node in nodes if node in self.position]
        self.entries: dict[int, set[_Arm]] = defaultdict(set)
        self.exits: dict[int, set[_Arm]] = defaultdict(set)
        for side, own in enumerate((ends.source, ends.target)):
            for edge in np.flatnonzero(np.isin(own, wanted)).tolist():
                node, arm = int(own[edge]), (edge, int(way_ids[side, edge]))
                if side == 1 or not is_one_way[edge]:
                    self.entries[node].add(arm)
                if side == 0 or not is_one_way[edge]:
                    self.exits[node].add(arm)


def _streets(arms: set[_Arm], way_ids: list[int] | None = None) -> set[int]:
    return {edge for edge, way in arms if way_ids is None or way in way_ids}


def with_banned_turns(
    records: Records,
    restrictions: list[Restriction],
    vehicles: tuple[str, ...],
    known_ways: Container[int],
    way_ids: Array,
) -> Records:
    """`way_ids` has two rows: the way at each street's source, and that at its target."""
    nodes = {node for restriction in restrictions for node in restriction.ids("n", "via")}
    corners = _Corners(records, way_ids, nodes)
    turns: set[tuple[int, int, int]] = set()
    fates: Counter[str] = Counter()
    for restriction in restrictions:
        fates[_apply(restriction, vehicles, known_ways, corners, turns)] += 1
    note = f"{fates.pop(_APPLIED, 0):,} of {counted(len(restrictions), 'turn restriction')} applied"
    if fates:
        note += f" (not applied: {', '.join(f'{count:,} {why}' for why, count in fates.items())})"
    if risky := {why: count for why, count in fates.items() if why in _MAY_BE_BROKEN}:
        reasons = either((f"{count:,} {why}" for why, count in risky.items()), "and")
        records.places.warn(
            f"the route may break {counted(sum(risky.values()), 'turn restriction')} that could "
            f"not be applied: {reasons}"
        )
    banned = np.array(sorted(turns), np.int32).reshape(-1, 3)
    return replace(records, banned_turns=banned).with_note(note)


def _apply(
    restriction: Restriction,
    vehicles: tuple[str, ...],
    known_ways: Container[int],
    corners: _Corners,
    turns: set[tuple[int, int, int]],
) -> str:
    """Adds the turns that it bans, and says what became of it."""
    if (rule := _rule(restriction.tags, vehicles)) in (_OTHER_VEHICLES, _UNCLEAR):
        return rule
    origins, goals = restriction.ids("w", "from"), restriction.ids("w", "to")
    is_only = rule.startswith("only_")
    needed = [origins] if is_only or rule == _CONDITIONAL else [origins, goals]
    if any(ids and not any(way in known_ways for way in ids) for ids in needed):
        return _OTHER_STREETS
    if rule == _CONDITIONAL or restriction.ids("w", "via"):
        return _CONDITIONAL if rule == _CONDITIONAL else _VIA_WAYS
    via = restriction.ids("n", "via")
    if len(via) != 1 or not origins or not goals:
        return _UNCLEAR
    if (node := corners.position.get(via[0])) is None:
        return _OTHER_STREETS
    entries, exits = _streets(corners.entries[node], origins), _streets(corners.exits[node], goals)
    if not entries or not (exits or is_only):
        return _OTHER_STREETS
    if rule == "no_u_turn" and origins == goals:
        turns.update((edge, node, edge) for edge in entries & exits)
    # A way that runs on through the node leaves it open which of its halves is meant.
    elif len(entries) > len(origins) or len(exits) > len(goals) or not exits:
        return _UNCLEAR
    else:
        banned = _streets(corners.exits[node]) - exits if is_only else exits
        turns.update((entry, node, out) for entry in entries for out in banned)
    return _APPLIED


def _rule(tags: Tags, vehicles: tuple[str, ...]) -> str:
    """Such as "no_left_turn", or why there is none."""
    kind = tags.get("type", "").partition(":")[2]
    excepted = {word.strip() for word in tags.get("except", "").replace(",", ";").split(";")}
    if (kind and kind not in (*vehicles, "conditional")) or not excepted.isdisjoint(vehicles):
        return _OTHER_VEHICLES
    keys = [*(f"restriction:{vehicle}" for vehicle in vehicles), "restriction"]
    rule = next((tags[key] for key in keys if key in tags), None)
    if rule is None or rule == "none":
        if any(f"{key}:conditional" in tags for key in keys):
            return _CONDITIONAL
        return _OTHER_VEHICLES if any(key.startswith("restriction") for key in tags) else _UNCLEAR
    if any(key in tags for key in _TIMES) or "@" in rule or rule.endswith("_on_red"):
        return _CONDITIONAL
    return rule if rule.startswith(("no_", "only_")) else _UNCLEAR
