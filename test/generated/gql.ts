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
    "mutation Remove($id: ID!) { removeDataset(id: $id) }": typeof types.RemoveDocument,
    "mutation RemoveSet($id: ID!) { removeRegionSet(id: $id) }": typeof types.RemoveSetDocument,
    "\n  query Forms($resolution: Resolution!, $from: Int, $to: Int) {\n    tableTemplate(regionSet: \"areas\", resolution: $resolution, fromYear: $from, toYear: $to) { columns rows csv }\n    descriptionForm(resolution: $resolution) { csv }\n  }\n": typeof types.FormsDocument,
    "\n  mutation OfferTable($id: ID!, $table: Upload!, $description: Upload!, $script: Upload) {\n    submitTable(id: $id, regionSet: \"areas\", table: $table, description: $description, script: $script) {\n      submission { id state script }\n      faults { file line message }\n    }\n  }\n": typeof types.OfferTableDocument,
    "\n  mutation OfferUnion($name: String!, $members: [String!]!) {\n    submitUnion(regionSet: \"areas\", name: $name, members: $members) { id }\n  }\n": typeof types.OfferUnionDocument,
    "\n  mutation AskForDataset($name: String!, $note: String) { requestDataset(name: $name, note: $note) { id } }\n": typeof types.AskForDatasetDocument,
    "mutation ApproveOffer($id: ID!) { approveSubmission(id: $id) { state } }": typeof types.ApproveOfferDocument,
    "mutation CloseOffer($id: ID!, $reply: String) { closeSubmission(id: $id, reply: $reply) { state } }": typeof types.CloseOfferDocument,
    "query WaitingRequests { submissions(kind: REQUEST, state: PENDING) { name note } }": typeof types.WaitingRequestsDocument,
    "query FateOfOffer($id: ID!) { submission(id: $id) { state reply } }": typeof types.FateOfOfferDocument,
    "query CreditOfOffer($id: ID!) { dataset(id: $id) { author citation variables { name units } } }": typeof types.CreditOfOfferDocument,
    "\n  query WholeMesh($id: ID!, $bbox: [Float!], $first: Int, $after: String) {\n    dataset(id: $id) {\n      mesh {\n        outline\n        nodes { nodes { lon lat x y depth areaKm2 } }\n        elements(bbox: $bbox, first: $first, after: $after) {\n          totalCount\n          pageInfo { endCursor }\n          nodes { number areaKm2 neighbours { number } nodes { number } }\n        }\n      }\n    }\n  }\n": typeof types.WholeMeshDocument,
    "\n  query MeshAt($lon: Float!, $lat: Float!) {\n    dataset(id: \"bay\") {\n      mesh {\n        elementAt(lon: $lon, lat: $lat) { number }\n        nodeAt(lon: $lon, lat: $lat) { number controlVolume neighbours { number } }\n      }\n    }\n  }\n": typeof types.MeshAtDocument,
    "\n  query MatchProduct($file: Upload!, $variable: ID!, $depth: DepthSelector) {\n    match(file: $file, variables: [$variable], depth: $depth) {\n      values\n      warnings { code }\n    }\n  }\n": typeof types.MatchProductDocument,
    "\n  query ResampleModel($variable: ID!, $time: String, $bbox: [Float!]!, $method: Resampling) {\n    resample(variable: $variable, time: $time, bbox: $bbox, columns: 3, rows: 2, method: $method) {\n      lons lats values missingFractions\n    }\n  }\n": typeof types.ResampleModelDocument,
    "\n  query ModelProfile($variable: ID!, $time: String, $lon: Float!, $lat: Float!) {\n    profile(variable: $variable, time: $time, lon: $lon, lat: $lat) {\n      cell waterDepth\n      levels { depth value }\n    }\n  }\n": typeof types.ModelProfileDocument,
    "\n  mutation Refresh($id: ID!, $thorough: Boolean) { refreshDataset(id: $id, thorough: $thorough) { added changed removed dataset { problems { message } } } }\n": typeof types.RefreshDocument,
    "query Gaps($id: ID!) { variable(id: $id) { gaps { label start end } dataset { refreshProblem } } }": typeof types.GapsDocument,
    "\n  query Fill($variable: ID!, $regions: [RegionSelector!]!, $time: TimeSelector, $predictors: [ID!], $most: Float) {\n    fetch(variables: [$variable], regions: $regions, time: $time, predictors: $predictors, maxMissingFraction: $most) {\n      series { mean filled filledStdError wasFilled gaps { from to length } }\n      filling { models { formula aic edf terms { name basisSize edf } } }\n      warnings { code }\n    }\n  }\n": typeof types.FillDocument,
    "\n  query Diagnose($variable: ID!, $regions: [RegionSelector!]!, $sizes: [Int!]!, $positions: [String!], $seed: Int) {\n    fetch(variables: [$variable], regions: $regions) {\n      filling {\n        autocorrelation(basisSizes: $sizes) { basisSize lag1 }\n        check(width: 2, positions: $positions, seed: $seed) { count rmse climatologyRmse coverage }\n      }\n    }\n  }\n": typeof types.DiagnoseDocument,
    "\n  query CompareInline($variable: ID!, $observations: [ObservationInput!]!, $units: String, $removeTide: Boolean) {\n    compare(variable: $variable, observations: $observations, units: $units, removeTide: $removeTide) {\n      count bias mae mse rmse correlation indexOfAgreement skillScore modelMean modelStdDev observedMean observedStdDev\n      stations { name status count bias }\n      warnings { code }\n    }\n  }\n": typeof types.CompareInlineDocument,
    "\n  query CompareStations($variable: ID!, $stations: ID!) {\n    compareStations(variable: $variable, stations: $stations) { count bias stations { name } }\n  }\n": typeof types.CompareStationsDocument,
    "\n  query CompareFile($file: Upload!, $positions: Upload, $position: [Float!], $column: String) {\n    compareFile(variable: \"ramp/temp\", file: $file, positions: $positions, position: $position, column: $column) {\n      count bias\n      stations { name count bias }\n      warnings { code }\n    }\n  }\n": typeof types.CompareFileDocument,
    "\n  query MatchRows($file: Upload!, $variables: [ID!]! = [\"ramp/temp\"], $layout: PointLayout, $inSpace: Interpolation,\n    $inTime: Interpolation, $frame: FrameSteps, $fillFromRows: RowFilling, $bins: [ColumnBins!]) {\n    match(file: $file, variables: $variables, layout: $layout, inSpace: $inSpace, inTime: $inTime, frame: $frame,\n      fillFromRows: $fillFromRows, bins: $bins) {\n      table { csv rows }\n      summary { status count }\n      warnings { code }\n    }\n  }\n": typeof types.MatchRowsDocument,
    "\n  query SamplePoints($variables: [ID!]!, $points: [PointInput!]!, $inSpace: Interpolation, $inTime: Interpolation,\n    $fill: FillInput, $radiusKm: Float, $statistic: SampleStatistic, $offset: String, $window: TimeWindow, $depth: DepthSelector) {\n    sample(variables: $variables, points: $points, inSpace: $inSpace, inTime: $inTime, fill: $fill, radiusKm: $radiusKm,\n      statistic: $statistic, offset: $offset, window: $window, depth: $depth) {\n      columns { values status cells cellLons cellLats distancesKm times missingFractions }\n      warnings { code }\n    }\n  }\n": typeof types.SamplePointsDocument,
    "\n  query SampleSites($variables: [ID!]!, $sites: [SiteInput!]!, $time: TimeSelector, $shape: TableShape) {\n    sampleSites(variables: $variables, sites: $sites, time: $time) { table(shape: $shape) { columns rows } }\n  }\n": typeof types.SampleSitesDocument,
    "\n  query SampleFrames($variables: [ID!]!, $frames: [FrameInput!]!) {\n    sampleFrames(variables: $variables, frames: $frames) { points { individual time } columns { values } }\n  }\n": typeof types.SampleFramesDocument,
    "query Regions($select: [RegionSelector!]!) { regions(select: $select) { name areaKm2 bbox geometry } }": typeof types.RegionsDocument,
    "\n    query Tables($label: String) {\n      fetch(variables: [\"ramp/temp\", \"turned/temp\"], regions: [{ bbox: [0, 40, 1, 41], label: $label }], time: { to: \"2010-02\" }) {\n        wide: table { columns rows }\n        long: table(shape: LONG, statistics: [MAX, COUNT]) { csv }\n      }\n    }\n  ": typeof types.TablesDocument,
    "\n    query Strips { regionSet(id: \"strips\") { regions { areaKm2 series(variable: \"ramp/temp\", time: { to: \"2010-01\" }) { ...Spread } } } }\n    fragment Spread on Series { mean max }\n  ": typeof types.StripsDocument,
    "query Times { variable(id: \"ramp/temp\") { calendar times(from: \"2011-11-30\") { label end } } }": typeof types.TimesDocument,
    "\n  mutation RemoveDerived($id: ID!) {\n    removeVariable(id: $id)\n  }\n": typeof types.RemoveDerivedDocument,
    "\n  query SampleSky($variable: ID!, $points: [PointInput!]!) {\n    sample(variables: [$variable], points: $points) { columns { values } }\n  }\n": typeof types.SampleSkyDocument,
    "\n  query SkyBeside($variable: ID!) {\n    sampleSites(variables: [\"sky/day_of_year\", $variable], sites: [{ name: \"A\", lon: 1, lat: 41 }], time: { from: \"2010-03-01\" }) {\n      columns { values }\n    }\n  }\n": typeof types.SkyBesideDocument,
    "\n  query Cost($variables: [ID!]!, $regions: [RegionSelector!]!) {\n    fetchCost(variables: $variables, regions: $regions) { values results cost limit }\n  }\n": typeof types.CostDocument,
    "\n  query Browse($url: String!) { remoteCatalog(url: $url) { title catalogs { title url } files { name opendapUrl downloadUrl bytes modified } } }\n": typeof types.BrowseDocument,
    "\n  query Search($server: String!, $search: String, $bbox: [Float!], $from: String, $to: String) {\n    erddapDatasets(server: $server, search: $search, bbox: $bbox, from: $from, to: $to) { id protocol url }\n  }\n": typeof types.SearchDocument,
    "\n  query DownloadUrl(\n    $variables: [ID!]!\n    $regions: [RegionSelector!]!\n    $time: TimeSelector\n    $depth: DepthSelector\n    $weighting: Weighting\n    $format: Format\n    $separator: String\n    $shape: TableShape\n    $totals: [Totals!]\n    $statistics: [Statistic!]\n  ) {\n    fetch(variables: $variables, regions: $regions, time: $time, depth: $depth, weighting: $weighting) {\n      downloadUrl(format: $format, separator: $separator, shape: $shape, totals: $totals, statistics: $statistics)\n      table(shape: $shape, statistics: $statistics) { columns rows }\n      provenance { software method sources { dataset licence citation variables files { name version } } }\n    }\n  }\n": typeof types.DownloadUrlDocument,
    "\n  query SubsetUrl($variable: ID!, $bbox: [Float!], $from: String, $to: String, $depth: DepthSelector, $format: Format) {\n    subsetUrl(variable: $variable, bbox: $bbox, from: $from, to: $to, depth: $depth, format: $format)\n  }\n": typeof types.SubsetUrlDocument,
    "\n  mutation SubmitFetch($variables: [ID!]!, $regions: [RegionSelector!]!, $notify: Notify) {\n    submitFetch(variables: $variables, regions: $regions, notify: $notify) { id }\n  }\n": typeof types.SubmitFetchDocument,
    "\n  query Job($id: ID!, $waitSeconds: Float) {\n    job(id: $id, waitSeconds: $waitSeconds) {\n      state progress resultUrl resultBytes finishedAt expiresAt\n      error { code message }\n    }\n  }\n": typeof types.JobDocument,
    "\n  mutation CancelJob($id: ID!) { cancelJob(id: $id) { state } }\n": typeof types.CancelJobDocument,
    "\n  subscription JobProgress($id: ID!) { job(id: $id) { state progress } }\n": typeof types.JobProgressDocument,
    "\n  mutation RefreshModel($id: ID!) {\n    refreshDataset(id: $id) { __typename }\n  }\n": typeof types.RefreshModelDocument,
    "\n  mutation DeriveOnModel($input: DeriveVariableInput!) {\n    deriveVariable(input: $input) { name units }\n  }\n": typeof types.DeriveOnModelDocument,
    "\n  query ModelCells($variable: ID!, $time: String, $depth: DepthSelector, $bbox: [Float!], $controlVolumes: Boolean) {\n    cells(variable: $variable, time: $time, depth: $depth, bbox: $bbox, controlVolumes: $controlVolumes) {\n      time\n      nodes { number value geometry }\n      warnings { code }\n    }\n  }\n": typeof types.ModelCellsDocument,
    "\n  query Fetch(\n    $variables: [ID!]!\n    $regions: [RegionSelector!]!\n    $time: TimeSelector\n    $depth: DepthSelector\n    $weighting: Weighting\n    $maxMissingFraction: Float\n    $skipFailedSources: Boolean\n  ) {\n    fetch(\n      variables: $variables\n      regions: $regions\n      time: $time\n      depth: $depth\n      weighting: $weighting\n      maxMissingFraction: $maxMissingFraction\n      skipFailedSources: $skipFailedSources\n    ) {\n      periods { label start end year month }\n      series {\n        region { name areaKm2 }\n        variable { id units }\n        coverage cellCount mean missingFraction min max stdDev variance areaTotal weightedSum count\n      }\n      warnings { code message }\n    }\n  }\n": typeof types.FetchDocument,
    "\n  mutation AddDataset($input: AddDatasetInput!) {\n    addDataset(input: $input) {\n      id title description author licence citation bbox start end fileCount\n      variables { name units problem }\n      problems { code message }\n    }\n  }\n": typeof types.AddDatasetDocument,
    "\n  mutation AddRegionSet($input: AddRegionSetInput!) {\n    addRegionSet(input: $input) {\n      id title licence\n      problems { code message }\n      regions { name areaKm2 warnings { code } }\n    }\n  }\n": typeof types.AddRegionSetDocument,
    "\n  query Datasets($search: String, $bbox: [Float!], $from: String, $to: String, $first: Int, $after: String) {\n    datasets(search: $search, bbox: $bbox, from: $from, to: $to, first: $first, after: $after) {\n      nodes { id title }\n      totalCount\n      pageInfo { hasNextPage endCursor }\n    }\n  }\n": typeof types.DatasetsDocument,
};
const documents: Documents = {
    "mutation Remove($id: ID!) { removeDataset(id: $id) }": types.RemoveDocument,
    "mutation RemoveSet($id: ID!) { removeRegionSet(id: $id) }": types.RemoveSetDocument,
    "\n  query Forms($resolution: Resolution!, $from: Int, $to: Int) {\n    tableTemplate(regionSet: \"areas\", resolution: $resolution, fromYear: $from, toYear: $to) { columns rows csv }\n    descriptionForm(resolution: $resolution) { csv }\n  }\n": types.FormsDocument,
    "\n  mutation OfferTable($id: ID!, $table: Upload!, $description: Upload!, $script: Upload) {\n    submitTable(id: $id, regionSet: \"areas\", table: $table, description: $description, script: $script) {\n      submission { id state script }\n      faults { file line message }\n    }\n  }\n": types.OfferTableDocument,
    "\n  mutation OfferUnion($name: String!, $members: [String!]!) {\n    submitUnion(regionSet: \"areas\", name: $name, members: $members) { id }\n  }\n": types.OfferUnionDocument,
    "\n  mutation AskForDataset($name: String!, $note: String) { requestDataset(name: $name, note: $note) { id } }\n": types.AskForDatasetDocument,
    "mutation ApproveOffer($id: ID!) { approveSubmission(id: $id) { state } }": types.ApproveOfferDocument,
    "mutation CloseOffer($id: ID!, $reply: String) { closeSubmission(id: $id, reply: $reply) { state } }": types.CloseOfferDocument,
    "query WaitingRequests { submissions(kind: REQUEST, state: PENDING) { name note } }": types.WaitingRequestsDocument,
    "query FateOfOffer($id: ID!) { submission(id: $id) { state reply } }": types.FateOfOfferDocument,
    "query CreditOfOffer($id: ID!) { dataset(id: $id) { author citation variables { name units } } }": types.CreditOfOfferDocument,
    "\n  query WholeMesh($id: ID!, $bbox: [Float!], $first: Int, $after: String) {\n    dataset(id: $id) {\n      mesh {\n        outline\n        nodes { nodes { lon lat x y depth areaKm2 } }\n        elements(bbox: $bbox, first: $first, after: $after) {\n          totalCount\n          pageInfo { endCursor }\n          nodes { number areaKm2 neighbours { number } nodes { number } }\n        }\n      }\n    }\n  }\n": types.WholeMeshDocument,
    "\n  query MeshAt($lon: Float!, $lat: Float!) {\n    dataset(id: \"bay\") {\n      mesh {\n        elementAt(lon: $lon, lat: $lat) { number }\n        nodeAt(lon: $lon, lat: $lat) { number controlVolume neighbours { number } }\n      }\n    }\n  }\n": types.MeshAtDocument,
    "\n  query MatchProduct($file: Upload!, $variable: ID!, $depth: DepthSelector) {\n    match(file: $file, variables: [$variable], depth: $depth) {\n      values\n      warnings { code }\n    }\n  }\n": types.MatchProductDocument,
    "\n  query ResampleModel($variable: ID!, $time: String, $bbox: [Float!]!, $method: Resampling) {\n    resample(variable: $variable, time: $time, bbox: $bbox, columns: 3, rows: 2, method: $method) {\n      lons lats values missingFractions\n    }\n  }\n": types.ResampleModelDocument,
    "\n  query ModelProfile($variable: ID!, $time: String, $lon: Float!, $lat: Float!) {\n    profile(variable: $variable, time: $time, lon: $lon, lat: $lat) {\n      cell waterDepth\n      levels { depth value }\n    }\n  }\n": types.ModelProfileDocument,
    "\n  mutation Refresh($id: ID!, $thorough: Boolean) { refreshDataset(id: $id, thorough: $thorough) { added changed removed dataset { problems { message } } } }\n": types.RefreshDocument,
    "query Gaps($id: ID!) { variable(id: $id) { gaps { label start end } dataset { refreshProblem } } }": types.GapsDocument,
    "\n  query Fill($variable: ID!, $regions: [RegionSelector!]!, $time: TimeSelector, $predictors: [ID!], $most: Float) {\n    fetch(variables: [$variable], regions: $regions, time: $time, predictors: $predictors, maxMissingFraction: $most) {\n      series { mean filled filledStdError wasFilled gaps { from to length } }\n      filling { models { formula aic edf terms { name basisSize edf } } }\n      warnings { code }\n    }\n  }\n": types.FillDocument,
    "\n  query Diagnose($variable: ID!, $regions: [RegionSelector!]!, $sizes: [Int!]!, $positions: [String!], $seed: Int) {\n    fetch(variables: [$variable], regions: $regions) {\n      filling {\n        autocorrelation(basisSizes: $sizes) { basisSize lag1 }\n        check(width: 2, positions: $positions, seed: $seed) { count rmse climatologyRmse coverage }\n      }\n    }\n  }\n": types.DiagnoseDocument,
    "\n  query CompareInline($variable: ID!, $observations: [ObservationInput!]!, $units: String, $removeTide: Boolean) {\n    compare(variable: $variable, observations: $observations, units: $units, removeTide: $removeTide) {\n      count bias mae mse rmse correlation indexOfAgreement skillScore modelMean modelStdDev observedMean observedStdDev\n      stations { name status count bias }\n      warnings { code }\n    }\n  }\n": types.CompareInlineDocument,
    "\n  query CompareStations($variable: ID!, $stations: ID!) {\n    compareStations(variable: $variable, stations: $stations) { count bias stations { name } }\n  }\n": types.CompareStationsDocument,
    "\n  query CompareFile($file: Upload!, $positions: Upload, $position: [Float!], $column: String) {\n    compareFile(variable: \"ramp/temp\", file: $file, positions: $positions, position: $position, column: $column) {\n      count bias\n      stations { name count bias }\n      warnings { code }\n    }\n  }\n": types.CompareFileDocument,
    "\n  query MatchRows($file: Upload!, $variables: [ID!]! = [\"ramp/temp\"], $layout: PointLayout, $inSpace: Interpolation,\n    $inTime: Interpolation, $frame: FrameSteps, $fillFromRows: RowFilling, $bins: [ColumnBins!]) {\n    match(file: $file, variables: $variables, layout: $layout, inSpace: $inSpace, inTime: $inTime, frame: $frame,\n      fillFromRows: $fillFromRows, bins: $bins) {\n      table { csv rows }\n      summary { status count }\n      warnings { code }\n    }\n  }\n": types.MatchRowsDocument,
    "\n  query SamplePoints($variables: [ID!]!, $points: [PointInput!]!, $inSpace: Interpolation, $inTime: Interpolation,\n    $fill: FillInput, $radiusKm: Float, $statistic: SampleStatistic, $offset: String, $window: TimeWindow, $depth: DepthSelector) {\n    sample(variables: $variables, points: $points, inSpace: $inSpace, inTime: $inTime, fill: $fill, radiusKm: $radiusKm,\n      statistic: $statistic, offset: $offset, window: $window, depth: $depth) {\n      columns { values status cells cellLons cellLats distancesKm times missingFractions }\n      warnings { code }\n    }\n  }\n": types.SamplePointsDocument,
    "\n  query SampleSites($variables: [ID!]!, $sites: [SiteInput!]!, $time: TimeSelector, $shape: TableShape) {\n    sampleSites(variables: $variables, sites: $sites, time: $time) { table(shape: $shape) { columns rows } }\n  }\n": types.SampleSitesDocument,
    "\n  query SampleFrames($variables: [ID!]!, $frames: [FrameInput!]!) {\n    sampleFrames(variables: $variables, frames: $frames) { points { individual time } columns { values } }\n  }\n": types.SampleFramesDocument,
    "query Regions($select: [RegionSelector!]!) { regions(select: $select) { name areaKm2 bbox geometry } }": types.RegionsDocument,
    "\n    query Tables($label: String) {\n      fetch(variables: [\"ramp/temp\", \"turned/temp\"], regions: [{ bbox: [0, 40, 1, 41], label: $label }], time: { to: \"2010-02\" }) {\n        wide: table { columns rows }\n        long: table(shape: LONG, statistics: [MAX, COUNT]) { csv }\n      }\n    }\n  ": types.TablesDocument,
    "\n    query Strips { regionSet(id: \"strips\") { regions { areaKm2 series(variable: \"ramp/temp\", time: { to: \"2010-01\" }) { ...Spread } } } }\n    fragment Spread on Series { mean max }\n  ": types.StripsDocument,
    "query Times { variable(id: \"ramp/temp\") { calendar times(from: \"2011-11-30\") { label end } } }": types.TimesDocument,
    "\n  mutation RemoveDerived($id: ID!) {\n    removeVariable(id: $id)\n  }\n": types.RemoveDerivedDocument,
    "\n  query SampleSky($variable: ID!, $points: [PointInput!]!) {\n    sample(variables: [$variable], points: $points) { columns { values } }\n  }\n": types.SampleSkyDocument,
    "\n  query SkyBeside($variable: ID!) {\n    sampleSites(variables: [\"sky/day_of_year\", $variable], sites: [{ name: \"A\", lon: 1, lat: 41 }], time: { from: \"2010-03-01\" }) {\n      columns { values }\n    }\n  }\n": types.SkyBesideDocument,
    "\n  query Cost($variables: [ID!]!, $regions: [RegionSelector!]!) {\n    fetchCost(variables: $variables, regions: $regions) { values results cost limit }\n  }\n": types.CostDocument,
    "\n  query Browse($url: String!) { remoteCatalog(url: $url) { title catalogs { title url } files { name opendapUrl downloadUrl bytes modified } } }\n": types.BrowseDocument,
    "\n  query Search($server: String!, $search: String, $bbox: [Float!], $from: String, $to: String) {\n    erddapDatasets(server: $server, search: $search, bbox: $bbox, from: $from, to: $to) { id protocol url }\n  }\n": types.SearchDocument,
    "\n  query DownloadUrl(\n    $variables: [ID!]!\n    $regions: [RegionSelector!]!\n    $time: TimeSelector\n    $depth: DepthSelector\n    $weighting: Weighting\n    $format: Format\n    $separator: String\n    $shape: TableShape\n    $totals: [Totals!]\n    $statistics: [Statistic!]\n  ) {\n    fetch(variables: $variables, regions: $regions, time: $time, depth: $depth, weighting: $weighting) {\n      downloadUrl(format: $format, separator: $separator, shape: $shape, totals: $totals, statistics: $statistics)\n      table(shape: $shape, statistics: $statistics) { columns rows }\n      provenance { software method sources { dataset licence citation variables files { name version } } }\n    }\n  }\n": types.DownloadUrlDocument,
    "\n  query SubsetUrl($variable: ID!, $bbox: [Float!], $from: String, $to: String, $depth: DepthSelector, $format: Format) {\n    subsetUrl(variable: $variable, bbox: $bbox, from: $from, to: $to, depth: $depth, format: $format)\n  }\n": types.SubsetUrlDocument,
    "\n  mutation SubmitFetch($variables: [ID!]!, $regions: [RegionSelector!]!, $notify: Notify) {\n    submitFetch(variables: $variables, regions: $regions, notify: $notify) { id }\n  }\n": types.SubmitFetchDocument,
    "\n  query Job($id: ID!, $waitSeconds: Float) {\n    job(id: $id, waitSeconds: $waitSeconds) {\n      state progress resultUrl resultBytes finishedAt expiresAt\n      error { code message }\n    }\n  }\n": types.JobDocument,
    "\n  mutation CancelJob($id: ID!) { cancelJob(id: $id) { state } }\n": types.CancelJobDocument,
    "\n  subscription JobProgress($id: ID!) { job(id: $id) { state progress } }\n": types.JobProgressDocument,
    "\n  mutation RefreshModel($id: ID!) {\n    refreshDataset(id: $id) { __typename }\n  }\n": types.RefreshModelDocument,
    "\n  mutation DeriveOnModel($input: DeriveVariableInput!) {\n    deriveVariable(input: $input) { name units }\n  }\n": types.DeriveOnModelDocument,
    "\n  query ModelCells($variable: ID!, $time: String, $depth: DepthSelector, $bbox: [Float!], $controlVolumes: Boolean) {\n    cells(variable: $variable, time: $time, depth: $depth, bbox: $bbox, controlVolumes: $controlVolumes) {\n      time\n      nodes { number value geometry }\n      warnings { code }\n    }\n  }\n": types.ModelCellsDocument,
    "\n  query Fetch(\n    $variables: [ID!]!\n    $regions: [RegionSelector!]!\n    $time: TimeSelector\n    $depth: DepthSelector\n    $weighting: Weighting\n    $maxMissingFraction: Float\n    $skipFailedSources: Boolean\n  ) {\n    fetch(\n      variables: $variables\n      regions: $regions\n      time: $time\n      depth: $depth\n      weighting: $weighting\n      maxMissingFraction: $maxMissingFraction\n      skipFailedSources: $skipFailedSources\n    ) {\n      periods { label start end year month }\n      series {\n        region { name areaKm2 }\n        variable { id units }\n        coverage cellCount mean missingFraction min max stdDev variance areaTotal weightedSum count\n      }\n      warnings { code message }\n    }\n  }\n": types.FetchDocument,
    "\n  mutation AddDataset($input: AddDatasetInput!) {\n    addDataset(input: $input) {\n      id title description author licence citation bbox start end fileCount\n      variables { name units problem }\n      problems { code message }\n    }\n  }\n": types.AddDatasetDocument,
    "\n  mutation AddRegionSet($input: AddRegionSetInput!) {\n    addRegionSet(input: $input) {\n      id title licence\n      problems { code message }\n      regions { name areaKm2 warnings { code } }\n    }\n  }\n": types.AddRegionSetDocument,
    "\n  query Datasets($search: String, $bbox: [Float!], $from: String, $to: String, $first: Int, $after: String) {\n    datasets(search: $search, bbox: $bbox, from: $from, to: $to, first: $first, after: $after) {\n      nodes { id title }\n      totalCount\n      pageInfo { hasNextPage endCursor }\n    }\n  }\n": types.DatasetsDocument,
};

/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "mutation Remove($id: ID!) { removeDataset(id: $id) }"): typeof import('./graphql.js').RemoveDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "mutation RemoveSet($id: ID!) { removeRegionSet(id: $id) }"): typeof import('./graphql.js').RemoveSetDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query Forms($resolution: Resolution!, $from: Int, $to: Int) {\n    tableTemplate(regionSet: \"areas\", resolution: $resolution, fromYear: $from, toYear: $to) { columns rows csv }\n    descriptionForm(resolution: $resolution) { csv }\n  }\n"): typeof import('./graphql.js').FormsDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  mutation OfferTable($id: ID!, $table: Upload!, $description: Upload!, $script: Upload) {\n    submitTable(id: $id, regionSet: \"areas\", table: $table, description: $description, script: $script) {\n      submission { id state script }\n      faults { file line message }\n    }\n  }\n"): typeof import('./graphql.js').OfferTableDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  mutation OfferUnion($name: String!, $members: [String!]!) {\n    submitUnion(regionSet: \"areas\", name: $name, members: $members) { id }\n  }\n"): typeof import('./graphql.js').OfferUnionDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  mutation AskForDataset($name: String!, $note: String) { requestDataset(name: $name, note: $note) { id } }\n"): typeof import('./graphql.js').AskForDatasetDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "mutation ApproveOffer($id: ID!) { approveSubmission(id: $id) { state } }"): typeof import('./graphql.js').ApproveOfferDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "mutation CloseOffer($id: ID!, $reply: String) { closeSubmission(id: $id, reply: $reply) { state } }"): typeof import('./graphql.js').CloseOfferDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "query WaitingRequests { submissions(kind: REQUEST, state: PENDING) { name note } }"): typeof import('./graphql.js').WaitingRequestsDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "query FateOfOffer($id: ID!) { submission(id: $id) { state reply } }"): typeof import('./graphql.js').FateOfOfferDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "query CreditOfOffer($id: ID!) { dataset(id: $id) { author citation variables { name units } } }"): typeof import('./graphql.js').CreditOfOfferDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query WholeMesh($id: ID!, $bbox: [Float!], $first: Int, $after: String) {\n    dataset(id: $id) {\n      mesh {\n        outline\n        nodes { nodes { lon lat x y depth areaKm2 } }\n        elements(bbox: $bbox, first: $first, after: $after) {\n          totalCount\n          pageInfo { endCursor }\n          nodes { number areaKm2 neighbours { number } nodes { number } }\n        }\n      }\n    }\n  }\n"): typeof import('./graphql.js').WholeMeshDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query MeshAt($lon: Float!, $lat: Float!) {\n    dataset(id: \"bay\") {\n      mesh {\n        elementAt(lon: $lon, lat: $lat) { number }\n        nodeAt(lon: $lon, lat: $lat) { number controlVolume neighbours { number } }\n      }\n    }\n  }\n"): typeof import('./graphql.js').MeshAtDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query MatchProduct($file: Upload!, $variable: ID!, $depth: DepthSelector) {\n    match(file: $file, variables: [$variable], depth: $depth) {\n      values\n      warnings { code }\n    }\n  }\n"): typeof import('./graphql.js').MatchProductDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query ResampleModel($variable: ID!, $time: String, $bbox: [Float!]!, $method: Resampling) {\n    resample(variable: $variable, time: $time, bbox: $bbox, columns: 3, rows: 2, method: $method) {\n      lons lats values missingFractions\n    }\n  }\n"): typeof import('./graphql.js').ResampleModelDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query ModelProfile($variable: ID!, $time: String, $lon: Float!, $lat: Float!) {\n    profile(variable: $variable, time: $time, lon: $lon, lat: $lat) {\n      cell waterDepth\n      levels { depth value }\n    }\n  }\n"): typeof import('./graphql.js').ModelProfileDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  mutation Refresh($id: ID!, $thorough: Boolean) { refreshDataset(id: $id, thorough: $thorough) { added changed removed dataset { problems { message } } } }\n"): typeof import('./graphql.js').RefreshDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "query Gaps($id: ID!) { variable(id: $id) { gaps { label start end } dataset { refreshProblem } } }"): typeof import('./graphql.js').GapsDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query Fill($variable: ID!, $regions: [RegionSelector!]!, $time: TimeSelector, $predictors: [ID!], $most: Float) {\n    fetch(variables: [$variable], regions: $regions, time: $time, predictors: $predictors, maxMissingFraction: $most) {\n      series { mean filled filledStdError wasFilled gaps { from to length } }\n      filling { models { formula aic edf terms { name basisSize edf } } }\n      warnings { code }\n    }\n  }\n"): typeof import('./graphql.js').FillDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query Diagnose($variable: ID!, $regions: [RegionSelector!]!, $sizes: [Int!]!, $positions: [String!], $seed: Int) {\n    fetch(variables: [$variable], regions: $regions) {\n      filling {\n        autocorrelation(basisSizes: $sizes) { basisSize lag1 }\n        check(width: 2, positions: $positions, seed: $seed) { count rmse climatologyRmse coverage }\n      }\n    }\n  }\n"): typeof import('./graphql.js').DiagnoseDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query CompareInline($variable: ID!, $observations: [ObservationInput!]!, $units: String, $removeTide: Boolean) {\n    compare(variable: $variable, observations: $observations, units: $units, removeTide: $removeTide) {\n      count bias mae mse rmse correlation indexOfAgreement skillScore modelMean modelStdDev observedMean observedStdDev\n      stations { name status count bias }\n      warnings { code }\n    }\n  }\n"): typeof import('./graphql.js').CompareInlineDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query CompareStations($variable: ID!, $stations: ID!) {\n    compareStations(variable: $variable, stations: $stations) { count bias stations { name } }\n  }\n"): typeof import('./graphql.js').CompareStationsDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query CompareFile($file: Upload!, $positions: Upload, $position: [Float!], $column: String) {\n    compareFile(variable: \"ramp/temp\", file: $file, positions: $positions, position: $position, column: $column) {\n      count bias\n      stations { name count bias }\n      warnings { code }\n    }\n  }\n"): typeof import('./graphql.js').CompareFileDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query MatchRows($file: Upload!, $variables: [ID!]! = [\"ramp/temp\"], $layout: PointLayout, $inSpace: Interpolation,\n    $inTime: Interpolation, $frame: FrameSteps, $fillFromRows: RowFilling, $bins: [ColumnBins!]) {\n    match(file: $file, variables: $variables, layout: $layout, inSpace: $inSpace, inTime: $inTime, frame: $frame,\n      fillFromRows: $fillFromRows, bins: $bins) {\n      table { csv rows }\n      summary { status count }\n      warnings { code }\n    }\n  }\n"): typeof import('./graphql.js').MatchRowsDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query SamplePoints($variables: [ID!]!, $points: [PointInput!]!, $inSpace: Interpolation, $inTime: Interpolation,\n    $fill: FillInput, $radiusKm: Float, $statistic: SampleStatistic, $offset: String, $window: TimeWindow, $depth: DepthSelector) {\n    sample(variables: $variables, points: $points, inSpace: $inSpace, inTime: $inTime, fill: $fill, radiusKm: $radiusKm,\n      statistic: $statistic, offset: $offset, window: $window, depth: $depth) {\n      columns { values status cells cellLons cellLats distancesKm times missingFractions }\n      warnings { code }\n    }\n  }\n"): typeof import('./graphql.js').SamplePointsDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query SampleSites($variables: [ID!]!, $sites: [SiteInput!]!, $time: TimeSelector, $shape: TableShape) {\n    sampleSites(variables: $variables, sites: $sites, time: $time) { table(shape: $shape) { columns rows } }\n  }\n"): typeof import('./graphql.js').SampleSitesDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query SampleFrames($variables: [ID!]!, $frames: [FrameInput!]!) {\n    sampleFrames(variables: $variables, frames: $frames) { points { individual time } columns { values } }\n  }\n"): typeof import('./graphql.js').SampleFramesDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "query Regions($select: [RegionSelector!]!) { regions(select: $select) { name areaKm2 bbox geometry } }"): typeof import('./graphql.js').RegionsDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n    query Tables($label: String) {\n      fetch(variables: [\"ramp/temp\", \"turned/temp\"], regions: [{ bbox: [0, 40, 1, 41], label: $label }], time: { to: \"2010-02\" }) {\n        wide: table { columns rows }\n        long: table(shape: LONG, statistics: [MAX, COUNT]) { csv }\n      }\n    }\n  "): typeof import('./graphql.js').TablesDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n    query Strips { regionSet(id: \"strips\") { regions { areaKm2 series(variable: \"ramp/temp\", time: { to: \"2010-01\" }) { ...Spread } } } }\n    fragment Spread on Series { mean max }\n  "): typeof import('./graphql.js').StripsDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "query Times { variable(id: \"ramp/temp\") { calendar times(from: \"2011-11-30\") { label end } } }"): typeof import('./graphql.js').TimesDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  mutation RemoveDerived($id: ID!) {\n    removeVariable(id: $id)\n  }\n"): typeof import('./graphql.js').RemoveDerivedDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query SampleSky($variable: ID!, $points: [PointInput!]!) {\n    sample(variables: [$variable], points: $points) { columns { values } }\n  }\n"): typeof import('./graphql.js').SampleSkyDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query SkyBeside($variable: ID!) {\n    sampleSites(variables: [\"sky/day_of_year\", $variable], sites: [{ name: \"A\", lon: 1, lat: 41 }], time: { from: \"2010-03-01\" }) {\n      columns { values }\n    }\n  }\n"): typeof import('./graphql.js').SkyBesideDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query Cost($variables: [ID!]!, $regions: [RegionSelector!]!) {\n    fetchCost(variables: $variables, regions: $regions) { values results cost limit }\n  }\n"): typeof import('./graphql.js').CostDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query Browse($url: String!) { remoteCatalog(url: $url) { title catalogs { title url } files { name opendapUrl downloadUrl bytes modified } } }\n"): typeof import('./graphql.js').BrowseDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query Search($server: String!, $search: String, $bbox: [Float!], $from: String, $to: String) {\n    erddapDatasets(server: $server, search: $search, bbox: $bbox, from: $from, to: $to) { id protocol url }\n  }\n"): typeof import('./graphql.js').SearchDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query DownloadUrl(\n    $variables: [ID!]!\n    $regions: [RegionSelector!]!\n    $time: TimeSelector\n    $depth: DepthSelector\n    $weighting: Weighting\n    $format: Format\n    $separator: String\n    $shape: TableShape\n    $totals: [Totals!]\n    $statistics: [Statistic!]\n  ) {\n    fetch(variables: $variables, regions: $regions, time: $time, depth: $depth, weighting: $weighting) {\n      downloadUrl(format: $format, separator: $separator, shape: $shape, totals: $totals, statistics: $statistics)\n      table(shape: $shape, statistics: $statistics) { columns rows }\n      provenance { software method sources { dataset licence citation variables files { name version } } }\n    }\n  }\n"): typeof import('./graphql.js').DownloadUrlDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query SubsetUrl($variable: ID!, $bbox: [Float!], $from: String, $to: String, $depth: DepthSelector, $format: Format) {\n    subsetUrl(variable: $variable, bbox: $bbox, from: $from, to: $to, depth: $depth, format: $format)\n  }\n"): typeof import('./graphql.js').SubsetUrlDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  mutation SubmitFetch($variables: [ID!]!, $regions: [RegionSelector!]!, $notify: Notify) {\n    submitFetch(variables: $variables, regions: $regions, notify: $notify) { id }\n  }\n"): typeof import('./graphql.js').SubmitFetchDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query Job($id: ID!, $waitSeconds: Float) {\n    job(id: $id, waitSeconds: $waitSeconds) {\n      state progress resultUrl resultBytes finishedAt expiresAt\n      error { code message }\n    }\n  }\n"): typeof import('./graphql.js').JobDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  mutation CancelJob($id: ID!) { cancelJob(id: $id) { state } }\n"): typeof import('./graphql.js').CancelJobDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  subscription JobProgress($id: ID!) { job(id: $id) { state progress } }\n"): typeof import('./graphql.js').JobProgressDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  mutation RefreshModel($id: ID!) {\n    refreshDataset(id: $id) { __typename }\n  }\n"): typeof import('./graphql.js').RefreshModelDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  mutation DeriveOnModel($input: DeriveVariableInput!) {\n    deriveVariable(input: $input) { name units }\n  }\n"): typeof import('./graphql.js').DeriveOnModelDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query ModelCells($variable: ID!, $time: String, $depth: DepthSelector, $bbox: [Float!], $controlVolumes: Boolean) {\n    cells(variable: $variable, time: $time, depth: $depth, bbox: $bbox, controlVolumes: $controlVolumes) {\n      time\n      nodes { number value geometry }\n      warnings { code }\n    }\n  }\n"): typeof import('./graphql.js').ModelCellsDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query Fetch(\n    $variables: [ID!]!\n    $regions: [RegionSelector!]!\n    $time: TimeSelector\n    $depth: DepthSelector\n    $weighting: Weighting\n    $maxMissingFraction: Float\n    $skipFailedSources: Boolean\n  ) {\n    fetch(\n      variables: $variables\n      regions: $regions\n      time: $time\n      depth: $depth\n      weighting: $weighting\n      maxMissingFraction: $maxMissingFraction\n      skipFailedSources: $skipFailedSources\n    ) {\n      periods { label start end year month }\n      series {\n        region { name areaKm2 }\n        variable { id units }\n        coverage cellCount mean missingFraction min max stdDev variance areaTotal weightedSum count\n      }\n      warnings { code message }\n    }\n  }\n"): typeof import('./graphql.js').FetchDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  mutation AddDataset($input: AddDatasetInput!) {\n    addDataset(input: $input) {\n      id title description author licence citation bbox start end fileCount\n      variables { name units problem }\n      problems { code message }\n    }\n  }\n"): typeof import('./graphql.js').AddDatasetDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  mutation AddRegionSet($input: AddRegionSetInput!) {\n    addRegionSet(input: $input) {\n      id title licence\n      problems { code message }\n      regions { name areaKm2 warnings { code } }\n    }\n  }\n"): typeof import('./graphql.js').AddRegionSetDocument;
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query Datasets($search: String, $bbox: [Float!], $from: String, $to: String, $first: Int, $after: String) {\n    datasets(search: $search, bbox: $bbox, from: $from, to: $to, first: $first, after: $after) {\n      nodes { id title }\n      totalCount\n      pageInfo { hasNextPage endCursor }\n    }\n  }\n"): typeof import('./graphql.js').DatasetsDocument;


export function graphql(source: string) {
  return (documents as any)[source] ?? {};
}
