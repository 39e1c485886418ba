import { buildRegions } from "../engine/build-regions.ts";
import { CellVariable } from "../engine/cell-variable.ts";
import { openDataset } from "../engine/dataset.ts";
import { sampleWarnings } from "../engine/fill-watch.ts";
import { indexDataset } from "../engine/indexing.ts";
import { distinctNotices, listed, located, type Notice, TidegateError } from "../errors.ts";
import { enclosingBoxOf } from "../output/geojson.ts";
import { displayName } from "../sources/address.ts";
import { inDegrees, readVectors } from "../sources/vectors/read-vectors.ts";
import { boxText, describeEntry, gapLines, layoutLines } from "./describe.ts";
import type { InspectFlags } from "./inspect.ts";
import type { Invocation } from "./invocation.ts";
import { openRegionSet } from "./region-sources.ts";
import { readingOf } from "./source-options.ts";
import { progress, say } from "./terminal.ts";
import { idFor } from "./variables.ts";

const MOST_SAMPLED = 20;

const doubts = (notices: Notice[]): string[] =>
  notices.length === 0
    ? ["Nothing is doubtful."]
    : distinctNotices(notices).map(({ code, message }) => `Doubtful (${code}): ${message}`);

async function inspectData(invocation: Invocation, sources: string[], flags: InspectFlags): Promise<string[]> {
  const { access } = invocation;
  const set = flags.regions === undefined ? undefined : await openRegionSet(invocation, flags.regions, flags);
  const regions = set && { id: set.id, names: set.regions.map(({ name }) => name) };
  const index = await indexDataset(
    { id: idFor(sources[0], new Set()), sources, ...readingOf(flags) },
    { access, regions, onProgress: progress() },
  );
  const { variables, problems } = openDataset(index, set);
  const sampled: Notice[] = [];
  for (const variable of variables.filter((variable) => variable instanceof CellVariable).slice(0, MOST_SAMPLED))
    sampled.push(...(await sampleWarnings(variable, access)));
  return [
    describeEntry(index.about, { Files: String(index.files.length) }),
    ...layoutLines(variables, (info) => info.name),
    ...gapLines(variables),
    ...doubts([...problems, ...sampled]),
  ];
}

async function inspectRegions({ access }: Invocation, source: string, flags: InspectFlags): Promise<string[]> {
  const layer = await readVectors(source, flags, access);
  const { regions, problems } = await buildRegions(inDegrees(layer, flags.crs), {
    nameField: flags.nameField,
    isDrawn: true,
  });
  const facts = {
    Regions: `${regions.length}, from ${layer.features.length} features: ${listed(
      regions.map(({ name }) => name),
      6,
    )}`,
    Fields: listed([...new Set(layer.features.flatMap(({ properties }) => Object.keys(properties)))], 40),
    Coordinates: (flags.crs ?? layer.crs ?? "longitude and latitude").replace(/^\w+\["([^"]*)".*/s, "$1"),
    Box: boxText(enclosingBoxOf(regions.flatMap(({ shape }) => shape))),
    Area: `${regions.reduce((sum, { areaKm2 }) => sum + areaKm2, 0).toFixed(1)} km²`,
  };
  return [describeEntry({}, facts), ...doubts([...problems, ...regions.flatMap(({ warnings }) => warnings)])];
}

export async function runInspect(invocation: Invocation, sources: string[], flags: InspectFlags): Promise<void> {
  const [source] = sources;
  const asData = (): Promise<string[]> => inspectData(invocation, sources, flags);
  const asRegions = (): Promise<string[]> =>
    inspectRegions(invocation, source, flags).catch((error: unknown) =>
      Promise.reject(located(displayName(source), error)),
    );
  // The name says which to try first, and whose error to show.
  const [likely, other] = /\.(shp|gpkg|(geo)?json|wkt)$|\bwfs\b/i.test(source)
    ? [asRegions, asData]
    : [asData, asRegions];
  const lines = await likely().catch((error: unknown) =>
    error instanceof TidegateError && error.code === "BAD_INPUT"
      ? other().catch(() => Promise.reject(error))
      : Promise.reject(error),
  );
  say(lines.join("\n"));
}
