#!/usr/bin/python3
"""Write the benchmark's seeded archives: make-workloads.py FOLDER [TIMES_THE_STEPS] [JOB...]

    counties   365 days of 585 x 1386 packed, deflated NetCDF-4, and 3,100 regions of 200 vertices
    coast      192 months of 720 x 1040 classic float32 with clouds, and 123 regions of 1,000 vertices
    mesh       720 hours on an FVCOM mesh of 100,000 nodes, and 100 regions of 500 vertices
    points     100,000 dated positions on counties
"""
import json
import sys
from datetime import date, timedelta
from pathlib import Path

import netCDF4
import numpy as np

FOLDER = Path(sys.argv[1])
SCALE = int(sys.argv[2]) if len(sys.argv) > 2 else 1
START = date(2006, 1, 1)
rng = np.random.default_rng(7)


def regions(job, count, box, vertices):
    """Tiles of a lattice that is bent by waves, so that neighbours share their winding borders."""
    west, south, east, north = box
    across = int(np.ceil(np.sqrt(count * (east - west) / (north - south))))
    down = -(-count // across)
    along = np.arange(vertices // 4) / (vertices // 4)
    square = np.concatenate([np.c_[along, 0 * along], np.c_[1 + 0 * along, along], np.c_[1 - along, 1 + 0 * along], np.c_[0 * along, 1 - along], [[0, 0]]])
    features = []
    for number in range(count):
        x, y = (square + [number % across, number // across]).T
        x = x + 0.1 * np.sin(4 * y) + 0.02 * np.sin(23 * y)
        y = y + 0.1 * np.sin(5 * x) + 0.02 * np.sin(19 * x)
        ring = np.c_[west + x * (east - west) / across, south + y * (north - south) / down].round(6)
        features.append({"type": "Feature", "properties": {"name": f"r{number}"}, "geometry": {"type": "Polygon", "coordinates": [ring.tolist()]}})
    (FOLDER / f"{job}.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))


def archive(job, format, sizes, unit, times, lon, lat):
    file = netCDF4.Dataset(FOLDER / f"{job}.nc", "w", format=format)
    for name, size in {"time": None, **sizes}.items():
        file.createDimension(name, size)
    for name, units, values in [("time", f"{unit} since {START}", times), ("lon", "degrees_east", lon), ("lat", "degrees_north", lat)]:
        variable = file.createVariable(name, "f8", (name if name in file.dimensions else "node",))
        variable.units = units
        variable[:] = values
    return file


def paint(value, lon, lat, clear):
    for step in range(len(value)):
        warmth = 12 + 8 * np.cos(lat / 9 + step / 58)[:, None] + 2 * np.cos(lon / 2 - step / 7)
        clouds = np.cos(2.3 * lat + step)[:, None] * np.cos(1.7 * lon - 2 * step) > clear
        value[step] = np.ma.array(warmth + rng.normal(0, 0.05, warmth.shape), mask=clouds)


def counties():
    lon, lat = np.linspace(-124.75, -67.04, 1386), np.linspace(49.4, 25.07, 585)
    with archive("counties", "NETCDF4", {"lon": 1386, "lat": 585}, "days", np.arange(365 * SCALE), lon, lat) as file:
        value = file.createVariable("value", "i2", ("time", "lat", "lon"), zlib=True, chunksizes=(1, 585, 1386), fill_value=-32768)
        value.scale_factor = 0.01
        paint(value, lon, lat, 0.9)
    regions("counties", 3100, (-124, 25.5, -67.6, 49), 200)


def coast():
    lon, lat = np.linspace(-135, -122.0125, 1040), np.linspace(47, 55.9875, 720)
    days = [(date(2006 + month // 12, month % 12 + 1, 16) - START).days for month in range(192 * SCALE)]
    with archive("coast", "NETCDF3_64BIT_OFFSET", {"lon": 1040, "lat": 720}, "days", days, lon, lat) as file:
        paint(file.createVariable("value", "f4", ("time", "lat", "lon"), fill_value=-9999), lon, lat, 0.4)
    regions("coast", 123, (-134.5, 47.5, -122.5, 55.5), 1000)


def mesh():
    rows, columns = 400, 250
    j, i = np.divmod(np.arange(rows * columns), columns)
    lon = -8 + 3.5 * (i + rng.uniform(-0.24, 0.24, i.size)) / columns
    lat = 54.5 + 4.2 * (j + rng.uniform(-0.24, 0.24, j.size)) / rows
    corner = np.flatnonzero((i < columns - 1) & (j < rows - 1))
    triangles = np.r_[np.c_[corner, corner + 1, corner + columns], np.c_[corner + 1, corner + columns + 1, corner + columns]]
    sizes = {"node": i.size, "nele": len(triangles), "three": 3}
    with archive("mesh", "NETCDF3_64BIT_OFFSET", sizes, "hours", np.arange(720 * SCALE), lon, lat) as file:
        file.createVariable("nv", "i4", ("three", "nele"))[:] = 1 + triangles.T
        value = file.createVariable("value", "f4", ("time", "node"))
        for hour in range(len(value)):
            value[hour] = 2 * np.cos(2 * np.pi * hour / 12.42 - lon + 2 * lat)
    regions("mesh", 100, (-7.8, 54.7, -4.7, 58.5), 500)


def points():
    rows = zip(rng.uniform(-124, -67.5, 100_000), rng.uniform(25.5, 49, 100_000), rng.integers(0, 365 * SCALE, 100_000).tolist())
    lines = [f"{lon:.5f},{lat:.5f},{START + timedelta(day)}" for lon, lat, day in rows]
    (FOLDER / "points.csv").write_text("\n".join(["lon,lat,date", *lines, ""]))


FOLDER.mkdir(parents=True, exist_ok=True)
for write in (counties, coast, mesh, points):
    if write.__name__ in sys.argv[3:] or len(sys.argv) <= 3:
        write()
