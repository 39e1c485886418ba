import { groupBy, range } from "../../arrays.ts";
import { digestOf } from "../../digest.ts";
import { distinctNotices, type Notice } from "../../errors.ts";
import { mapYielding, yieldToEventLoop } from "../../event-loop.ts";
import type { ReadContext } from "../reading/context.ts";
import { emptySums } from "../reading/partial-sums.ts";
import type { Reduction, ReductionOptions, StepResult } from "../reading/reduction.ts";
import type { Region } from "../regions/region.ts";
import type { TimelineCache } from "../time/timeline-cache.ts";
import { checkCellCount } from "../variables/cell-variable.ts";
import type { VariableWithCells } from "../variables/variable.ts";
import {
  type Block,
  copyStepSums,
  findStepOffsets,
  mergeIntoBlock,
  STEPS_PER_BLOCK,
  type VersionedStep,
} from "./blocks.ts";
import { type Entry, methodDigest, type Store } from "./store.ts";
import { loadWeights } from "./stored-weights.ts";

/** The store in which a variable's sums are kept, and what identifies them there. */
export interface SumsStorage {
  store: Store;
  /**
   * Values that distinguish the variable, with its depth, weights and mask, from any other that a question could make.
   */
  keyParts: unknown[];
  timelineCache: TimelineCache;
}

// A block of steps for more regions than this would not fit in memory.
const MAX_STORED_REGIONS = 20_000;
// These warnings describe a temporary state of a source, so sums that were read with one are not stored.
const TRANSIENT_WARNINGS = ["SOURCE_SKIPPED", "INDEX_OUTDATED"];

/** Sums a variable over some regions, reading only the steps whose sums are not in the store. */
class StoredReduction {
  readonly #store: Store;
  readonly #timelineCache: TimelineCache;
  readonly #variable: VariableWithCells;
  readonly #regions: Region[];
  readonly #options: ReductionOptions;
  /** For each region, the key of its coverage and cell count. The keys of its blocks start with this key. */
  readonly #regionKeys: string[];

  constructor(
    { store, keyParts, timelineCache }: SumsStorage,
    variable: VariableWithCells,
    regions: Region[],
    { weighting }: ReductionOptions,
  ) {
    this.#store = store;
    this.#timelineCache = timelineCache;
    this.#variable = variable;
    this.#regions = regions;
    // A later question may ask for other statistics, so the stored sums always include the extremes and the variance.
    this.#options = { weighting, needsSpread: true, needsHistograms: false };
    const variableKey = digestOf([methodDigest(), weighting, ...keyParts]);
    this.#regionKeys = regions.map(({ shape }) => `sums ${variableKey} ${store.hashes.ofShape(shape)}`);
  }

  /**
   * Returns a reduction that reads the source for the regions at these indexes. Only its weights come from the store.
   */
  async #sourceReduction(regionIndexes: number[]): Promise<Reduction> {
    const { cells, info } = this.#variable;
    const regions = regionIndexes.map((r) => this.#regions[r]);
    await checkCellCount(cells, regions);
    for (const weighting of new Set(["AREA", this.#options.weighting] as const))
      await loadWeights(
        this.#store,
        info.dataset,
        cells,
        regions.map(({ shape }) => shape),
        weighting,
      );
    return this.#variable.prepareReduction(regions, this.#options);
  }

  /**
   * Loads each region's coverage and cell count, computing and saving any that are absent, and returns the reduction.
   */
  async prepare(): Promise<Reduction> {
    const entries = await this.#store.get(this.#regionKeys);
    const incompleteRegions = range(entries.length).filter((r) => !entries[r]);
    if (incompleteRegions.length > 0) {
      const { coverage = [], cellCounts } = await this.#store.runExclusively(digestOf(this.#regionKeys), () =>
        this.#sourceReduction(incompleteRegions),
      );
      for (const [i, r] of incompleteRegions.entries())
        entries[r] = { metadata: null, numbers: Float64Array.of(coverage[i], cellCounts[i]) };
      await this.#store.put(
        this.#variable.info.dataset,
        new Map(incompleteRegions.map((r) => [this.#regionKeys[r], entries[r] as Entry])),
      );
    }
    const coverage = entries.map((entry) => (entry as Entry).numbers[0]);
    const cellCounts = entries.map((entry) => (entry as Entry).numbers[1]);
    return {
      coverage,
      cellCounts,
      scan: (steps, reading) => this.#scan(cellCounts.some(Boolean) ? steps : [], cellCounts, reading),
    };
  }

  /**
   * Loads one block for each region, reads from the source the steps that the blocks lack, and saves the blocks that
   * grew. A step that turns out to be absent from the source stays out of the blocks.
   */
  async #loadAndFillBlocks(
    keys: string[],
    blockSteps: VersionedStep[],
    cellCounts: number[],
    reading: ReadContext,
  ): Promise<{ blocks: (Block | undefined)[]; stepsRead: number }> {
    const blocks = await this.#store.get<Notice[]>(keys, (block) => !findStepOffsets(block, blockSteps).includes(-1));
    const allAbsent = blockSteps.map(() => -1);
    const offsets = await mapYielding(blocks, (block, r) => {
      // A region without cells has nothing to read, so it lacks no step.
      if (cellCounts[r] === 0) return [];
      return block ? findStepOffsets(block, blockSteps) : allAbsent;
    });
    const incompleteRegions = range(keys.length).filter((r) => offsets[r].includes(-1));
    if (incompleteRegions.length === 0) return { blocks, stepsRead: 0 };
    const stepsToRead = new Map(
      blockSteps
        .filter((_, i) => incompleteRegions.some((r) => offsets[r][i] < 0))
        .map((versioned) => [versioned.step, versioned]),
    );
    const notices: Notice[] = [];
    const results: (VersionedStep & StepResult)[] = [];
    const warn = (notice: Notice): void => {
      notices.push(notice);
      reading.warn(notice);
    };
    const reduction = await this.#sourceReduction(incompleteRegions);
    for await (const result of reduction.scan([...stepsToRead.keys()], { ...reading, warn }))
      results.push({ ...(stepsToRead.get(result.step) as VersionedStep), ...result });
    const warnings = distinctNotices(notices);
    for (const [i, r] of incompleteRegions.entries()) {
      await yieldToEventLoop();
      blocks[r] = mergeIntoBlock(blocks[r], results, i, warnings);
    }
    if (!notices.some(({ code }) => TRANSIENT_WARNINGS.includes(code)))
      await this.#store.put(
        this.#variable.info.dataset,
        new Map(incompleteRegions.map((r) => [keys[r], blocks[r] as Block])),
      );
    return { blocks, stepsRead: stepsToRead.size };
  }

  /** Returns a hash of each step's version, which covers its weight factors too, or NaN if a version is unknown. */
  async #versionHashes(steps: number[], reading: ReadContext): Promise<number[]> {
    const { open, openFactors } = this.#variable;
    const readers = [open(reading), ...(openFactors ? [openFactors(reading)] : [])];
    const [valueVersions, factorVersions] = await Promise.all(
      readers.map(async (reader) => reader.versions?.(steps) ?? []),
    );
    return this.#store.hashes.ofVersions(
      steps.map((_, i) => {
        if (!factorVersions) return valueVersions[i];
        return valueVersions[i] && factorVersions[i] && `${valueVersions[i]} ${factorVersions[i]}`;
      }),
    );
  }

  async *#scan(steps: number[], cellCounts: number[], context: ReadContext): AsyncGenerator<StepResult> {
    const reading = { ...context, access: { ...context.access, http: context.access.http.withFirstReplyCache() } };
    const { timeline } = this.#variable;
    // The duration is rounded up to a power of two, so that a small change in the typical step leaves it unchanged.
    const blockDuration = timeline
      ? 2 ** Math.ceil(Math.log2(STEPS_PER_BLOCK * this.#timelineCache.stepLength(timeline)))
      : 1;
    const versions = await this.#versionHashes(steps, reading);
    // Without a version there is no way to tell whether stored sums are stale, so they are not used.
    if (versions.some(Number.isNaN)) {
      yield* (await this.#sourceReduction(range(cellCounts.length))).scan(steps, reading);
      return;
    }
    const sums = emptySums(cellCounts.length);
    const versionedSteps = steps.map((step, i) => ({
      step,
      start: timeline?.steps[step].start ?? 0,
      version: versions[i],
    }));
    // Steps are assigned to blocks by time and not by index, so that adding or removing a step does not move the
    // others.
    for (const [blockNumber, blockSteps] of groupBy(versionedSteps, ({ start }) => Math.floor(start / blockDuration))) {
      reading.access.signal?.throwIfAborted();
      const keys = this.#regionKeys.map((key) => `${key} ${Math.log2(blockDuration)}:${blockNumber}`);
      const { blocks, stepsRead } = await this.#store.runExclusively(keys.join(), () =>
        this.#loadAndFillBlocks(keys, blockSteps, cellCounts, reading),
      );
      for (const notice of distinctNotices(blocks.flatMap((block) => block?.metadata ?? []))) reading.warn(notice);
      const offsets = await mapYielding(blocks, (block) => block && findStepOffsets(block, blockSteps));
      for (let i = 0; i < blockSteps.length; i++) {
        if (!copyStepSums(sums, blocks, offsets, i, cellCounts)) continue;
        if (keys.length > 100) await yieldToEventLoop();
        yield { step: blockSteps[i].step, sums };
      }
      // The steps that were read from the source have already been reported.
      reading.advance?.(blockSteps.length - stepsRead);
    }
  }
}

/**
 * Prepares to sum a variable over regions, taking sums from the store where it has them and saving the rest. Quantiles
 * and classes need the values themselves, so they bypass the store.
 */
export async function reduceWithStore(
  storage: SumsStorage,
  variable: VariableWithCells,
  regions: Region[],
  options: ReductionOptions,
): Promise<Reduction> {
  if (options.needsHistograms || regions.length > MAX_STORED_REGIONS)
    return variable.prepareReduction(regions, options);
  // Hashing the shapes here, with pauses, keeps the constructor from blocking the event loop.
  await mapYielding(regions, ({ shape }) => storage.store.hashes.ofShape(shape));
  return new StoredReduction(storage, variable, regions, options).prepare();
}
