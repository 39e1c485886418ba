import type { Command } from "commander";
import { openDataset } from "../../engine/datasets/dataset.ts";
import { indexDataset } from "../../engine/datasets/indexing.ts";
import { buildRegions, doubtsOf, nameFieldOf } from "../../engine/regions/build-regions.ts";
import { sampleWarnings } from "../../engine/variables/undeclared-fills.ts";
import { hasCells } from "../../engine/variables/variable.ts";
import {
  badInput,
  distinctNotices,
  messageOf,
  type Notice,
  shortList,
  TidegateError,
  withLocation,
} from "../../errors.ts";
import { enclosingBoxOf } from "../../output/geojson.ts";
import { displayName } from "../../sources/address.ts";
import { dataAmong } from "../../sources/file-kinds.ts";
import type { VectorFeature } from "../../sources/vectors/features.ts";
import { inDegrees, namesInFolder, readVectors, VECTOR_FILE } from "../../sources/vectors/read-vectors.ts";
import { running, subcommand } from "../command.ts";
import { boxText, describeEntry, gapLines, layoutLines } from "../describe.ts";
import type { Invocation } from "../invocation.ts";
import { openRegionSet } from "../open-regions.ts";
import { idFor } from "../open-variables.ts";
import type { ReadingFlags } from "../options/reading.ts";
import { definitionOf, withReadingOptions } from "../options/reading.ts";
import { printResult, progress } from "../terminal.ts";

interface InspectFlags extends ReadingFlags {
  regions?: string;
  nameField?: string;
  layer?: string;
}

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
    { id: idFor(sources[0], new Set()), sources, ...definitionOf(flags) },
    { access, regions, onProgress: progress() },
  );
  const { variables, problems } = openDataset(index, set);
  const sampled: Notice[] = [];
  for (const variable of variables.filter(hasCells).slice(0, MOST_SAMPLED))
    sampled.push(...(await sampleWarnings(variable, access)));
  return [
    describeEntry(index.about, { Files: String(index.files.length) }),
    ...layoutLines(variables, (info) => info.name),
    ...gapLines(variables),
    ...doubts([...problems, ...sampled]),
  ];
}

/** The field that `regions add` would name the regions by, or why it would ask. */
function naming(features: VectorFeature[], asked: string | undefined): { field?: string; unclear?: Notice } {
  try {
    return { field: nameFieldOf(features, asked, false) };
  } catch (error) {
    if (asked !== undefined) throw error;
    return { unclear: { code: "NAME_FIELD_NEEDED", message: `regions add would refuse it: ${messageOf(error)}` } };
  }
}

/** Each field with a value of it, to choose the name field by. */
function fieldsText(features: VectorFeature[]): string {
  const examples = new Map<string, string>();
  for (const [field, value] of features.flatMap(({ properties }) => Object.entries(properties)))
    if (!examples.get(field)) examples.set(field, typeof value === "object" ? "" : String(value ?? "").slice(0, 24));
  return shortList(
    Array.from(examples, ([field, value]) => (value ? `${field} (${value})` : field)),
    40,
  );
}

async function inspectRegions({ access }: Invocation, source: string, flags: InspectFlags): Promise<string[]> {
  const layer = await readVectors(source, flags, access);
  const { field, unclear } = naming(layer.features, flags.nameField);
  const { regions, problems } = await buildRegions(inDegrees(layer, flags.crs), { nameField: field, isDrawn: true });
  const names = regions.map(({ name }) => name);
  const facts = {
    Features: String(layer.features.length),
    ...(!unclear && { Regions: `${regions.length}: ${shortList(names, 6)}`, "Named by": field ?? "their numbers" }),
    Fields: fieldsText(layer.features),
    Coordinates: (flags.crs ?? layer.crs ?? "longitude and latitude").replace(/^\w+\["([^"]*)".*/s, "$1"),
    Box: boxText(enclosingBoxOf(regions.flatMap(({ shape }) => shape))),
    Area: `${regions.reduce((sum, { areaKm2 }) => sum + areaKm2, 0).toFixed(1)} km²`,
  };
  const notices = [
    ...doubtsOf(source, layer, flags.crs),
    ...(unclear ? [unclear, ...problems.filter(({ code }) => code !== "UNNAMED_REGION")] : problems),
    ...regions.flatMap(({ warnings }) => warnings),
  ];
  return [describeEntry({}, facts), ...doubts(notices)];
}

async function inspect(invocation: Invocation, sources: string[], flags: InspectFlags): Promise<void> {
  const [source] = sources;
  const asData = (): Promise<string[]> => inspectData(invocation, sources, flags);
  const asRegions = (): Promise<string[]> =>
    inspectRegions(invocation, source, flags).catch((error: unknown) =>
      Promise.reject(withLocation(displayName(source), error)),
    );
  // The name says which to try first, and whose error to show.
  const names = (await namesInFolder(source, invocation.access)) ?? [source];
  const isShapes = (name: string): boolean => VECTOR_FILE.test(name) && !name.endsWith("zarr.json");
  const holdsShapes = names.some(isShapes) && dataAmong(names, (name) => name).length === 0;
  if (holdsShapes && sources.length > 1) throw badInput("Inspect one file of regions at a time.");
  const isLikely = holdsShapes || flags.layer !== undefined || /\bwfs\b/i.test(source);
  const [likely, other] = isLikely ? [asRegions, asData] : [asData, asRegions];
  const lines = await likely().catch((error: unknown) =>
    error instanceof TidegateError && error.code === "BAD_INPUT" && sources.length === 1
      ? other().catch((second: unknown) => Promise.reject(error.reason === "NO_TABLE_IN_ARCHIVE" ? second : error))
      : Promise.reject(error),
  );
  printResult(lines.join("\n"));
}

export function addCommand(program: Command): void {
  const command = subcommand(
    program,
    "inspect <source...>",
    "Show how a source is understood, and what is doubtful, without adding it. It takes anything that add or regions add does.",
    [
      "tidegate inspect sst.nc",
      "tidegate inspect https://example.org/thredds/dodsC/sst.nc.html",
      "tidegate inspect areas.shp",
    ],
  )
    .option("--regions <set|file>", "for a table keyed by region, the regions that its rows describe")
    .option("--name-field <field>", "the property that names a file's regions (default: the obvious one)")
    .option("--layer <name>", "the layer of a GeoPackage, folder, zip archive or WFS");
  withReadingOptions(command).action(running(inspect));
}
