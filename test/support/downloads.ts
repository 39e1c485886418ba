import { graphql } from "../generated/index.js";
import { boxArea, boxes, weightedMean } from "./shapes.ts";

export const DOWNLOAD_URL = graphql(`
  query DownloadUrl(
    $variables: [ID!]!
    $regions: [RegionSelector!]!
    $time: TimeSelector
    $depth: DepthSelector
    $weighting: Weighting
    $format: Format
    $separator: String
    $shape: TableShape
    $totals: [Totals!]
    $statistics: [Statistic!]
  ) {
    fetch(variables: $variables, regions: $regions, time: $time, depth: $depth, weighting: $weighting) {
      downloadUrl(format: $format, separator: $separator, shape: $shape, totals: $totals, statistics: $statistics)
      table(shape: $shape, statistics: $statistics) { columns rows }
      provenance { software method sources { dataset licence citation variables files { name version } } }
    }
  }
`);

export const SUBSET_URL = graphql(`
  query SubsetUrl($variable: ID!, $bbox: [Float!], $from: String, $to: String, $depth: DepthSelector, $format: Format) {
    subsetUrl(variable: $variable, bbox: $bbox, from: $from, to: $to, depth: $depth, format: $format)
  }
`);

/**
 * These two regions have names that need escaping. Each is one cell of the ramp fixture. The southern cell's value is
 * 100 × step + 1, and the northern cell's is 100 × step + 12.
 */
export const NAMES = ["=1+1", 'Île, "du" Nord'];
export const AREAS = boxes([NAMES[0], 1, 40, 2, 41], [NAMES[1], 2, 41, 3, 42]);
export const SIZES = [boxArea(1, 40, 2, 41), boxArea(2, 41, 3, 42)];
/** Returns the area-weighted mean of a value in the southern region and a value in the northern region. */
export const overBoth = (south, north) =>
  weightedMean([
    [SIZES[0], south],
    [SIZES[1], north],
  ]);

/** Builds a download URL. Parameters that are strings are sent as they are, and all others as JSON. */
export const addressOf = (origin, file, parameters) =>
  `${origin}/download/${file}?${new URLSearchParams(
    Object.entries(parameters).map(([name, value]) => [
      name,
      typeof value === "string" ? value : JSON.stringify(value),
    ]),
  )}`;

/** Returns the HTTP status of a failed response, with the code and message of its first error. */
export const faultOf = async (response) => {
  const [{ message, extensions }] = (await response.json()).errors;
  return { status: response.status, code: extensions?.code, message };
};
