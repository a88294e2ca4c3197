"""What OpenStreetMap's tags say: which ways are streets, and which way they run."""

import re
from collections.abc import Mapping
from typing import TypeAlias

from graphcert.conventions.streets.oneway import REVERSIBLE

Tags: TypeAlias = Mapping[str, str]

DEFAULT_NETWORK = "drive"
_UNBUILT = "abandoned|construction|no|planned|platform|proposed|raceway|razed|rest_area|services"
_FOR_FEET = "corridor|elevator|escalator|footway|steps"
_SIDEWALKS = ("sidewalk", "sidewalk:both", "sidewalk:left", "sidewalk:right")
# A way is left out if one of these occurs anywhere in a tag's value. The meanings are OSMnx 2's.
_LEFT_OUT = {
    "drive": {
        "highway": f"{_UNBUILT}|{_FOR_FEET}|bridleway|bus_guideway|cycleway|path|pedestrian"
        "|service|track",
        "access": "private",
        "motor_vehicle": "no",
        "motorcar": "no",
        "service": "alley|driveway|emergency_access|parking|private",
    },
    "bike": {
        "highway": f"{_UNBUILT}|{_FOR_FEET}|bus_guideway|motor",
        "access": "private",
        "bicycle": "no",
        "service": "private",
    },
    "walk": {
        "highway": f"{_UNBUILT}|bus_guideway|cycleway|motor",
        "access": "private",
        "foot": "no",
        "service": "private",
        **dict.fromkeys(_SIDEWALKS, "separate"),
    },
    "all": {"highway": _UNBUILT},
}
_PATTERNS = {
    network: [(key, re.compile(words)) for key, words in {**rules, "area": "yes"}.items()]
    for network, rules in _LEFT_OUT.items()
}
_WAYS = {
    **dict.fromkeys(("yes", "true", "1", "F"), 1),
    **dict.fromkeys(("-1", "reverse", "T"), -1),
    **dict.fromkeys(("no", "false", "0"), 0),
    **dict.fromkeys(("reversible", "alternating"), REVERSIBLE),
}
_CYCLEWAYS = ("cycleway", "cycleway:left", "cycleway:right")


def is_street(tags: Tags, network: str) -> bool:
    if "highway" not in tags:
        return False
    return not any(key in tags and words.search(tags[key]) for key, words in _PATTERNS[network])


def way_of(tags: Tags, network: str) -> int:
    """1 forwards, -1 backwards, 0 both ways, or `REVERSIBLE`."""
    if network == "walk":
        return 0
    if network == "bike":
        if tags.get("oneway:bicycle") in _WAYS:
            return _WAYS[tags["oneway:bicycle"]]
        if any(tags.get(key, "").startswith("opposite") for key in _CYCLEWAYS):
            return 0
    is_implied = tags.get("junction") in ("roundabout", "circular") or tags["highway"] == "motorway"
    return _WAYS.get(tags.get("oneway", ""), int(is_implied))
