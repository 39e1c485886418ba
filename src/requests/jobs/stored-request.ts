import type { Region, RegionSet } from "../../engine/regions/region.ts";
import { badInput, quote } from "../../errors.ts";
import { observedTableArguments } from "../compare.ts";
import { findRequestKind } from "../kinds.ts";
import type { RequestKind } from "../shared/request.ts";

/** A region set as plain data. */
export interface AttachedRegionSet extends Pick<RegionSet, "id" | "problems"> {
  regions: Pick<Region, "name" | "shape" | "areaKm2" | "warnings">[];
}

/** A request as it is serialised with its job. Every later release must be able to run it. */
export interface StoredRequest {
  kind: string;
  args: object;
  /** The region sets that were read from files, which the worker may not see, by the names that `args` gives them. */
  regionSets?: Map<string, AttachedRegionSet>;
}

export const attachRegionSet = ({ id, problems, regions }: RegionSet): AttachedRegionSet => ({
  id,
  problems,
  regions: regions.map(({ name, shape, areaKm2, warnings }) => ({ name, shape, areaKm2, warnings })),
});

/** A statistic as the command line stored it in format 1. */
type FormatOneMeasure =
  | { kind: "statistic"; statistic: string }
  | { kind: "filling"; name: string }
  | { kind: "total" | "classes" }
  | { kind: "quantile"; p: number }
  | { kind: "above"; threshold: number }
  | { kind: "anomaly"; from: number; to: number };

function statisticText(measure: FormatOneMeasure): string {
  switch (measure.kind) {
    case "statistic":
      return measure.statistic;
    case "filling":
      return measure.name;
    case "quantile":
      return `quantile:${measure.p}`;
    case "above":
      return `above:${measure.threshold}`;
    case "anomaly":
      return `anomaly:${measure.from}:${measure.to}`;
    default:
      return measure.kind;
  }
}

/** Format 1 stored comparisons with options for a table even where there was none, which a new request is refused for. */
function withoutUnusedArguments(kind: string, args: Record<string, unknown>): object {
  if (kind !== "compare" || args.file !== undefined || args.sources !== undefined) return args;
  return Object.fromEntries(Object.entries(args).filter(([name]) => !Object.hasOwn(observedTableArguments, name)));
}

/** Returns the kind and the present form of the arguments of a request that any release has stored. */
export function openStoredRequest(stored: StoredRequest): { kind: RequestKind; args: object } {
  const kind = findRequestKind(stored.kind);
  if (!kind) throw badInput(`This worker cannot run a job of the kind ${quote(stored.kind)}. Upgrade it.`);
  const { measures, ...rest } = stored.args as { measures?: FormatOneMeasure[] };
  const args = measures ? { ...rest, stat: measures.map(statisticText) } : rest;
  return { kind, args: withoutUnusedArguments(kind.name, args) };
}
