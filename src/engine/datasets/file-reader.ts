import type { Window } from "../../cf/field.ts";
import { TidegateError, withLocation } from "../../errors.ts";
import { mapInOrder } from "../../in-order.ts";
import { displayName } from "../../sources/address.ts";
import { only, type Slice } from "../../sources/array-source.ts";
import { LOCAL_COSTS } from "../../sources/byte-source.ts";
import { currentVersion } from "../../sources/open.ts";
import type { CellCosts, CellReader, Plane, Profiles } from "../reading/cell-reader.ts";
import type { ReadContext } from "../reading/context.ts";
import type { Depth } from "../reading/depth.ts";
import { type Archive, type OpenFile, openFile } from "./open-file.ts";
import { progressions } from "./progressions.ts";
import type { HeldIn, StepPlace } from "./step-place.ts";

interface Lease {
  file: Promise<OpenFile>;
  readers: number;
}

// Reads come file by file, so a few open ones are enough.
const MOST_IDLE_FILES = 8;
const FILES_AT_ONCE = 8;

/** Reads a variable from its files, opening only those that hold the steps asked for. */
export class FileReader implements CellReader {
  readonly #archive: Archive;
  readonly #places: StepPlace[];
  readonly #reading: ReadContext;
  readonly #leases = new Map<HeldIn, Lease>();

  constructor(archive: Archive, reading: ReadContext) {
    this.#archive = archive;
    this.#places = archive.places;
    this.#reading = reading;
  }

  costs(step: number, depth?: Depth): Promise<CellCosts> {
    // A file that fails says so when it is read.
    return this.#using(
      this.#places[step].file,
      async ({ source, planes, profiles }): Promise<CellCosts> => ({
        ...source.costs,
        chunk: planes.field.chunk,
        levels: depth && (await profiles.needed(depth)).count,
      }),
    ).catch(() => LOCAL_COSTS);
  }

  batches(steps: number[], size: number): number[][] {
    const batches: number[][] = [];
    for (const step of steps) {
      const last = batches.at(-1);
      const [first, next] = [this.#places[last?.[0] ?? step], this.#places[step]];
      // A run of steps is cut where chunks are, which is at multiples of the size.
      const isCut = next.index % size === 0 && next.index === this.#places[last?.at(-1) ?? step].index + 1;
      if (last && last.length < size && first.file === next.file && !isCut) last.push(step);
      else batches.push([step]);
    }
    return batches;
  }

  read(steps: number[], window: Window): Promise<(Plane | undefined)[]> {
    return this.#each(steps, async ({ planes }, slice) =>
      planes.planes(slice, only((await planes.field.levels()).order[0]), window),
    );
  }

  async profiles(steps: number[], window: Window, depth: Depth): Promise<(Profiles | undefined)[]> {
    // A depth that the variable cannot give is the question's fault, not the file's.
    const fault = await this.#using(this.#places[steps[0]].file, ({ profiles }) =>
      profiles.needed(depth).then(
        () => undefined,
        (error: unknown) => error,
      ),
    ).catch(() => undefined);
    if (fault instanceof TidegateError && fault.code === "BAD_INPUT")
      throw withLocation(`${this.#archive.definition.id}/${this.#places[0].file.holding.name}`, fault);
    return this.#each(steps, ({ profiles }, slice) => profiles.read(slice, window, depth));
  }

  async versions(steps: number[]): Promise<(string | undefined)[]> {
    const files = [...new Set(steps.map((step) => this.#places[step].file))];
    // A file that fails says so when it is read.
    const current = await mapInOrder(files, FILES_AT_ONCE, ({ location }) =>
      currentVersion(location, this.#reading.access, this.#archive.definition).catch(() => undefined),
    );
    // A version's last word, if it has several, says only when it is to be looked at again.
    for (const [i, { location }] of files.entries())
      if (current[i])
        this.#reading.onFileUsed?.(this.#archive.definition.id, location, current[i].replace(/ \d+$/, ""));
    const versions = new Map(files.map((file, i) => [file, current[i]]));
    return steps.map((step) => {
      const place = this.#places[step];
      const [{ location, holding }, version] = [place.file, versions.get(place.file)];
      if (!version) return undefined;
      if (place.cachedVersion?.ofFile !== version) {
        const ofStep = `${location} ${holding.storedName} ${version} ${holding.steps?.stamps[place.index]}`;
        place.cachedVersion = { ofFile: version, ofStep };
      }
      return place.cachedVersion.ofStep;
    });
  }

  /** Reads steps of one file, in as few slices as may be. */
  async #each<Item>(
    steps: number[],
    read: (open: OpenFile, slice: Slice) => Promise<Item[]>,
  ): Promise<(Item | undefined)[]> {
    const { file } = this.#places[steps[0]];
    try {
      return await this.#using(file, async (open) => {
        this.#reading.onFileUsed?.(this.#archive.definition.id, file.location, open.source.version);
        const positions = steps.map((step) => open.positionOf(this.#places[step].index));
        const items = new Map<number | undefined, Item>();
        await mapInOrder(
          progressions(positions.filter((position) => position !== undefined)),
          open.source.costs.readsAtOnce,
          async (slice) => {
            for (const [i, item] of (await read(open, slice)).entries())
              items.set(slice.start + i * slice.stride, item);
          },
        );
        return positions.map((position) => items.get(position));
      });
    } catch (error) {
      if (!(error instanceof TidegateError)) throw error;
      const cause =
        error.code === "NOT_FOUND"
          ? "it is no longer where it was. Refresh the dataset, or add it again from its new place."
          : error.message;
      const message = `${displayName(file.location)} of ${this.#archive.definition.id}: ${cause}`;
      if (!this.#reading.skipFailed)
        throw new TidegateError(error.code === "FORBIDDEN" ? error.code : "SOURCE_FAILED", message, { cause: error });
      this.#reading.warn({ code: "SOURCE_SKIPPED", message: `Counted as missing: ${message}` });
      return steps.map(() => undefined);
    }
  }

  async #using<Result>(file: HeldIn, use: (open: OpenFile) => Promise<Result>): Promise<Result> {
    const lease = this.#leases.get(file) ?? { file: openFile(file, this.#archive, this.#reading), readers: 0 };
    this.#leases.set(file, lease);
    lease.readers++;
    try {
      return await use(await lease.file);
    } finally {
      lease.readers--;
      await this.#closeIdle(MOST_IDLE_FILES);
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
