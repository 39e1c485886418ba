import { Coordinates } from "../../cf/coordinates.ts";
import { withEarthCurrents } from "../../cf/earth-currents.ts";
import { Field } from "../../cf/field.ts";
import { type GridDescription, sameGrid } from "../../cf/grid.ts";
import type { Timeline } from "../../cf/timeline.ts";
import { badInput, type TidegateError } from "../../errors.ts";
import type { Cells } from "../../geometry/cells.ts";
import type { SourceAccess } from "../../sources/access.ts";
import { displayName } from "../../sources/address.ts";
import { type ArraySource, textOf } from "../../sources/array-source.ts";
import { openArrays } from "../../sources/open.ts";
import { unitsKey } from "../../units/units.ts";
import type { ReadContext } from "../reading/context.ts";
import type { DatasetDefinition } from "./dataset-index.ts";
import { FieldPlanes } from "./field-planes.ts";
import { FieldProfiles } from "./field-profiles.ts";
import { matchSteps } from "./step-matching.ts";
import type { HeldIn, StepPlace } from "./step-place.ts";

/** Where a variable's steps lie, and what its files must look like. */
export interface Archive {
  definition: DatasetDefinition;
  grid: GridDescription;
  cells: Cells;
  places: StepPlace[];
  cadence?: Timeline["cadence"];
}

export interface OpenFile {
  source: ArraySource;
  planes: FieldPlanes;
  profiles: FieldProfiles;
  /** Where an indexed step lies in the file now. Undefined for a predicted one that the file turns out to lack. */
  positionOf: (index: number) => number | undefined;
}

export const coordinatesOf = (
  source: ArraySource,
  { crs }: DatasetDefinition,
  { signal }: SourceAccess,
  lentGrids?: GridDescription[],
): Coordinates => new Coordinates(withEarthCurrents(source, crs, signal), { crs, signal, lentGrids });

/** For a file that has changed since it was indexed, or was never opened: checks it, and finds its steps anew. */
async function locateSteps(
  field: Field,
  { location, version, holding }: HeldIn,
  { definition, grid, cadence }: Archive,
  reading: ReadContext,
): Promise<OpenFile["positionOf"]> {
  const isPredicted = version === undefined;
  const unlike = (what: string): TidegateError =>
    badInput(
      isPredicted
        ? `it was indexed by its name alone, and ${what}. Have every file opened, with: tidegate refresh --thorough ${definition.id}`
        : `it has changed since it was indexed, and ${what}. Run: tidegate refresh ${definition.id}`,
    );
  if (!sameGrid(await field.grid(), grid)) throw unlike("is on another grid");
  if (unitsKey(textOf(field.variable.attributes, "units")) !== unitsKey(holding.units)) throw unlike("has other units");
  if ((await field.surface())?.toPrecision(3) !== holding.level?.toPrecision(3)) throw unlike("is at another level");
  if ((await field.levels()).order.length !== (holding.levelCount ?? 1)) throw unlike("has other levels");
  const steps = await field.steps();
  if (!steps && (!holding.steps || (definition.pattern && holding.steps.stamps.length === 1))) return () => 0;
  if (!steps || !holding.steps || steps.calendar !== holding.steps.calendar) throw unlike("has another kind of time");

  const { positions, hasMore } = matchSteps(holding.steps, steps, cadence);
  if (hasMore && isPredicted) throw unlike("has other steps than its name suggests");
  if (hasMore) {
    reading.warn({
      code: "INDEX_OUTDATED",
      message: `${displayName(location)} has steps that are not indexed yet. Run: tidegate refresh ${definition.id}`,
    });
  }
  return (index) => {
    if (positions[index] === undefined && !isPredicted) throw unlike("no longer holds a step that was asked for");
    if (positions[index] === undefined) {
      reading.warn({
        code: "INDEX_OUTDATED",
        message: `${displayName(location)} has fewer steps than its name suggests. Run: tidegate refresh --thorough ${definition.id}`,
      });
    }
    return positions[index];
  };
}

export async function openFile(file: HeldIn, archive: Archive, reading: ReadContext): Promise<OpenFile> {
  const source = await openArrays(file.location, reading.access, archive.definition);
  try {
    const { storedName } = file.holding;
    const { definition, grid, cells } = archive;
    const coordinates = coordinatesOf(source, definition, reading.access, [grid]);
    const variable = coordinates.source.header.variables.get(storedName);
    if (!variable)
      throw badInput(`it does not hold ${storedName}. Run: tidegate refresh --thorough ${archive.definition.id}`);
    const field = new Field(coordinates, variable);
    const positionOf =
      source.version === file.version ? (index: number) => index : await locateSteps(field, file, archive, reading);
    const planes = new FieldPlanes(field, field.packing(definition.missingValues));
    return { source, planes, profiles: new FieldProfiles(planes, cells, reading), positionOf };
  } catch (error) {
    await source.close();
    throw error;
  }
}
