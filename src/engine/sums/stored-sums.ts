import { groupBy, range } from "../../arrays.ts";
import { digestOf } from "../../digest.ts";
import { distinctNotices, type Notice } from "../../errors.ts";
import { mapYielding, yieldToEventLoop } from "../../turns.ts";
import type { ReadContext } from "../reading/context.ts";
import { emptySums, FIELDS, MISSING, type Sums } from "../reading/partial-sums.ts";
import type { Reduction, ReductionOptions, StepResult } from "../reading/reduction.ts";
import type { Region } from "../regions/region.ts";
import type { TimelineCache } from "../time/timeline-cache.ts";
import { checkCellCount } from "../variables/cell-variable.ts";
import type { VariableWithCells } from "../variables/variable.ts";
import { type Entry, methodDigest, type Store } from "./store.ts";
import { recallWeights } from "./stored-weights.ts";

/** Where one question's variable has its sums stored. */
export interface SumsStorage {
  store: Store;
  /** Tells the variable, with its depth, weights and mask, from every other that a question could make. */
  recipe: unknown[];
  timelineCache: TimelineCache;
}

// An entry holds one region's sums for a block of steps: for each, its start, its version, and its sums.
const [START, VERSION, SUMS] = [0, 1, 2];
const WIDTH = SUMS + FIELDS;
const BLOCK_STEPS = 128;
// A block of more would not fit in memory.
const MOST_REGIONS = 20_000;
// These concern the moment, and sums that came with them are not kept.
const PASSING = ["SOURCE_SKIPPED", "INDEX_OUTDATED"];

type Block = Entry<Notice[]>;

interface Wanted {
  step: number;
  start: number;
  /** NaN for a source that cannot vouch for its version, which matches nothing. */
  version: number;
}

/** Where each of the rising steps lies in a block; -1 for one that it lacks, or has from another version. */
function placesIn({ numbers }: Entry, wanted: Wanted[]): number[] {
  let at = 0;
  return wanted.map(({ start, version }) => {
    while (at < numbers.length && numbers[at + START] < start) at += WIDTH;
    return numbers[at + START] === start && numbers[at + VERSION] === version ? at : -1;
  });
}

/** The block with one region's fresh sums, in place of any from other versions. */
function merged(block: Block | undefined, fresh: (Wanted & StepResult)[], region: number, notices: Notice[]): Block {
  const old = block?.numbers ?? new Float64Array();
  const numbers = new Float64Array(old.length + fresh.length * WIDTH);
  let [from, to] = [0, 0];
  for (const { start, version, sums } of fresh) {
    while (from < old.length && old[from + START] < start) for (let i = 0; i < WIDTH; i++) numbers[to++] = old[from++];
    if (old[from + START] === start) from += WIDTH;
    numbers[to++] = start;
    numbers[to++] = version;
    for (let i = 0; i < FIELDS; i++) numbers[to++] = sums[region * FIELDS + i];
  }
  numbers.set(old.subarray(from), to);
  const end = to + old.length - from;
  const earlier = end > fresh.length * WIDTH ? (block?.note ?? []) : [];
  return {
    note: distinctNotices([...earlier, ...notices]),
    numbers: end < numbers.length ? numbers.slice(0, end) : numbers,
  };
}

/** Every region's sums at the `i`th of `places`; false where one lacks them. V8 runs it faster outside a generator. */
function copyStep(
  sums: Sums,
  blocks: (Block | undefined)[],
  places: (number[] | undefined)[],
  i: number,
  cellCounts: number[],
): boolean {
  for (let r = 0; r < blocks.length; r++) {
    if (cellCounts[r] === 0) {
      sums[r * FIELDS + MISSING] = 1;
      continue;
    }
    const at = places[r]?.[i] ?? -1;
    if (at < 0) return false;
    const { numbers } = blocks[r] as Block;
    for (let field = 0; field < FIELDS; field++) sums[r * FIELDS + field] = numbers[at + SUMS + field];
  }
  return true;
}

/** A variable over some regions, which reads only the steps that the store lacks. */
class StoredReduction {
  readonly #store: Store;
  readonly #timelineCache: TimelineCache;
  readonly #variable: VariableWithCells;
  readonly #regions: Region[];
  readonly #options: ReductionOptions;
  readonly #keys: string[];

  constructor(
    { store, recipe, timelineCache }: SumsStorage,
    variable: VariableWithCells,
    regions: Region[],
    { weighting }: ReductionOptions,
  ) {
    this.#store = store;
    this.#timelineCache = timelineCache;
    this.#variable = variable;
    this.#regions = regions;
    // What is stored must serve every statistic.
    this.#options = { weighting, needsSpread: true, needsHistograms: false };
    const own = digestOf([methodDigest(), weighting, ...recipe]);
    this.#keys = regions.map(({ shape }) => `sums ${own} ${store.hashes.ofShape(shape)}`);
  }

  async #over(some: number[]): Promise<Reduction> {
    const { cells, info } = this.#variable;
    const regions = some.map((r) => this.#regions[r]);
    await checkCellCount(cells, regions);
    for (const weighting of new Set(["AREA", this.#options.weighting] as const))
      await recallWeights(
        this.#store,
        info.dataset,
        cells,
        regions.map(({ shape }) => shape),
        weighting,
      );
    return this.#variable.over(regions, this.#options);
  }

  async reduction(): Promise<Reduction> {
    const entries = await this.#store.get(this.#keys);
    const lacking = range(entries.length).filter((r) => !entries[r]);
    if (lacking.length > 0) {
      const { coverage = [], cellCounts } = await this.#store.alone(digestOf(this.#keys), () => this.#over(lacking));
      for (const [i, r] of lacking.entries())
        entries[r] = { note: null, numbers: Float64Array.of(coverage[i], cellCounts[i]) };
      await this.#store.put(
        this.#variable.info.dataset,
        new Map(lacking.map((r) => [this.#keys[r], entries[r] as Entry])),
      );
    }
    const [coverage, cellCounts] = [0, 1].map((i) => entries.map((entry) => (entry as Entry).numbers[i]));
    return {
      coverage,
      cellCounts,
      scan: (steps, reading) => this.#scan(cellCounts.some(Boolean) ? steps : [], cellCounts, reading),
    };
  }

  /** Reads what the blocks lack, and gives them with it. A step that turns out to be absent stays lacking. */
  async #completed(
    keys: string[],
    wanted: Wanted[],
    cellCounts: number[],
    reading: ReadContext,
  ): Promise<{ blocks: (Block | undefined)[]; read: number }> {
    const blocks = await this.#store.get<Notice[]>(keys, (block) => !placesIn(block, wanted).includes(-1));
    const none = wanted.map(() => -1);
    const places = await mapYielding(blocks, (block, r) =>
      cellCounts[r] === 0 ? [] : block ? placesIn(block, wanted) : none,
    );
    const lacking = range(keys.length).filter((r) => places[r].includes(-1));
    if (lacking.length === 0) return { blocks, read: 0 };
    const unread = new Map(
      wanted.filter((_, i) => lacking.some((r) => places[r][i] < 0)).map((one) => [one.step, one]),
    );
    const [notices, fresh]: [Notice[], (Wanted & StepResult)[]] = [[], []];
    const warn = (notice: Notice): void => {
      notices.push(notice);
      reading.warn(notice);
    };
    for await (const result of (await this.#over(lacking)).scan([...unread.keys()], { ...reading, warn }))
      fresh.push({ ...(unread.get(result.step) as Wanted), ...result });
    const lasting = distinctNotices(notices);
    for (const [i, r] of lacking.entries()) {
      await yieldToEventLoop();
      blocks[r] = merged(blocks[r], fresh, i, lasting);
    }
    if (!notices.some(({ code }) => PASSING.includes(code)))
      await this.#store.put(this.#variable.info.dataset, new Map(lacking.map((r) => [keys[r], blocks[r] as Block])));
    return { blocks, read: unread.size };
  }

  async #versions(steps: number[], reading: ReadContext): Promise<number[]> {
    const { open, openFactors } = this.#variable;
    const readers = [open(reading), ...(openFactors ? [openFactors(reading)] : [])];
    const [own, other] = await Promise.all(readers.map(async (reader) => reader.versions?.(steps) ?? []));
    return this.#store.hashes.ofVersions(
      steps.map((_, i) => (!other ? own[i] : own[i] && other[i] && `${own[i]} ${other[i]}`)),
    );
  }

  async *#scan(steps: number[], cellCounts: number[], given: ReadContext): AsyncGenerator<StepResult> {
    const reading = { ...given, access: { ...given.access, http: given.access.http.keepingFirstReplies() } };
    const { timeline } = this.#variable;
    const length = timeline ? 2 ** Math.ceil(Math.log2(BLOCK_STEPS * this.#timelineCache.stepLength(timeline))) : 1;
    const versions = await this.#versions(steps, reading);
    if (versions.some(Number.isNaN)) {
      yield* (await this.#over(range(cellCounts.length))).scan(steps, reading);
      return;
    }
    const sums = emptySums(cellCounts.length);
    const all = steps.map((step, i) => ({ step, start: timeline?.steps[step].start ?? 0, version: versions[i] }));
    // Blocks go by time, so that they stay as they are when steps come and go.
    for (const [block, wanted] of groupBy(all, ({ start }) => Math.floor(start / length))) {
      reading.access.signal?.throwIfAborted();
      const keys = this.#keys.map((key) => `${key} ${Math.log2(length)}:${block}`);
      const { blocks, read } = await this.#store.alone(keys.join(), () =>
        this.#completed(keys, wanted, cellCounts, reading),
      );
      for (const notice of distinctNotices(blocks.flatMap((block) => block?.note ?? []))) reading.warn(notice);
      const places = await mapYielding(blocks, (block) => block && placesIn(block, wanted));
      for (let i = 0; i < wanted.length; i++) {
        if (!copyStep(sums, blocks, places, i, cellCounts)) continue;
        if (keys.length > 100) await yieldToEventLoop();
        yield { step: wanted[i].step, sums };
      }
      reading.advance?.(wanted.length - read);
    }
  }
}

/** Lays a variable over regions, using stored sums. Quantiles and classes need the values themselves, so they bypass the store. */
export async function storedOver(
  storage: SumsStorage,
  variable: VariableWithCells,
  regions: Region[],
  options: ReductionOptions,
): Promise<Reduction> {
  if (options.needsHistograms || regions.length > MOST_REGIONS) return variable.over(regions, options);
  await mapYielding(regions, ({ shape }) => storage.store.hashes.ofShape(shape));
  return new StoredReduction(storage, variable, regions, options).reduction();
}
