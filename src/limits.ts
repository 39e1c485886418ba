import { TidegateError } from "./errors.ts";

/** Each lies above real use and below what would exhaust a process. docs/limits.md states them. */
export const LIMITS = {
  periods: 1_000_000,
  /** Regions × variables × periods in one answer. */
  results: 50_000_000,
  /** Cells with weight, summed over the regions of one question. */
  weightedCells: 200_000_000,
  /** Tables and region files are read whole. */
  textFileBytes: 500_000_000,
  headerBytes: 64 * 2 ** 20,
  /** One chunk of an array, unpacked. */
  chunkBytes: 512 * 2 ** 20,
  /** In one region and period, for quantiles, thresholds and classes. */
  distinctValues: 10_000_000,
  classes: 1000,
  /** Of one WFS layer. */
  features: 1_000_000,
  axisLength: 20_000_000,
  /** Regions × steps of one table variable. */
  tableCells: 20_000_000,
  filesPerDataset: 200_000,
  /** Before a pattern has chosen among them. */
  listedFiles: 1_000_000,
  catalogsPerDataset: 50_000,
  searchResults: 50_000,
  /** A catalog, DDS, DAS or page of search results. A reply with values may be only as long as those asked for. */
  replyBytes: 128 * 2 ** 20,
  requestBytes: 64 * 2 ** 20,
  pageSize: 500,
  /** Nodes, elements or cells in one page. */
  cellPageSize: 100_000,
  expressionLength: 1000,
  /** Counting repeats, and those of the derived variables that it names. */
  expressionInputs: 50,
  /** In one sample, match or comparison. */
  points: 10_000_000,
  /** Around a point. */
  radiusKm: 1000,
  /** Cells × steps within one point's radius and window. */
  valuesPerPoint: 2_000_000,
  resampledCells: 500_000,
  /** Regions × periods of one fit, and of one that is no job. */
  filledValues: 500_000,
  filledValuesAtOnce: 40_000,
  predictors: 5,
  templateRows: 500_000,
  /** Of a contributed table, and of its description or script. */
  contributionBytes: 10 * 2 ** 20,
  formBytes: 2 ** 20,
  formText: 2000,
  submissionsPerHour: 20,
  pendingSubmissions: 200,
  /** Cells × steps of one download of raw cells. */
  subsetValues: 100_000_000,
  /** Of the polygons drawn in one selector. */
  vertices: 1_000_000,
  /** Nodes and elements that one request reaches through others. */
  meshLinks: 2_000_000,
  queryTokens: 200_000,
  queryDepth: 20,
  queryFields: 2000,
  aliases: 200,
  urlLength: 60_000,
  unfinishedJobs: 200,
  openRequests: 1000,
  /** These two can be set. */
  requestsPerMinute: 60_000,
  cost: 5_000_000_000,
} as const;

export function enforceLimit(limit: keyof typeof LIMITS, amount: number, what: string, cure: string): void {
  if (amount <= LIMITS[limit]) return;
  const most = LIMITS[limit].toLocaleString("en");
  throw new TidegateError("LIMIT_EXCEEDED", `${what} is above the limit of ${most}. ${cure}`);
}
