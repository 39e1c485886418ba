import { getTimes } from "suncalc";
import { expect, test } from "vitest";
import { graphql } from "../../generated/index.js";
import { fixture } from "../../support/files.ts";
import { refused, useGateway } from "../../support/gateway.ts";
import { close } from "../../support/points.ts";

const gateway = useGateway();

const SKY = graphql(`
  query SampleSky($variable: ID!, $points: [PointInput!]!) {
    sample(variables: [$variable], points: $points) { columns { values } }
  }
`);
const BESIDE = graphql(`
  query SkyBeside($variable: ID!) {
    sampleSites(variables: ["sky/day_of_year", $variable], sites: [{ name: "A", lon: 1, lat: 41 }], time: { from: "2010-03-01" }) {
      columns { values }
    }
  }
`);

const sky = async (name, ...points) =>
  (await gateway.ask(SKY, { variable: `sky/${name}`, points: points.map(([lon, lat, time]) => ({ lon, lat, time })) }))
    .sample.columns[0].values;

test("at the solstice the sun stands at the Earth's tilt above one pole, and below the other", async () => {
  const time = "2010-06-21T11:28Z";
  expect(await sky("sun_angle", [0, 90, time], [77, -90, time])).toEqual(close([23.438, -23.438], 2));
});

test.each([
  [-68, 44, "2018-08-01"],
  [170, -46, "2005-06-20"],
  [10, 0, "2020-03-20"],
])("the day at %d, %d on %s is SunCalc's", async (lon, lat, date) => {
  const { sunrise, sunset } = getTimes(new Date(Date.parse(date) + (12 - lon / 15) * 3.6e6), lat, lon);
  expect(await sky("photoperiod", [lon, lat, date])).toEqual(close([(sunset - sunrise) / 3.6e6], 2));
  const angles = await sky(
    "sun_angle",
    [lon, lat, sunrise.toISOString()],
    [lon + 360 * (lon < 0), lat, sunset.toISOString()],
  );
  expect(angles).toEqual(close([-0.833, -0.833], 1));
});

test("polar days and nights", async () => {
  const places = [80, -80, 90, -90].map((lat) => [15, lat, "2010-06-21"]);
  expect(await sky("photoperiod", ...places)).toEqual([24, 0, 24, 0]);
});

test("the moon is full at its eclipse, and the clock is UTC's", async () => {
  expect(await sky("lunar_phase", [0, 0, "2018-07-27T20:22Z"])).toEqual(close([0.5], 2));
  const late = [-120, 40, "2012-12-30T18:30-08:00"];
  expect([await sky("day_of_year", late), await sky("hour_of_day", late)]).toEqual([[366], [2.5]]);
});

test("beside a model's calendar, the sky goes by the date", async () => {
  const { id } = await gateway.add(fixture("360-day.nc"));
  expect((await gateway.ask(BESIDE, { variable: `${id}/temp` })).sampleSites.columns[0].values).toEqual([60]);
});

test("regions get its means, between given ends", async () => {
  const arctic = [0, 80, 5, 82];
  const { mean } = await gateway.fetch("sky/photoperiod", arctic, { years: [2010], months: [6, 12], step: "MONTH" });
  expect(mean).toEqual(close([24, 0]));
  expect(
    (await gateway.fetch("sky/day_of_year", arctic, { from: "2010-02", to: "2010-02", step: "MONTH" })).mean,
  ).toEqual(close([45.5]));
  await refused(gateway.fetch("sky/photoperiod", arctic), "BAD_INPUT", "from and to");
});
