import { range } from "../arrays.ts";
import { Coordinates } from "../cf/coordinates.ts";
import { Field, type Window } from "../cf/field.ts";
import { type GridDescription, sameGrid } from "../cf/grid.ts";
import { type Packing, unpack } from "../cf/packing.ts";
import { unitsKey } from "../cf/units.ts";
import { badInput, TidegateError } from "../errors.ts";
import { mapInOrder } from "../in-order.ts";
import { type ArraySource, type ReadCosts, textOf } from "../sources/array-source.ts";
import { LOCAL_COSTS } from "../sources/byte-source.ts";
import { displayName, openArrays } from "../sources/open.ts";
import type { CellReader, Plane } from "./cell-variable.ts";
import type { DatasetDefinition } from "./dataset-index.ts";
import type { HeldIn, StepPlace } from "./join-files.ts";
import { progressions } from "./progressions.ts";
import type { Reading } from "./variable.ts";
import { cellsIn } from "./windows.ts";

interface OpenFile {
  source: ArraySource;
  field: Field;
  packing: Packing;
  /** Where each indexed step lies in the file now. */
  positionOf: (index: number) => number;
}

interface Lease {
  file: Promise<OpenFile>;
  readers: number;
}

// Reads come file by file, so a few open ones are enough.
const MOST_IDLE_FILES = 8;

/** Reads a variable from its files, opening only those that hold the steps asked for. */
export class FileReader implements CellReader {
  readonly #definition: DatasetDefinition;
  readonly #grid: GridDescription;
  readonly #places: StepPlace[];
  readonly #reading: Reading;
  readonly #leases = new Map<HeldIn, Lease>();

  constructor(definition: DatasetDefinition, grid: GridDescription, places: StepPlace[], reading: Reading) {
    this.#definition = definition;
    this.#grid = grid;
    this.#places = places;
    this.#reading = reading;
  }

  costs(step: number): Promise<ReadCosts> {
    // A file that fails says so when it is read.
    return this.#using(this.#places[step].file, async ({ source }) => source.costs).catch(() => LOCAL_COSTS);
  }

  batches(steps: number[], size: number): number[][] {
    const batches: number[][] = [];
    for (const step of steps) {
      const last = batches.at(-1);
      if (last && last.length < size && this.#places[last[0]].file === this.#places[step].file) last.push(step);
      else batches.push([step]);
    }
    return batches;
  }

  async read(steps: number[], window: Window): Promise<(Plane | undefined)[]> {
    const { file } = this.#places[steps[0]];
    try {
      return await this.#using(file, (open) => this.#planes(open, steps, window));
    } catch (error) {
      if (!(error instanceof TidegateError)) throw error;
      const message = `${displayName(file.location)} of ${this.#definition.id}: ${error.message}`;
      if (!this.#reading.skipFailed)
        throw new TidegateError(error.code === "FORBIDDEN" ? error.code : "SOURCE_FAILED", message, { cause: error });
      this.#reading.warn({ code: "SOURCE_SKIPPED", message: `Counted as missing: ${message}` });
      return steps.map(() => undefined);
    }
  }

  async #planes(
    { source, field, packing, positionOf }: OpenFile,
    steps: number[],
    window: Window,
  ): Promise<(Plane | undefined)[]> {
    const positions = steps.map((step) => positionOf(this.#places[step].index));
    const planes = new Map<number, Plane>();
    const size = cellsIn(window);
    await mapInOrder(progressions(positions), source.costs.readsAtOnce, async (slice) => {
      const stored = await field.read(slice, window, this.#reading.access.signal);
      for (const i of range(slice.count)) {
        planes.set(slice.start + i * slice.stride, (into) =>
          unpack(stored.subarray(i * size, (i + 1) * size), packing, into),
        );
      }
    });
    return positions.map((position) => planes.get(position));
  }

  async #using<Result>(file: HeldIn, use: (open: OpenFile) => Promise<Result>): Promise<Result> {
    const lease = this.#leases.get(file) ?? { file: this.#open(file), readers: 0 };
    this.#leases.set(file, lease);
    lease.readers++;
    try {
      return await use(await lease.file);
    } finally {
      lease.readers--;
      await this.#closeIdle(MOST_IDLE_FILES);
    }
  }

  async #open({ location, version, holding }: HeldIn): Promise<OpenFile> {
    const { access } = this.#reading;
    const source = await openArrays(location, access);
    try {
      const changed = (what: string): TidegateError =>
        badInput(`it has changed since it was added, and ${what}. Add the dataset again.`);
      const variable = source.header.variables.get(holding.storedName);
      if (!variable) throw changed(`no longer holds ${holding.storedName}`);
      const field = new Field(new Coordinates(source, access.signal), variable);
      const open = { source, field, packing: field.packing(this.#definition.missingValues) };
      if (source.version === version) return { ...open, positionOf: (index) => index };

      if (!sameGrid(await field.grid(), this.#grid)) throw changed("is on another grid");
      if (unitsKey(textOf(variable.attributes, "units")) !== unitsKey(holding.units)) throw changed("has other units");
      const [now, then] = [(await field.steps())?.stamps ?? [0], holding.steps?.stamps ?? [0]];
      const positions = new Map(now.map((stamp, position) => [stamp, position]));
      const known = new Set(then);
      if (now.some((stamp) => !known.has(stamp))) {
        this.#reading.warn({
          code: "INDEX_OUTDATED",
          message: `${displayName(location)} has steps that ${this.#definition.id} does not know yet. Add the dataset again.`,
        });
      }
      const positionOf = (index: number): number => {
        const position = positions.get(then[index]);
        if (position === undefined) throw changed("no longer holds a step that was asked for");
        return position;
      };
      return { ...open, positionOf };
    } catch (error) {
      await source.close();
      throw error;
    }
  }

  async #closeIdle(keep: number): Promise<void> {
    const idle = [...this.#leases].filter(([, { readers }]) => readers === 0);
    const closing = idle.slice(0, Math.max(0, idle.length - keep));
    for (const [file] of closing) this.#leases.delete(file);
    await Promise.allSettled(closing.map(async ([, lease]) => (await lease.file).source.close()));
  }

  close(): Promise<void> {
    return this.#closeIdle(0);
  }
}
