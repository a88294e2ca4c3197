"""The names by which a column of a table of nodes or blocks announces its role."""

_ENDINGS = ("i", "index", "centre", "center", "centroid", "coord", "world")
NODE_ROLE_NAMES = {
    "id": ("id", "node", "block", "nodeid", "blockid"),
    "value": ("value", "profit", "blockvalue", "economicvalue", "ebv", "npv"),
    "cost": ("cost",),
    "income": ("income", "revenue"),
    **{
        axis: (
            axis,
            f"{axis}c",
            f"i{axis}",
            index,
            f"centroid{axis}",
            *(axis + end for end in _ENDINGS),
        )
        for axis, index in zip("xyz", "ijk", strict=True)
    },
}
