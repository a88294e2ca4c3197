"""Where the fuzzer starts: for each parser of maps, a name and the contents of some files."""

import tempfile
from pathlib import Path

from tests.maps.samples import (
    CROSS,
    GRID,
    STREET,
    as_pbf,
    geojson,
    osm_xml,
    overpass_json,
    restriction,
)

_NAMED = STREET | {"name": "A", "oneway": "-1"}
_EXTRACT = (
    GRID,
    [*CROSS, (1, [1, 2], _NAMED), (2, [4, 1], _NAMED)],
    [restriction("only_left_turn", 12, 5, 14)],
)
_LINES = [
    ([[0, 0], [1, 0], [1, 1]], {"oneway": "FT", "cost": 2}),
    [[[1, 0], [2, 0]], [[2, 0], [0, 0]]],
]


def _binary(ending):
    import geopandas

    with tempfile.TemporaryDirectory() as folder:
        text, path = Path(folder, "a.txt"), Path(folder, f"a.{ending}")
        if ending == "pbf":
            Path(folder, "a.osm").write_text(osm_xml(*_EXTRACT))
            return as_pbf(Path(folder, "a.osm")).read_bytes()
        text.write_text(geojson(*_LINES))
        layer = geopandas.read_file(text).to_crs(3857)
        layer.to_parquet(path) if ending == "parquet" else layer.to_file(path)
        return path.read_bytes()


_TEXTS = {
    "osm": [osm_xml(*_EXTRACT)],
    "overpass": [overpass_json(*_EXTRACT), overpass_json(*_EXTRACT, with_geometry=True)],
    "geojson": [geojson(*_LINES), geojson(*_LINES, crs={"properties": {"name": "EPSG:3857"}})],
    "wkt": ["LINESTRING (0 0, 1 0)\nSRID=4326;MULTILINESTRING Z ((1 0 0, 1 1 0), (1 1 0, 0 0 0))"],
    "streets": [
        "id,source,target,cost,reverse_cost,one_way,x1,y1,x2,y2\n"
        "1,1,2,2,-1,1,0,0,1,1\n2,2,1,3,4,2,1,1,0,0",
        "u,v,key,oneway,length,required\n1,2,0,False,3,1\n2,1,0,False,4,\n2,2,0,True,1,",
        'from,to,dir,reverse_weight,WKT\na,b,B,2,"LINESTRING (0 0, 1 1)"\n'
        'b,a,TF,,"LINESTRING (1 1, 0 0)"',
    ],
}
_BINARY = {"pbf": "pbf", "gpkg": "gpkg", "shapefile": "shp.zip", "geoparquet": "parquet"}
SEEDS = {name: (f"{name}.txt", [text.encode() for text in own]) for name, own in _TEXTS.items()}
SEEDS |= {name: (f"a.{ending}", [_binary(ending)]) for name, ending in _BINARY.items()}
