import { Coordinates } from "../cf/coordinates.ts";
import { Field } from "../cf/field.ts";
import { type GridDescription, sameGrid } from "../cf/grid.ts";
import type { Packing } from "../cf/packing.ts";
import type { Timeline } from "../cf/timeline.ts";
import { unitsKey } from "../cf/units.ts";
import { badInput, type TidegateError } from "../errors.ts";
import { displayName } from "../sources/address.ts";
import { type ArraySource, textOf } from "../sources/array-source.ts";
import { openArrays } from "../sources/open.ts";
import type { DatasetDefinition } from "./dataset-index.ts";
import type { HeldIn, StepPlace } from "./join-files.ts";
import { matchSteps } from "./step-matching.ts";
import type { Reading } from "./variable.ts";

/** Where a variable's steps lie, and what its files must look like. */
export interface Archive {
  definition: DatasetDefinition;
  grid: GridDescription;
  places: StepPlace[];
  cadence?: Timeline["cadence"];
}

export interface OpenFile {
  source: ArraySource;
  field: Field;
  packing: Packing;
  /** Where an indexed step lies in the file now. Undefined for a predicted one that the file turns out to lack. */
  positionOf: (index: number) => number | undefined;
}

/** For a file that has changed since it was indexed, or was never opened: checks it, and finds its steps anew. */
async function locateSteps(
  field: Field,
  { location, version, holding }: HeldIn,
  { definition, grid, cadence }: Archive,
  reading: Reading,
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

export async function openFile(file: HeldIn, archive: Archive, reading: Reading): Promise<OpenFile> {
  const source = await openArrays(file.location, reading.access, archive.definition);
  try {
    const { storedName } = file.holding;
    const variable = source.header.variables.get(storedName);
    if (!variable)
      throw badInput(`it does not hold ${storedName}. Run: tidegate refresh --thorough ${archive.definition.id}`);
    const field = new Field(new Coordinates(source, archive.definition.crs, reading.access.signal), variable);
    const positionOf =
      source.version === file.version ? (index: number) => index : await locateSteps(field, file, archive, reading);
    return { source, field, packing: field.packing(archive.definition.missingValues), positionOf };
  } catch (error) {
    await source.close();
    throw error;
  }
}
