import { beforeAll, describe, expect, test } from "vitest";
import { graphql } from "../../generated/index.js";
import { fixture } from "../../support/files.ts";
import { refused, useGateway } from "../../support/gateway.ts";
import { near, weightedMean } from "../../support/shapes.ts";

const gateway = useGateway();
// This cell holds 100 * step + 1.
const CELL = [1, 40, 2, 41];
const ramp = (time) => gateway.fetch("ramp/temp", CELL, time);

beforeAll(async () => {
  for (const id of ["ramp", "normals", "360-day", "irregular", "levels"])
    await gateway.add(fixture(`${id}.nc`), { id });
});

describe("selectors", () => {
  test("months narrow a year, and weigh by their length", async () => {
    expect(await ramp({ years: [2011, 2010, 2013], months: [1, 2], step: "YEAR" })).toMatchObject({
      labels: ["2010", "2011", "2013"],
      mean: near([
        weightedMean([
          [31, 1],
          [28, 101],
        ]),
        weightedMean([
          [31, 1201],
          [28, 1301],
        ]),
        null,
      ]),
      missingFraction: [0, 0, 1],
    });
  });

  test("the data's end does not cut a period short", async () => {
    const { periods, missingFraction } = await ramp({ step: "SEASON" });
    expect(periods[0]).toEqual({
      label: "2010-DJF",
      start: "2009-12-01T00:00:00Z",
      end: "2010-03-01T00:00:00Z",
      year: 2010,
      month: null,
    });
    expect([missingFraction[0], missingFraction[1], missingFraction.at(-1)]).toEqual(near([31 / 90, 0, 60 / 91]));
  });

  test("from and to do, and both count whole", async () => {
    expect(await ramp({ from: "2010-01-22", to: "2010-02", step: "YEAR" })).toMatchObject({
      periods: [{ label: "2010", start: "2010-01-22T00:00:00Z", end: "2010-03-01T00:00:00Z" }],
      mean: near([
        weightedMean([
          [10, 1],
          [28, 101],
        ]),
      ]),
      missingFraction: [0],
    });
  });

  test("a coarse variable repeats over finer periods", async () => {
    expect(await ramp({ from: "2010-01-25", to: "2010-02-07", step: "WEEK" })).toMatchObject({
      labels: ["2010-W04", "2010-W05"],
      mean: near([1, 101]),
    });
  });

  test("a winter that is cut in two is warned of", async () => {
    expect((await ramp({ months: [12, 1, 2], step: "YEAR" })).codes).toEqual(["SEASON_CUT"]);
    expect((await ramp({ years: [2011], step: "SEASON" })).codes).toEqual(["SEASON_CUT"]);
  });

  test("bins may overlap", async () => {
    const bins = [
      { label: "a", from: "2010-03-31", to: "2010-04-03" },
      { label: "b", from: "2010-04", to: "2010-04" },
    ];
    expect(await ramp({ bins })).toMatchObject({ labels: ["a", "b"], mean: near([276, 301]) });
  });

  test("a time beyond the data is all missing, and says so", async () => {
    expect(await ramp({ from: "2030-01", to: "2030-01" })).toMatchObject({
      mean: [null],
      missingFraction: [1],
      codes: ["OUTSIDE_TIME"],
    });
    expect(await ramp({ from: "2030" })).toMatchObject({ labels: [], codes: ["NO_PERIODS"] });
  });

  test.each([
    [{ months: [13] }, "BAD_INPUT", "13"],
    [{ from: "2010-13" }, "BAD_INPUT", "month 13"],
    [{ from: "01/02/2010" }, "BAD_INPUT", "2010-01-15"],
    [{ to: "2010-02-30" }, "BAD_INPUT", "standard calendar"],
    [{ from: "2011", to: "2010" }, "BAD_INPUT", "Swap"],
    [{ years: [] }, "BAD_INPUT", "years"],
    [{ step: "YEAR", bins: [{ label: "a", from: "2010", to: "2010" }] }, "BAD_INPUT", "bins"],
    [{ from: "0001", to: "9999", step: "HOUR" }, "LIMIT_EXCEEDED", "longer step"],
    [{ step: "FORTNIGHT" }, "BAD_INPUT", "FORTNIGHT"],
  ])("%j is refused", (time, code, word) => refused(ramp(time), code, word));
});

describe("what a step covers", () => {
  const read = (name, time?) => gateway.read(fixture(name), "temp", CELL, time);

  test("its bounds, though it is stamped in the next month", async () => {
    expect(await read("stamped-late.nc")).toMatchObject({
      labels: ["2010-01", "2010-02", "2010-03"],
      mean: near([1, 101, 201]),
    });
  });

  test("its month, where the bounds are empty", async () => {
    expect(await read("stale-bounds.nc")).toMatchObject({
      labels: ["2010-01", "2010-02", "2010-03"],
      codes: ["BOUNDS_IGNORED"],
    });
  });

  test("up to the next due stamp, keeping gaps as periods", async () => {
    const { labels, mean } = await read("six-hourly.nc");
    expect(labels.slice(2)).toEqual(["2010-01-01T12:00:00Z", "2010-01-01T18:00:00Z", "2010-01-02T00:00:00Z"]);
    expect(mean).toEqual(near([1, 101, 201, null, 301]));
    expect(await read("six-hourly.nc", { step: "DAY" })).toMatchObject({
      mean: near([101, 301]),
      missingFraction: near([0.25, 0.75]),
    });
  });

  test("a climatology's month, though it is stamped in the next", async () => {
    expect((await read("normals-late.nc", { from: "1999-12", to: "2000-01" })).mean).toEqual([1101, 1]);
  });

  test("a model's first year, which is no climatology", async () => {
    expect(await read("year-one.nc", { years: [1, 2], months: [2] })).toMatchObject({
      labels: ["0001-02", "0002-02"],
      mean: [101, null],
    });
  });

  test("its whole quarter, even the last", async () => {
    expect(await read("quarters.nc", { step: "YEAR" })).toMatchObject({ labels: ["2010"], missingFraction: [0] });
  });

  test("the hour that float32 could not hold", async () => {
    expect((await read("float-hours.nc")).labels).toEqual(
      [0, 1, 2, 3, 4, 5].map((hour) => `2010-01-01T0${hour}:00:00Z`),
    );
  });

  test("irregular steps count once each, and no time is missing", async () => {
    expect(await gateway.fetch("irregular/temp", CELL, { to: "2010-03", step: "MONTH" })).toMatchObject({
      mean: near([101, 301, null]),
      missingFraction: [0, 0, 1],
    });
  });
});

describe("variables together", () => {
  const means = ({ series }) => series.map(({ mean }) => mean);

  test("a climatology matches by month, and a variable without time repeats", async () => {
    const result = await gateway.fetch(["ramp/temp", "normals/temp", "levels/temp"], CELL, {
      from: "2010-12",
      to: "2011-01",
    });
    expect(means(result)).toEqual(
      near([
        [1101, 1201],
        [1101, 1],
        [201, 201],
      ]),
    );
  });

  test("a climatology's February has the days of the year asked for", async () => {
    const { mean } = await gateway.fetch("normals/temp", CELL, { years: [2011, 2012], months: [1, 2], step: "YEAR" });
    expect(mean).toEqual(
      near([
        weightedMean([
          [31, 1],
          [28, 101],
        ]),
        weightedMean([
          [31, 1],
          [29, 101],
        ]),
      ]),
    );
  });

  test("30 February is a label, and lies in a real February", async () => {
    const result = await gateway.fetch(["360-day/temp", "ramp/temp"], CELL, { from: "2010-02-29", to: "2010-03-01" });
    expect(result).toMatchObject({ labels: ["2010-02-29", "2010-02-30", "2010-03-01"], codes: ["MIXED_CALENDARS"] });
    expect(means(result)).toEqual(
      near([
        [1, 101, 201],
        [101, 101, 201],
      ]),
    );
  });

  test("irregular stamps take the month that holds them", async () => {
    expect(means(await gateway.fetch(["irregular/temp", "ramp/temp"], CELL))).toEqual(
      near([
        [1, 101, 201, 301],
        [1, 1, 1, 101],
      ]),
    );
  });
});

test("a variable lists its own times", async () => {
  const query = graphql(
    `query Times { variable(id: "ramp/temp") { calendar times(from: "2011-11-30") { label end } } }`,
  );
  expect((await gateway.ask(query)).variable).toEqual({
    calendar: "standard",
    times: [
      { label: "2011-11", end: "2011-12-01T00:00:00Z" },
      { label: "2011-12", end: "2012-01-01T00:00:00Z" },
    ],
  });
});
