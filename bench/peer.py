#!/usr/bin/python3
"""The usual Python way to the same numbers: GEOS clips once, and SciPy applies sparse weights at each step.

    peer.py DATA.nc REGIONS.geojson    writes region, step, mean and missing_fraction
    peer.py DATA.nc POINTS.csv         writes the rows, with a value

Areas are those of a sphere, and a cut triangle is shared evenly among its nodes.
"""
import json
import sys
import warnings

import netCDF4
import numpy as np
import pandas as pd
import shapely.geometry as geometry
from scipy.sparse import coo_matrix
from shapely.ops import clip_by_rect
from shapely.vectorized import contains

warnings.simplefilter("ignore")
source = netCDF4.Dataset(sys.argv[1])
lons, lats, field = np.asarray(source["lon"][:]), np.asarray(source["lat"][:]), source["value"]


def edges_of(centres):
    step = centres[1] - centres[0]
    return np.append(centres - step / 2, centres[-1] + step / 2)


def over_grid(region, xs=edges_of(lons), ys=edges_of(lats)):
    """The region is cut into rows first, so that each cell meets few edges."""
    west, south, east, north = region.bounds
    width = xs[1] - xs[0]
    for row in np.flatnonzero((np.maximum(ys[1:], ys[:-1]) > south) & (np.minimum(ys[1:], ys[:-1]) < north)):
        low, high = sorted(ys[row : row + 2])
        strip = clip_by_rect(region, west - 1, low, east + 1, high)
        if strip.is_empty:
            continue
        columns = np.flatnonzero((xs[1:] > strip.bounds[0]) & (xs[:-1] < strip.bounds[2]))
        areas = contains(strip, lons[columns], np.full(columns.size, lats[row])) * width * (high - low)
        border = clip_by_rect(region.boundary, west - 1, low, east + 1, high)
        spans = [line.bounds for line in getattr(border, "geoms", [border]) if not line.is_empty]
        for place in np.flatnonzero(np.any([(xs[columns + 1] > a) & (xs[columns] < b) for a, _, b, _ in spans], axis=0)):
            areas[place] = clip_by_rect(strip, xs[columns[place]], low - 1, xs[columns[place] + 1], high + 1).area
        yield row * lons.size + columns, areas * np.cos(np.radians(lats[row]))


def over_mesh(region):
    west, south, east, north = region.bounds
    nodes = elements[(spans[0] < east) & (spans[1] > west) & (spans[2] < north) & (spans[3] > south)]
    corners = np.dstack([lons[nodes], lats[nodes]])
    held = contains(region, corners[..., 0], corners[..., 1])
    areas = np.where(held.all(1), abs(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])) / 2, 0)
    for cut in np.flatnonzero(held.any(1) & ~held.all(1)):
        areas[cut] = geometry.Polygon(corners[cut]).intersection(region).area
    for corner in range(3):
        yield nodes[:, corner], areas * np.cos(np.radians(lats[nodes].mean(1))) / 3


def zonal(path):
    features = json.load(open(path))["features"]
    over = over_mesh if "nv" in source.variables else over_grid
    parts = [(np.full(cells.size, r), cells, weights) for r, feature in enumerate(features) for cells, weights in over(geometry.shape(feature["geometry"]))]
    regions, cells, weights = map(np.concatenate, zip(*parts))
    matrix = coo_matrix((weights, (regions, cells)), (len(features), field[0].size)).tocsr()
    matrix.eliminate_zeros()
    planes = (field[step].ravel() for step in range(len(field)))
    totals, present = np.array([[matrix @ plane.filled(0), matrix @ ~np.ma.getmaskarray(plane)] for plane in planes]).transpose(1, 2, 0)
    index = pd.MultiIndex.from_product([[feature["properties"]["name"] for feature in features], range(len(field))], names=["region", "step"])
    return pd.DataFrame({"mean": (totals / present).ravel(), "missing_fraction": (1 - present / np.asarray(matrix.sum(1))).ravel()}, index).reset_index()


def sampled(path):
    table = pd.read_csv(path)
    place = lambda centres, given: np.floor((given.to_numpy() - edges_of(centres)[0]) / (centres[1] - centres[0])).astype(int)
    rows, columns = place(lats, table.lat), place(lons, table.lon)
    steps = (table.date.to_numpy("datetime64[D]") - np.datetime64("2006-01-01")).astype(int)
    values = np.empty(len(table))
    for step, own in pd.Series(steps).groupby(steps).indices.items():
        values[own] = np.ma.filled(field[step][rows[own], columns[own]], np.nan)
    table["value"] = values
    return table


if "nv" in source.variables:
    elements = np.asarray(source["nv"][:]).T - 1
    spans = [extreme(axis[elements], axis=1) for axis in (lons, lats) for extreme in (np.min, np.max)]
(sampled if sys.argv[2].endswith(".csv") else zonal)(sys.argv[2]).to_csv(sys.stdout, index=False)
