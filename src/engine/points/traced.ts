import type { RunContext } from "../reading/context.ts";
import { type Provenance, SourceLog } from "../variables/provenance.ts";
import type { Variable } from "../variables/variable.ts";
import type { SampleOptions } from "./sample.ts";

const METHOD =
  "Values at points. Unless set otherwise: those of the cell and the step that hold each point, at the surface.";

/** Gives the result of some work on points its provenance. */
export async function withProvenance<Result>(
  variables: Variable[],
  {
    depth,
    inSpace,
    inTime,
    offset,
    window,
    radiusKm,
    statistic,
    fill,
    removeTide,
    fillFromRows,
  }: SampleOptions & { removeTide?: boolean; fillFromRows?: object },
  run: RunContext,
  work: (run: RunContext) => Promise<Result>,
): Promise<Result & { provenance: Provenance }> {
  const log = new SourceLog();
  const result = await work({ ...run, onFileUsed: log.onFileUsed });
  const options = { depth, inSpace, inTime, offset, window, radiusKm, statistic, fill, fillFromRows, removeTide };
  return { ...result, provenance: log.provenance(variables, METHOD, options) };
}

export type WithProvenance<Result> = Result & { provenance: Provenance };
