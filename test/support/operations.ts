import { graphql } from "../generated/index.js";

export const FETCH = graphql(`
  query Fetch(
    $variables: [ID!]!
    $regions: [RegionSelector!]!
    $time: TimeSelector
    $depth: DepthSelector
    $weighting: Weighting
    $maxMissingFraction: Float
    $skipFailedSources: Boolean
  ) {
    fetch(
      variables: $variables
      regions: $regions
      time: $time
      depth: $depth
      weighting: $weighting
      maxMissingFraction: $maxMissingFraction
      skipFailedSources: $skipFailedSources
    ) {
      periods { label start end year month }
      series {
        region { name areaKm2 }
        variable { id units }
        coverage cellCount mean missingFraction min max stdDev variance areaTotal weightedSum count
      }
      warnings { code message }
    }
  }
`);

export const ADD_DATASET = graphql(`
  mutation AddDataset($input: AddDatasetInput!) {
    addDataset(input: $input) {
      id title description author licence citation bbox start end fileCount
      variables { name units problem }
      problems { code message }
    }
  }
`);

export const ADD_REGION_SET = graphql(`
  mutation AddRegionSet($input: AddRegionSetInput!) {
    addRegionSet(input: $input) {
      id title licence
      problems { code message }
      regions { name areaKm2 warnings { code } }
    }
  }
`);

export const DATASETS = graphql(`
  query Datasets($search: String, $bbox: [Float!], $from: String, $to: String, $first: Int, $after: String) {
    datasets(search: $search, bbox: $bbox, from: $from, to: $to, first: $first, after: $after) {
      nodes { id title }
      totalCount
      pageInfo { hasNextPage endCursor }
    }
  }
`);
