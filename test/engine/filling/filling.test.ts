import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { range } from "../../../src/arrays.ts";
import { graphql } from "../../generated/gql.js";
import { fixture } from "../../support/files.ts";
import { refused, useGateway } from "../../support/gateway.ts";
import { tidegate } from "../../support/processes.ts";

const gateway = useGateway();
const ANYWHERE = [{ bbox: [0, 0, 1, 1] }];

const FILL = graphql(`
  query Fill($variable: ID!, $regions: [RegionSelector!]!, $time: TimeSelector, $predictors: [ID!], $most: Float) {
    fetch(variables: [$variable], regions: $regions, time: $time, predictors: $predictors, maxMissingFraction: $most) {
      series { mean filled filledStdError wasFilled gaps { from to length } }
      filling { models { formula aic edf terms { name basisSize edf } } }
      warnings { code }
    }
  }
`);

const DIAGNOSE = graphql(`
  query Diagnose($variable: ID!, $regions: [RegionSelector!]!, $sizes: [Int!]!, $positions: [String!], $seed: Int) {
    fetch(variables: [$variable], regions: $regions) {
      filling {
        autocorrelation(basisSizes: $sizes) { basisSize lag1 }
        check(width: 2, positions: $positions, seed: $seed) { count rmse climatologyRmse coverage }
      }
    }
  }
`);

const fill = async (variable, regions, more = {}) => (await gateway.ask(FILL, { variable, regions, ...more })).fetch;

let state = 12345;
function uniform() {
  state = (state * 48271) % 2147483647;
  return state / 2147483647;
}
const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());

async function yearly(values, first = 1941) {
  const path = gateway.files.write(
    `y${uniform()}.csv`,
    ["year,x", ...values.map((value, i) => `${first + i},${value ?? "NA"}`)].join("\n"),
  );
  return { path, variable: `${(await gateway.add(path)).id}/x` };
}

describe("one series", () => {
  test("is filled as mgcv fills it, and its means stay as they are", async () => {
    const mgcv = JSON.parse(readFileSync(fixture("mgcv.json"), "utf8"));
    const { variable, path } = await yearly(mgcv.value);
    const { series, filling } = await fill(variable, ANYWHERE);
    const [{ mean, filled, filledStdError, wasFilled, gaps }] = series;
    expect(mean).toEqual(mgcv.value);
    expect(wasFilled).toEqual(mgcv.value.map((value) => value === null));
    expect(filled.filter((_, i) => !wasFilled[i])).toEqual(mean.filter((value) => value !== null));
    for (const [i, gap] of mgcv.gaps.entries()) {
      expect(filled[gap]).toBeCloseTo(mgcv.filled[i], 2);
      expect(filledStdError[gap]).toBeCloseTo(mgcv.stdError[i], 2);
    }
    expect(filling[0].models[0].edf).toBeCloseTo(mgcv.edf, 0);
    expect(gaps[0]).toEqual({ from: "1949", to: "1951", length: 3 });
    const { rows } = await tidegate(["fetch", `${path}#x`, "--bbox=0,0,1,1", "--fill"]);
    expect(rows[0].slice(4)).toEqual([
      "x_mean",
      "x_missing_fraction",
      "x_filled",
      "x_filled_std_error",
      "x_was_filled",
    ]);
    expect(rows[9].slice(4)).toEqual(["", "1", String(filled[8]), String(filledStdError[8]), "1"]);
  });

  test("is not extrapolated, and gets a larger basis where it needs one", async () => {
    const { variable } = await yearly(range(120).map((i) => (i === 50 ? null : Math.sin(i / 5) + 0.02 * normal())));
    const { series, filling } = await fill(variable, ANYWHERE, { time: { from: "1940", to: "2061" } });
    expect([series[0].filled[0], series[0].filled.at(-1)]).toEqual([null, null]);
    expect(series[0].filled[51]).toBeCloseTo(Math.sin(10), 1);
    expect(filling[0].models[0].terms.find(({ name }) => name === "s(time)").basisSize).toBeGreaterThan(9);
    const { fetch } = await gateway.ask(DIAGNOSE, { variable, regions: ANYWHERE, sizes: [4, 40] });
    const [small, large] = fetch.filling[0].autocorrelation;
    expect(small.lag1).toBeGreaterThan(0.9);
    expect(Math.abs(large.lag1)).toBeLessThan(0.5);
  });

  test("with too little data gives null and says so, and too much is refused", async () => {
    const { variable } = await yearly([1, 2, null, 4, 5]);
    const { series, warnings } = await fill(variable, ANYWHERE);
    expect([series[0].filled, warnings]).toEqual([[1, 2, null, 4, 5], [{ code: "NOT_FILLED" }]]);
    await refused(
      fill(variable, ANYWHERE, { time: { from: "1941", to: "2000", step: "HOUR" } }),
      "LIMIT_EXCEEDED",
      "to fit",
    );
  });
});

describe("many regions", () => {
  // A season that grows to the east, a shock that each month's regions share, and noise of 0.3.
  const shocks = range(48).map(normal);
  const truth = range(20).map((r) =>
    range(48).map((m) => 10 + r / 10 + (3 + (r % 5) / 3) * Math.cos((m * Math.PI) / 6) + shocks[m] + 0.3 * normal()),
  );
  const hidden = truth.map((own) => own.map((_, m) => m > 0 && m < 47 && uniform() < 0.35));
  const extra = truth.map((own) => own.map(normal));
  const [regions, table] = [[{ set: "tiles" }], (id) => `tiles-table/${id}`];

  beforeAll(async () => {
    const features = range(20).map((r) => {
      const [x, y] = [r % 5, Math.floor(r / 5)];
      const coordinates = [
        [
          [x, y],
          [x + 1, y],
          [x + 1, y + 1],
          [x, y + 1],
          [x, y],
        ],
      ];
      return { type: "Feature", properties: { name: `t${r}` }, geometry: { type: "Polygon", coordinates } };
    });
    await gateway.addRegions("tiles", { geojson: { type: "FeatureCollection", features } });
    const rows = truth.flatMap((own, r) =>
      own.map((value, m) => {
        const [x, driven] = hidden[r][m] ? ["NA", "NA"] : [value, value + 2 * extra[r][m]];
        return [
          `t${r}`,
          2010 + Math.floor(m / 12),
          1 + (m % 12),
          x,
          r === 3 && m === 0 ? 0.9 : 0,
          driven,
          extra[r][m],
          normal(),
        ].join();
      }),
    );
    const path = gateway.files.write(
      "tiles.csv",
      ["region,year,month,x,x_missing_fraction,driven,driver,noise", ...rows].join("\n"),
    );
    await gateway.add(path, { id: "tiles-table", table: { regionSet: "tiles" } });
  });

  test("lend each other strength, and the 95 % band covers about 95 % of what was hidden", async () => {
    const { series, filling } = await fill(table("x"), regions);
    const errors = series.flatMap(({ filled, filledStdError }, r) =>
      range(48)
        .filter((m) => hidden[r][m])
        .map((m) => [filled[m] - truth[r][m], filledStdError[m]]),
    );
    expect(errors.length).toBeGreaterThan(280);
    expect(Math.sqrt(errors.reduce((sum, [error]) => sum + error ** 2, 0) / errors.length)).toBeLessThan(0.37);
    // Three binomial standard errors around 0.95.
    expect(
      Math.abs(errors.filter(([error, spread]) => Math.abs(error) <= 1.96 * spread).length / errors.length - 0.95),
    ).toBeLessThan(0.037);
    const { models } = filling[0];
    expect(models[0].formula).toContain("re(period)");
    expect(models.map(({ aic }) => aic)).toEqual(models.map(({ aic }) => aic).sort((a, b) => a - b));
  });

  test("have poorly covered periods refilled on request", async () => {
    const { mean, filled, wasFilled } = (await fill(table("x"), regions, { most: 0.5 })).series[3];
    expect([mean[0], wasFilled[0]]).toEqual([null, true]);
    expect(Math.abs(filled[0] - truth[3][0])).toBeLessThan(1.2);
  });

  test("use a predictor that helps", async () => {
    const { series, filling } = await fill(table("driven"), regions, { predictors: [table("driver")] });
    expect(filling[0].models[0].formula).toContain(table("driver"));
    const errors = series.flatMap(({ filled }, r) =>
      range(48)
        .filter((m) => hidden[r][m])
        .map((m) => filled[m] - truth[r][m] - 2 * extra[r][m]),
    );
    expect(Math.sqrt(errors.reduce((sum, error) => sum + error ** 2, 0) / errors.length)).toBeLessThan(0.4);
  });

  test("can be checked on gaps that are cut at random or where asked", async () => {
    const check = async (more) =>
      (await gateway.ask(DIAGNOSE, { variable: table("x"), regions, sizes: [], ...more })).fetch.filling[0].check;
    const random = await check({ seed: 7 });
    expect(random.rmse).toBeLessThan(0.5);
    expect(random.climatologyRmse).toBeGreaterThan(0.8);
    expect(await check({ seed: 7 })).toEqual(random);
    expect((await check({ positions: ["2011-01"] })).count).toBe(
      hidden.flatMap((own) => own.slice(12, 14)).filter((is) => !is).length,
    );
    await refused(check({ positions: ["2031-01"] }), "NOT_FOUND", "2011-01");
  });
});
