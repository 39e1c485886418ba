/* eslint-disable */
/** Internal type. DO NOT USE DIRECTLY. */
type Exact<T extends { [key: string]: unknown }> = { [K in keyof T]: T[K] };
/** Internal type. DO NOT USE DIRECTLY. */
export type Incremental<T> = T | { [P in keyof T]?: P extends ' $fragmentName' | '__typename' ? T[P] : never };
import type { DocumentTypeDecoration } from '@graphql-typed-document-node/core';
/** The years that anomalies are taken from. Both count. */
export type Baseline = {
  /** The first. */
  from: number;
  /** The last. */
  to: number;
};

/** A range of depths, in metres below the surface. */
export type DepthRange = {
  /** The shallow end. */
  from: number;
  /** Left out: MEAN. */
  reduce?: DepthReduction | null | undefined;
  /** The deep end. */
  to: number;
};

/** How a range of depths becomes one value. */
export type DepthReduction =
  /** The plain mean of the levels inside the range. */
  | 'LEVEL_MEAN'
  /** The greatest value. */
  | 'MAX'
  /** The mean of the profile, which is linear between levels. */
  | 'MEAN'
  /** The least value. */
  | 'MIN';

/** One of its fields. Left out: the surface. */
export type DepthSelector = {
  /** Metres below the surface. */
  at?: number | null | undefined;
  /** Each cell's deepest value. */
  bottom?: boolean | null | undefined;
  /** Counted from 1 at the surface. A fraction lies between two layers. */
  layer?: number | null | undefined;
  /** A range of depths. */
  range?: DepthRange | null | undefined;
};

/** One of its fields, for points whose own cell has no value or that lie outside the domain. */
export type FillInput = {
  /** The plain mean of all such cells. */
  meanWithinKm?: number | null | undefined;
  /** The nearest cell that has a value, if its centre is within this distance. */
  nearestWithinKm?: number | null | undefined;
};

/** How a point's value is found among cells or time steps. */
export type Interpolation =
  /** Bilinear on grids, barycentric among a mesh's nodes, and linear between the centres of steps. */
  | 'LINEAR'
  /** The cell or step that holds the point. Among instantaneous steps, the nearest one. */
  | 'NEAREST';

/** Keeps the cells where a variable lies strictly between two limits. Without either, it keeps those where it is not 0. */
export type MaskInput = {
  /** The lower limit. */
  above?: number | null | undefined;
  /** The upper limit. */
  below?: number | null | undefined;
  /** dataset/variable. It may be on other cells, and have other steps or none. */
  variable: string | number;
};

/** A place, and perhaps a time and a depth. */
export type PointInput = {
  /** Metres below the surface. */
  depth?: number | null | undefined;
  /** Degrees north. */
  lat: number;
  /** Degrees east. */
  lon: number;
  /** An instant, in UTC unless it has a zone. A date is its midnight. A variable of one step, or none, needs no time. */
  time?: string | null | undefined;
};

/** One of set, geometry and bbox. */
export type RegionSelector = {
  /** West, south, east, north. West above east crosses the antimeridian. */
  bbox?: Array<number> | null | undefined;
  /** Drawn polygons. Each feature is a region; features that share a name are one. */
  geometry?: unknown;
  /** The region's name in the answer. Where there are several, it goes before each name. */
  label?: string | null | undefined;
  /** Left out: every region of the set. A+B is the union of A and B. */
  names?: Array<string> | null | undefined;
  /** A region set of the catalog. */
  set?: string | number | null | undefined;
  /** Merges what is selected into one region, which counts any overlap once. */
  union?: boolean | null | undefined;
};

/** The statistic that is taken over a radius or a stretch of time. */
export type SampleStatistic =
  /** The greatest value. */
  | 'MAX'
  /** The mean, weighted by area and time. */
  | 'MEAN'
  /** The least value. */
  | 'MIN'
  /** The standard deviation, weighted by area and time. */
  | 'STD_DEV';

/** Where a point's value came from, or why it has none. */
export type SampleStatus =
  /** It has a value from the cells around it. */
  | 'FILLED'
  /** It lies on land, under cloud, below the sea floor, or in a gap between steps. */
  | 'NO_DATA'
  /** It has a value. */
  | 'OK'
  /** No cell holds it. */
  | 'OUTSIDE_DOMAIN'
  /** It lies before the first step or after the last. */
  | 'OUTSIDE_TIME';

/** A statistic that takes no parameters. */
export type Statistic =
  /** The mean times the region's whole area in km². What is missing is taken to be like the rest. */
  | 'AREA_TOTAL'
  /** The number of cells that carry weight in the region, with or without a value. For stations, the number of positions in the region. */
  | 'CELL_COUNT'
  /** For a categorical variable, the share of each class that is present, by rising value. */
  | 'CLASSES'
  /** The number of values used: one for each cell and step that has a value. */
  | 'COUNT'
  /** The share of the region's area that the variable's cells cover. Null for stations. */
  | 'COVERAGE'
  /** The mean, with a model's estimate wherever the mean is null. It stays null before the first value of the request and after the last. */
  | 'FILLED'
  /** The standard error of each estimate that fills a gap. Null where the mean was measured. */
  | 'FILLED_STD_ERROR'
  /** The greatest value. */
  | 'MAX'
  /** The weighted mean Σwx / Σw, where w is a cell's area inside the region × its time inside the period. Null where nothing has a value. */
  | 'MEAN'
  /** The weighted median, which is the quantile 0.5. */
  | 'MEDIAN'
  /** The least value. */
  | 'MIN'
  /** The share of the region and period that has no value: clouds, land, area beyond the grid and absent steps. Null only for stations, which have no area. */
  | 'MISSING_FRACTION'
  /** The weighted standard deviation, which is the square root of the variance. */
  | 'STD_DEV'
  /** The sum over time of each step's mean, as for rain. A rate such as mm/day is multiplied by the step's length. Absent steps add nothing. */
  | 'TOTAL'
  /** The weighted variance Σw(x − mean)² / Σw. */
  | 'VARIANCE'
  /** Whether the filled mean is the model's estimate. In a table it is 1 or 0. */
  | 'WAS_FILLED'
  /** The sum Σwx, with w in km² × the share of the period. What is missing adds nothing. With CELL_CENTER weighting, each cell weighs 1 in place of its area. */
  | 'WEIGHTED_SUM';

/** How a table lays out several variables. */
export type TableShape =
  /** Each variable has its own rows. */
  | 'LONG'
  /** Each variable has its own columns. */
  | 'WIDE';

/** A period of the caller's own. Both ends count whole. */
export type TimeBin = {
  /** A year, month, day or instant. */
  from: string;
  /** The period's label. */
  label: string;
  /** A year, month, day or instant. */
  to: string;
};

/** Which periods to give. Times are UTC, in the variable's own calendar. */
export type TimeSelector = {
  /** Periods of the caller's own, in place of step. */
  bins?: Array<TimeBin> | null | undefined;
  /** A year, month, day or instant. Left out: the data's start. */
  from?: string | null | undefined;
  /** Keeps only these months of each period: YEAR with 1, 2, 3 is the January-to-March mean. */
  months?: Array<number> | null | undefined;
  /** Left out: NATIVE. */
  step?: TimeStep | null | undefined;
  /** Counts whole: to 2015 runs through December. Left out: the data's end. */
  to?: string | null | undefined;
  /** Keeps only these calendar years of each period. */
  years?: Array<number> | null | undefined;
};

/** The length of a period. */
export type TimeStep =
  /** One period, labelled all. */
  | 'ALL'
  /** Labelled 2010-01-15. */
  | 'DAY'
  /** Labelled 2010-01-15T06:00:00Z. */
  | 'HOUR'
  /** Labelled 2010-01. */
  | 'MONTH'
  /** The finest step among the variables. */
  | 'NATIVE'
  /** DJF, MAM, JJA and SON. A winter has the year of its January: 2010-DJF. */
  | 'SEASON'
  /** ISO weeks, from Monday. Labelled 2010-W03. */
  | 'WEEK'
  /** Labelled 2010. */
  | 'YEAR';

/** A stretch around each point's time. The 7 days before are -7d to 0d. */
export type TimeWindow = {
  /** A number and one of s, m, h, d and w. Included. */
  from: string;
  /** Likewise, but excluded. */
  to: string;
};

/** Extra rows that give the same statistics over all regions or the whole time. */
export type Totals =
  /** Rows for the region "all", which is the union of the regions. */
  | 'PER_PERIOD'
  /** Rows for the period "all", which is the whole time asked for. */
  | 'PER_REGION';

/** How much a cell weighs in a region. */
export type Weighting =
  /** A cell weighs as much as its area inside the region. */
  | 'AREA'
  /** Every cell whose centre is inside the region counts once. */
  | 'CELL_CENTER';

export type FetchQueryVariables = Exact<{
  variables: Array<string | number> | string | number;
  regions: Array<RegionSelector> | RegionSelector;
  time?: TimeSelector | null | undefined;
  depth?: DepthSelector | null | undefined;
  weighting?: Weighting | null | undefined;
  weightBy?: string | number | null | undefined;
  maskBy?: MaskInput | null | undefined;
  predictors?: Array<string | number> | string | number | null | undefined;
  maxMissingFraction?: number | null | undefined;
  skipFailedSources?: boolean | null | undefined;
  statistics?: Array<Statistic> | Statistic | null | undefined;
  stat?: Array<string> | string | null | undefined;
  quantiles?: Array<number> | number | null | undefined;
  thresholds?: Array<number> | number | null | undefined;
  baseline?: Baseline | null | undefined;
  fill?: boolean | null | undefined;
  shape?: TableShape | null | undefined;
  totals?: Array<Totals> | Totals | null | undefined;
  withColumns: boolean;
  withTable: boolean;
}>;


export type FetchQuery = { fetch: { periods: Array<{ label: string, start: string | null, end: string | null }>, series: Array<{ mean: Array<number | null>, missingFraction: Array<number | null>, region: { name: string, areaKm2: number }, variable: { id: string, units: string | null }, columns?: Array<{ name: string, values: Array<number | null> }> }>, table?: { columns: Array<string>, rows: Array<Array<string | number | null>> }, warnings: Array<{ code: string, message: string }> } };

export type SampleQueryVariables = Exact<{
  variables: Array<string | number> | string | number;
  points: Array<PointInput> | PointInput;
  depth?: DepthSelector | null | undefined;
  inSpace?: Interpolation | null | undefined;
  fill?: FillInput | null | undefined;
  radiusKm?: number | null | undefined;
  statistic?: SampleStatistic | null | undefined;
  skipFailedSources?: boolean | null | undefined;
  inTime?: Interpolation | null | undefined;
  offset?: string | null | undefined;
  window?: TimeWindow | null | undefined;
  details?: boolean | null | undefined;
}>;


export type SampleQuery = { sample: { columns: Array<{ values: Array<number | null>, status: Array<SampleStatus>, variable: { id: string, units: string | null } } & { cells?: Array<number | null>, cellLons?: Array<number | null>, cellLats?: Array<number | null>, distancesKm?: Array<number | null>, times?: Array<string | null>, missingFractions?: Array<number | null> }>, warnings: Array<{ code: string, message: string }> } };

export type DatasetsQueryVariables = Exact<{
  search?: string | null | undefined;
  bbox?: Array<number> | number | null | undefined;
  from?: string | null | undefined;
  to?: string | null | undefined;
  first?: number | null | undefined;
  after?: string | null | undefined;
}>;


export type DatasetsQuery = { datasets: { nodes: Array<{ id: string, title: string, description: string | null, author: string | null, licence: string | null, citation: string | null, bbox: Array<number> | null, start: string | null, end: string | null, variables: Array<{ id: string, name: string, units: string | null, longName: string | null, levelCount: number | null, problem: string | null }> }>, pageInfo: { hasNextPage: boolean, endCursor: string | null } } };

export type RegionsQueryVariables = Exact<{
  select: Array<RegionSelector> | RegionSelector;
}>;


export type RegionsQuery = { regions: Array<{ name: string, areaKm2: number, geometry: unknown }> };

export class TypedDocumentString<TResult, TVariables>
  extends String
  implements DocumentTypeDecoration<TResult, TVariables>
{
  __apiType?: NonNullable<DocumentTypeDecoration<TResult, TVariables>['__apiType']>;
  private value: string;
  public __meta__?: Record<string, any> | undefined;

  constructor(value: string, __meta__?: Record<string, any> | undefined) {
    super(value);
    this.value = value;
    this.__meta__ = __meta__;
  }

  override toString(): string & DocumentTypeDecoration<TResult, TVariables> {
    return this.value;
  }
}

export const FetchDocument = new TypedDocumentString(`
    query Fetch($variables: [ID!]!, $regions: [RegionSelector!]!, $time: TimeSelector, $depth: DepthSelector, $weighting: Weighting, $weightBy: ID, $maskBy: MaskInput, $predictors: [ID!], $maxMissingFraction: Float, $skipFailedSources: Boolean, $statistics: [Statistic!], $stat: [String!], $quantiles: [Float!], $thresholds: [Float!], $baseline: Baseline, $fill: Boolean, $shape: TableShape, $totals: [Totals!], $withColumns: Boolean!, $withTable: Boolean!) {
  fetch(
    variables: $variables
    regions: $regions
    time: $time
    depth: $depth
    weighting: $weighting
    weightBy: $weightBy
    maskBy: $maskBy
    predictors: $predictors
    maxMissingFraction: $maxMissingFraction
    skipFailedSources: $skipFailedSources
  ) {
    periods {
      label
      start
      end
    }
    series {
      region {
        name
        areaKm2
      }
      variable {
        id
        units
      }
      mean
      missingFraction
      columns(
        statistics: $statistics
        stat: $stat
        quantiles: $quantiles
        thresholds: $thresholds
        baseline: $baseline
        fill: $fill
      ) @include(if: $withColumns) {
        name
        values
      }
    }
    table(
      statistics: $statistics
      stat: $stat
      quantiles: $quantiles
      thresholds: $thresholds
      baseline: $baseline
      fill: $fill
      shape: $shape
      totals: $totals
    ) @include(if: $withTable) {
      columns
      rows
    }
    warnings {
      code
      message
    }
  }
}
    `) as unknown as TypedDocumentString<FetchQuery, FetchQueryVariables>;
export const SampleDocument = new TypedDocumentString(`
    query Sample($variables: [ID!]!, $points: [PointInput!]!, $depth: DepthSelector, $inSpace: Interpolation, $fill: FillInput, $radiusKm: Float, $statistic: SampleStatistic, $skipFailedSources: Boolean, $inTime: Interpolation, $offset: String, $window: TimeWindow, $details: Boolean = false) {
  sample(
    variables: $variables
    points: $points
    depth: $depth
    inSpace: $inSpace
    fill: $fill
    radiusKm: $radiusKm
    statistic: $statistic
    skipFailedSources: $skipFailedSources
    inTime: $inTime
    offset: $offset
    window: $window
  ) {
    columns {
      variable {
        id
        units
      }
      values
      status
      ... @include(if: $details) {
        cells
        cellLons
        cellLats
        distancesKm
        times
        missingFractions
      }
    }
    warnings {
      code
      message
    }
  }
}
    `) as unknown as TypedDocumentString<SampleQuery, SampleQueryVariables>;
export const DatasetsDocument = new TypedDocumentString(`
    query Datasets($search: String, $bbox: [Float!], $from: String, $to: String, $first: Int, $after: String) {
  datasets(
    search: $search
    bbox: $bbox
    from: $from
    to: $to
    first: $first
    after: $after
  ) {
    nodes {
      id
      title
      description
      author
      licence
      citation
      bbox
      start
      end
      variables {
        id
        name
        units
        longName
        levelCount
        problem
      }
    }
    pageInfo {
      hasNextPage
      endCursor
    }
  }
}
    `) as unknown as TypedDocumentString<DatasetsQuery, DatasetsQueryVariables>;
export const RegionsDocument = new TypedDocumentString(`
    query Regions($select: [RegionSelector!]!) {
  regions(select: $select) {
    name
    areaKm2
    geometry
  }
}
    `) as unknown as TypedDocumentString<RegionsQuery, RegionsQueryVariables>;