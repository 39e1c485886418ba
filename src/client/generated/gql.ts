/* eslint-disable */
import * as types from './graphql.js';



/**
 * Map of all GraphQL operations in the project.
 *
 * This map has several performance disadvantages:
 * 1. It is not tree-shakeable, so it will include all operations in the project.
 * 2. It is not minifiable, so the string of a GraphQL query will be multiple times inside the bundle.
 * 3. It does not support dead code elimination, so it will add unused operations.
 *
 * Therefore it is highly recommended to use the babel or swc plugin for production.
 * Learn more about it here: https://the-guild.dev/graphql/codegen/plugins/presets/preset-client#reducing-bundle-size
 */
type Documents = {
    "query Fetch($variables: [ID!]!, $regions: [RegionSelector!]!, $time: TimeSelector, $depth: DepthSelector, $maxMissingFraction: Float) {\n  fetch(\n    variables: $variables\n    regions: $regions\n    time: $time\n    depth: $depth\n    maxMissingFraction: $maxMissingFraction\n  ) {\n    periods {\n      label\n      start\n      end\n    }\n    series {\n      region {\n        name\n        areaKm2\n      }\n      variable {\n        id\n        units\n      }\n      mean\n      missingFraction\n    }\n    warnings {\n      code\n      message\n    }\n  }\n}\n\nquery Sample($variables: [ID!]!, $points: [PointInput!]!, $depth: DepthSelector, $inSpace: Interpolation, $inTime: Interpolation, $fill: FillInput) {\n  sample(\n    variables: $variables\n    points: $points\n    depth: $depth\n    inSpace: $inSpace\n    inTime: $inTime\n    fill: $fill\n  ) {\n    columns {\n      variable {\n        id\n        units\n      }\n      values\n      status\n    }\n    warnings {\n      code\n      message\n    }\n  }\n}\n\nquery Datasets($search: String, $bbox: [Float!], $from: String, $to: String, $first: Int, $after: String) {\n  datasets(\n    search: $search\n    bbox: $bbox\n    from: $from\n    to: $to\n    first: $first\n    after: $after\n  ) {\n    nodes {\n      id\n      title\n      description\n      author\n      licence\n      citation\n      bbox\n      start\n      end\n      variables {\n        id\n        name\n        units\n        longName\n        levelCount\n        problem\n      }\n    }\n    pageInfo {\n      hasNextPage\n      endCursor\n    }\n  }\n}\n\nquery Regions($select: [RegionSelector!]!) {\n  regions(select: $select) {\n    name\n    areaKm2\n    geometry\n  }\n}": typeof types.FetchDocument,
};
const documents: Documents = {
    "query Fetch($variables: [ID!]!, $regions: [RegionSelector!]!, $time: TimeSelector, $depth: DepthSelector, $maxMissingFraction: Float) {\n  fetch(\n    variables: $variables\n    regions: $regions\n    time: $time\n    depth: $depth\n    maxMissingFraction: $maxMissingFraction\n  ) {\n    periods {\n      label\n      start\n      end\n    }\n    series {\n      region {\n        name\n        areaKm2\n      }\n      variable {\n        id\n        units\n      }\n      mean\n      missingFraction\n    }\n    warnings {\n      code\n      message\n    }\n  }\n}\n\nquery Sample($variables: [ID!]!, $points: [PointInput!]!, $depth: DepthSelector, $inSpace: Interpolation, $inTime: Interpolation, $fill: FillInput) {\n  sample(\n    variables: $variables\n    points: $points\n    depth: $depth\n    inSpace: $inSpace\n    inTime: $inTime\n    fill: $fill\n  ) {\n    columns {\n      variable {\n        id\n        units\n      }\n      values\n      status\n    }\n    warnings {\n      code\n      message\n    }\n  }\n}\n\nquery Datasets($search: String, $bbox: [Float!], $from: String, $to: String, $first: Int, $after: String) {\n  datasets(\n    search: $search\n    bbox: $bbox\n    from: $from\n    to: $to\n    first: $first\n    after: $after\n  ) {\n    nodes {\n      id\n      title\n      description\n      author\n      licence\n      citation\n      bbox\n      start\n      end\n      variables {\n        id\n        name\n        units\n        longName\n        levelCount\n        problem\n      }\n    }\n    pageInfo {\n      hasNextPage\n      endCursor\n    }\n  }\n}\n\nquery Regions($select: [RegionSelector!]!) {\n  regions(select: $select) {\n    name\n    areaKm2\n    geometry\n  }\n}": types.FetchDocument,
};

/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "query Fetch($variables: [ID!]!, $regions: [RegionSelector!]!, $time: TimeSelector, $depth: DepthSelector, $maxMissingFraction: Float) {\n  fetch(\n    variables: $variables\n    regions: $regions\n    time: $time\n    depth: $depth\n    maxMissingFraction: $maxMissingFraction\n  ) {\n    periods {\n      label\n      start\n      end\n    }\n    series {\n      region {\n        name\n        areaKm2\n      }\n      variable {\n        id\n        units\n      }\n      mean\n      missingFraction\n    }\n    warnings {\n      code\n      message\n    }\n  }\n}\n\nquery Sample($variables: [ID!]!, $points: [PointInput!]!, $depth: DepthSelector, $inSpace: Interpolation, $inTime: Interpolation, $fill: FillInput) {\n  sample(\n    variables: $variables\n    points: $points\n    depth: $depth\n    inSpace: $inSpace\n    inTime: $inTime\n    fill: $fill\n  ) {\n    columns {\n      variable {\n        id\n        units\n      }\n      values\n      status\n    }\n    warnings {\n      code\n      message\n    }\n  }\n}\n\nquery Datasets($search: String, $bbox: [Float!], $from: String, $to: String, $first: Int, $after: String) {\n  datasets(\n    search: $search\n    bbox: $bbox\n    from: $from\n    to: $to\n    first: $first\n    after: $after\n  ) {\n    nodes {\n      id\n      title\n      description\n      author\n      licence\n      citation\n      bbox\n      start\n      end\n      variables {\n        id\n        name\n        units\n        longName\n        levelCount\n        problem\n      }\n    }\n    pageInfo {\n      hasNextPage\n      endCursor\n    }\n  }\n}\n\nquery Regions($select: [RegionSelector!]!) {\n  regions(select: $select) {\n    name\n    areaKm2\n    geometry\n  }\n}"): typeof import('./graphql.js').FetchDocument;


export function graphql(source: string) {
  return (documents as any)[source] ?? {};
}
