"""The names by which a column of a table of nodes or blocks announces its role."""

from graphcert.core.columns import role_of

AXES = ("x", "y", "z")
SIZES = ("dx", "dy", "dz")
ECONOMIC_COLUMNS = ("value", "cost", "income")

_ENDINGS = ("centre", "center", "centroid", "coord", "world")
_CENTRES = {a: (a, f"{a}c", f"centroid{a}", *(a + end for end in _ENDINGS)) for a in AXES}
INDEX_NAMES = {
    a: (f"i{a}", letter, f"{a}i", f"{a}index") for a, letter in zip(AXES, "ijk", strict=True)
}
# These tell a header from a row, too.
NODE_ROLE_NAMES: dict[str, tuple[str, ...]] = {
    "id": ("id", "node", "block", "nodeid", "blockid"),
    "value": ("value", "profit", "blockvalue", "economicvalue", "ebv", "npv"),
    "cost": ("cost",),
    "income": ("income", "revenue"),
    **{axis: _CENTRES[axis] + INDEX_NAMES[axis] for axis in AXES},
    **dict.fromkeys((*SIZES, "tonnes", "density", "predecessors", "successors"), ()),
}
# A role that is still open takes its column from the first of these lists that has one.
PREFERRED_NAMES = (
    {**NODE_ROLE_NAMES, **_CENTRES},
    {
        "x": ("east", "easting", "xcen", "xmid", "midx", "centrex", "centerx"),
        "y": ("north", "northing", "ycen", "ymid", "midy", "centrey", "centery"),
        "z": ("rl", "elevation", "elev", "zcen", "zmid", "midz", "centrez", "centerz"),
        "id": ("project", "job", "task", "activity", "projectid", "jobid", "taskid"),
        "income": ("benefit", "benefits"),
        **{
            size: (size, f"{a}inc", f"dim{a}", f"{a}dim", f"{a}size", f"size{a}", f"{a}length")
            for a, size in zip(AXES, SIZES, strict=True)
        },
        "tonnes": ("tonnes", "tonnage", "tons", "ton", "mass"),
        "density": ("density", "dens", "sg"),
        "predecessors": (
            *("predecessors", "predecessor", "dependson", "dependencies", "dependency"),
            *("requires", "prerequisites", "prerequisite", "needs", "blockedby"),
        ),
        "successors": (
            "successors",
            "successor",
            "requiredby",
            "enables",
            "dependants",
            "dependents",
        ),
    },
    INDEX_NAMES,
)


def names_dependency(name: str) -> bool:
    return role_of(name, PREFERRED_NAMES[1]) in ("predecessors", "successors")
