import type { Subset } from "../engine/cells/subset.ts";
import type { FetchResult } from "../engine/statistics/fetch.ts";
import type { Statistic } from "../engine/statistics/statistic.ts";
import type { Provenance } from "../engine/variables/provenance.ts";
import { badInput, type Notice } from "../errors.ts";
import { centroid, wrapLongitude } from "../geometry/shape.ts";
import { type Calendar, startOf } from "../units/calendar.ts";
import type { Span } from "../units/time-text.ts";
import { type NetcdfAttributes, type NetcdfVariable, netcdfChunks, netcdfName } from "./netcdf-writer.ts";
import { columnNames, columnsOf } from "./result-table.ts";

const LON = { units: "degrees_east", standard_name: "longitude" };
const LAT = { units: "degrees_north", standard_name: "latitude" };

function globals({ software, method, sources }: Provenance, warnings: Notice[]): NetcdfAttributes {
  const each = (field: "citation" | "licence"): string | undefined =>
    sources.flatMap((source) => source[field] ?? []).join("\n") || undefined;
  return {
    Conventions: "CF-1.8",
    history: `${software}. ${method}`,
    source: sources.map(({ dataset, title }) => title ?? dataset).join("\n"),
    references: each("citation"),
    license: each("licence"),
    comment: warnings.map(({ code, message }) => `${code}: ${message}`).join("\n") || undefined,
    provenance: JSON.stringify(sources),
  };
}

/** `extent` is the attribute that names the steps' ends, where they have any. */
function timeAxis(spans: Span[], calendar: Calendar, extent?: "bounds" | "climatology"): NetcdfVariable[] {
  // A climatology lies in the year 0, which CF's standard and Julian calendars lack. It is a leap year in all three.
  const [first, end] = [spans[0].start, spans[spans.length - 1].end];
  const isTimeless = first >= startOf(calendar, -1) && first < startOf(calendar, 1) && end <= startOf(calendar, 2);
  const origin = isTimeless ? startOf(calendar, 0) : 0;
  const time = {
    units: `seconds since ${isTimeless ? "0000" : "1970"}-01-01 00:00:00`,
    calendar: isTimeless && ["standard", "julian"].includes(calendar.name) ? "proleptic_gregorian" : calendar.name,
    standard_name: "time",
  };
  const seconds = (instant: number): number => (instant - origin) / 1000;
  const stamps = spans.map(({ start, end }) => seconds(extent ? (start + end) / 2 : start));
  if (!extent) return [{ name: "time", dimensions: ["time"], attributes: time, values: stamps }];
  return [
    { name: "time", dimensions: ["time"], attributes: { ...time, [extent]: "time_bnds" }, values: stamps },
    {
      name: "time_bnds",
      dimensions: ["time", "nv"],
      values: spans.flatMap(({ start, end }) => [start, end].map(seconds)),
    },
  ];
}

const longest = (texts: string[]): number => texts.reduce((most, text) => Math.max(most, Buffer.byteLength(text)), 1);

/** As CF's time series, one for each region. */
export function resultNetcdf(
  { periods, variables, series, warnings, provenance }: FetchResult,
  statistics: Statistic[],
): Iterable<Uint8Array> {
  if (periods.length === 0) throw badInput("No period lies in the time asked for, and a NetCDF file cannot hold none.");
  const regions = series.filter((_, i) => i % variables.length === 0).map(({ region }) => region);
  const [names, labels] = [regions.map(({ name }) => name), periods.map(({ label }) => label)];
  const centres = regions.map(({ shape }) => (shape.length > 0 ? centroid(shape) : [Number.NaN, Number.NaN]));
  const spans = periods.flatMap(({ spans }) =>
    spans.length > 0 ? [{ start: spans[0].start, end: spans[spans.length - 1].end }] : [],
  );
  const frame: NetcdfVariable[] = [
    {
      name: "region_name",
      dimensions: ["region", "name_length"],
      attributes: { cf_role: "timeseries_id", _Encoding: "utf-8" },
      values: names,
    },
    { name: "period", dimensions: ["time", "label_length"], attributes: { _Encoding: "utf-8" }, values: labels },
    { name: "lon", dimensions: ["region"], attributes: LON, values: centres.map(([lon]) => lon) },
    { name: "lat", dimensions: ["region"], attributes: LAT, values: centres.map(([, lat]) => lat) },
    {
      name: "area",
      dimensions: ["region"],
      attributes: { units: "km2" },
      values: regions.map(({ areaKm2 }) => areaKm2),
    },
    ...(spans.length > 0 ? timeAxis(spans, periods[0].calendar, "bounds") : []),
  ];
  const taken = new Set([...frame.map(({ name }) => name), "time", "region"]);
  const data = columnNames(variables.map(({ info }) => info)).flatMap((name, v) => {
    const [own, { units, longName }] = [series.filter((_, i) => i % variables.length === v), variables[v].info];
    return columnsOf(statistics, own).map(
      (column): NetcdfVariable => ({
        name: netcdfName(`${name}_${column.name}`, taken),
        dimensions: ["region", "time"],
        attributes: {
          long_name: `${column.name.replaceAll("_", " ")} of ${longName ?? name}`,
          units: column.definition.units ? column.definition.units(units) : units,
          coordinates: "lat lon region_name",
          _FillValue: Number.NaN,
        },
        values: Float64Array.from(own.flatMap(column.of), (value) => value ?? Number.NaN),
      }),
    );
  });
  const sizes = {
    region: names.length,
    time: labels.length,
    nv: 2,
    name_length: longest(names),
    label_length: longest(labels),
  };
  return netcdfChunks(sizes, [...frame, ...data], {
    featureType: "timeSeries",
    ...globals(provenance, warnings),
  });
}

export function subsetNetcdf({
  variable,
  steps,
  rows,
  columns,
  cells,
  overlaps,
  axes,
  values,
  warnings,
  provenance,
}: Subset): Iterable<Uint8Array> {
  const { info, timeline, cells: layout } = variable;
  const plane: Record<string, number> = axes
    ? { lat: rows, lon: columns }
    : layout.location
      ? { [layout.location]: columns }
      : { y: rows, x: columns };
  const across = Object.keys(plane);
  const positions = (["lon", "lat"] as const).flatMap((name, axis): NetcdfVariable[] => {
    const attributes = axis === 0 ? LON : LAT;
    if (!axes)
      return [
        {
          name,
          dimensions: across,
          attributes,
          values: cells.map((cell) => wrapLongitude(layout.centreOf(cell)[axis], -180)),
        },
      ];
    return [
      { name, dimensions: [name], attributes: { ...attributes, bounds: `${name}_bnds` }, values: axes[name].centres },
      { name: `${name}_bnds`, dimensions: [name, "nv"], values: axes[name].bounds },
    ];
  });
  const coordinates = axes ? undefined : "lat lon";
  const isSnapshots = timeline?.isSnapshots || timeline?.cadence === "instants";
  const frame: NetcdfVariable[] = [
    ...positions,
    ...(timeline
      ? timeAxis(
          steps.map((step) => timeline.steps[step]),
          timeline.calendar,
          timeline.climatology ? "climatology" : isSnapshots ? undefined : "bounds",
        )
      : []),
    ...(layout.location
      ? [
          {
            name: "number",
            dimensions: across,
            attributes: { long_name: `${layout.location} number, from 1` },
            values: cells.map((cell) => cell + 1),
          },
        ]
      : []),
    {
      name: "overlap",
      dimensions: across,
      attributes: { long_name: "area shared with the region", units: "km2", coordinates },
      values: overlaps,
    },
  ];
  const data: NetcdfVariable = {
    name: netcdfName(info.name, new Set([...frame.map(({ name }) => name), ...across])),
    dimensions: [...(timeline ? ["time"] : []), ...across],
    attributes: {
      long_name: info.longName,
      standard_name: info.standardName,
      units: info.units,
      coordinates,
      _FillValue: Number.NaN,
    },
    values,
  };
  return netcdfChunks(
    { ...(timeline && { time: steps.length }), ...plane, nv: 2 },
    [...frame, data],
    globals(provenance, warnings),
  );
}
