#!/usr/bin/python3
"""Cut the demo's North-East Pacific window out of public data, and copy its mesh. Values are copied, never changed.

    apt-get install ferret-datasets libncarg-data python3-statsmodels python3-netcdf4 python3-shapely
    npm pack world-atlas@2.0.2
    demo/make-demo.py world-atlas-2.0.2.tgz
"""
import csv
import json
import shutil
import sys
import tarfile
from pathlib import Path

import netCDF4
import numpy as np
from shapely.geometry import Polygon, box, mapping
from shapely.ops import unary_union

FERRET = Path("/usr/share/ferret-vis/data")
MESH = Path("/usr/share/ncarg/data/cdf/ctcbay.nc")
NINO = Path("/usr/lib/python3/dist-packages/statsmodels/datasets/elnino/elnino.csv")
OUT = Path(__file__).parent / "data"
WINDOW = (-170, 28, -114, 62)
COAST = (-140, 40, -122, 60)

# Rectangles drawn for the demo. They are nobody's official boundaries.
AREAS = {
    "Gulf of Alaska": (-156, 55, -136, 61),
    "Haida Gwaii": (-135, 51.5, -130, 54.7),
    "Vancouver Island": (-130, 48, -124.5, 51),
    "California Current": (-130, 34, -120, 46),
    "Station Papa": (-147, 48, -143, 52),
}


def cut(source, target, names):
    """Copy variables, with their coordinates and attributes, within the window."""
    west, south, east, north = WINDOW
    with netCDF4.Dataset(FERRET / source) as old, netCDF4.Dataset(OUT / target, "w", format="NETCDF3_CLASSIC") as new:
        old.set_auto_maskandscale(False)
        new.history = f"{old.history}; cut from {source} of NOAA PMEL's Ferret data sets"
        axes = list(old[names[0]].dimensions)
        axes += [old[axis].edges for axis in axes if "edges" in old[axis].ncattrs()]
        kept = {}
        for axis in axes:
            values, units = old[axis][:], getattr(old[axis], "units", "")
            inside = {
                "degrees_east": (values >= west + 360) & (values <= east + 360),
                "degrees_north": (values >= south) & (values <= north),
            }.get(units, np.ones(len(values), bool))
            kept[axis] = np.flatnonzero(inside)
            new.createDimension(axis, len(kept[axis]))
        for name in axes + names:
            attributes = {key: old[name].getncattr(key) for key in old[name].ncattrs()}
            if attributes.get("units") == "degrees_east":
                del attributes["modulo"]  # A window no longer goes round the globe.
            copy = new.createVariable(name, old[name].dtype, old[name].dimensions, fill_value=attributes.pop("_FillValue", None))
            copy.setncatts(attributes)
            copy.set_auto_maskandscale(False)
            copy[:] = old[name][:][np.ix_(*(kept[axis] for axis in old[name].dimensions))]


def land(archive):
    """Natural Earth's 1:50m land in the window, from TopoJSON's delta-coded arcs."""
    topology = json.load(tarfile.open(archive).extractfile("package/land-50m.json"))
    scale, origin = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [(np.cumsum(arc, axis=0) * scale + origin).round(4) for arc in topology["arcs"]]
    polygons = []
    for rings in topology["objects"]["land"]["geometries"][0]["arcs"]:
        outer, *holes = (np.concatenate([arcs[i] if i >= 0 else arcs[~i][::-1] for i in ring]) for ring in rings)
        # Land that crosses the antimeridian lies outside the window.
        if np.abs(np.diff(outer[:, 0])).max() < 180:
            polygons.append(Polygon(outer, holes).buffer(0).intersection(box(*WINDOW)))
    return unary_union(polygons)


def write_features(name, shapes):
    features = [{"type": "Feature", "properties": {"name": key}, "geometry": mapping(shape)} for key, shape in shapes.items()]
    lines = ",\n".join(json.dumps(feature, separators=(",", ":")) for feature in features)
    (OUT / name).write_text(f'{{"type":"FeatureCollection","features":[\n{lines}\n]}}\n')


def coastal_grid(ocean, shore):
    """Two-degree squares within a degree of the shore, named for their south-west corners."""
    west, south, east, north = COAST
    squares = {f"N{lat}W{-lon}": box(lon, lat, lon + 2, lat + 2) for lat in range(south, north, 2) for lon in range(west, east, 2)}
    return {name: square for name, square in squares.items() if square.intersection(ocean).area > 0.1 and square.distance(shore) < 1}


def write_index():
    with NINO.open() as source, (OUT / "nino.csv").open("w") as target:
        target.write("year,month,nino12\n")
        for year, *months in list(csv.reader(source))[1:]:
            target.writelines(f"{year},{month},{value}\n" for month, value in enumerate(months, 1))


cut("coads_climatology.cdf", "coads.nc", ["SST", "AIRT", "WSPD", "SLP"])
cut("monthly_navy_winds.cdf", "winds.nc", ["UWND", "VWND"])
cut("levitus_climatology.cdf", "levitus.nc", ["TEMP", "SALT"])
cut("etopo5.cdf", "relief.nc", ["ROSE"])
shutil.copyfile(MESH, OUT / "chesapeake.nc")
write_index()
shore = land(sys.argv[1])
ocean = box(*WINDOW).difference(shore)
write_features("ocean.geojson", {"ocean": ocean})
write_features("grid.geojson", coastal_grid(ocean, shore))
write_features("areas.geojson", {name: box(*bounds) for name, bounds in AREAS.items()})
