import { readFileSync } from "node:fs";
import { graphql } from "../generated/index.js";
import { fixture } from "./files.ts";
import { near } from "./shapes.ts";

export const model = (name) => fixture(`models/${name}`);

/** These expected values were computed by test/fixtures/make-model-fixtures.py. */
export const expected = JSON.parse(readFileSync(model("expected.json"), "utf8"));

export const REGION = { geometry: expected.region };
export const ALL = { step: "ALL" };

/** Returns a matcher for a series of one period, with this mean and missing fraction to six significant digits. */
export const like = ({ mean, missingFraction }) => ({
  mean: near([mean], 6),
  missingFraction: near([missingFraction], 6),
});

export const REFRESH = graphql(`
  mutation RefreshModel($id: ID!) {
    refreshDataset(id: $id) { __typename }
  }
`);

export const DERIVE = graphql(`
  mutation DeriveOnModel($input: DeriveVariableInput!) {
    deriveVariable(input: $input) { name units }
  }
`);

export const CELLS = graphql(`
  query ModelCells($variable: ID!, $time: String, $depth: DepthSelector, $bbox: [Float!], $controlVolumes: Boolean) {
    cells(variable: $variable, time: $time, depth: $depth, bbox: $bbox, controlVolumes: $controlVolumes) {
      time
      nodes { number value geometry }
      warnings { code }
    }
  }
`);
