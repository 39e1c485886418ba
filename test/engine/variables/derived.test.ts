import { beforeAll, expect, test } from "vitest";
import { graphql } from "../../generated/index.js";
import { refused, useGateway } from "../../support/gateway.ts";
import { useHome } from "../../support/homes.ts";
import { ALL, CELLS, DERIVE, expected, like, model, REFRESH, REGION } from "../../support/models.ts";
import { tidegate } from "../../support/processes.ts";
import { near } from "../../support/shapes.ts";

const gateway = useGateway();
const home = useHome();
const { fvcom } = expected;
const LAYERING = "surface(temp) - bottom(temp)";
const [temp, direction] = [fvcom.depths[0].temp.mean, fvcom.directions[0].mean];

const REMOVE = graphql(`
  mutation RemoveDerived($id: ID!) {
    removeVariable(id: $id)
  }
`);

const derive = (id, expression, replace = true) => gateway.ask(DERIVE, { input: { id, expression, replace } });
const inBay = (name) => gateway.fetch(`bay/${name}`, REGION, ALL);

beforeAll(async () => {
  await gateway.add(model("fvcom"), { id: "bay" });
  await gateway.add(model("floor.tif"), { id: "floor" });
});

test.each([
  ["1 + 2 * temp / 2^2", 1 + temp / 2],
  ["convert(temp, 'degF')", 1.8 * temp + 32],
  ["convert(speed, 'knots')", (fvcom.depths[0].speed.mean * 3600) / 1852],
  ["sqrt(u^2 + v**2)", fvcom.depths[0].speed.mean],
  ["at(temp, 7)", fvcom.depths[5].temp.mean],
  ["depth_mean(temp, 3, 12)", fvcom.depths[11].temp.mean],
  ["direction_from(u, v)", (direction + 180) % 360],
  ["direction + 350", (direction + 350) % 360],
  ["direction + (0 * u + 350)", (direction + 350) % 360],
  ["(direction + 20) - direction", 20],
  ["-direction", 360 - direction],
])("%s", async (expression, mean) => {
  await derive("bay/x1", expression);
  expect((await inBay("x1")).mean).toEqual(near([mean], 6));
});

test.each(Object.entries(expected.terrain))("%s is gdaldem's", async (name, values) => {
  await derive(`floor/${name}`, `${name}(band1)`);
  const { cells } = await gateway.ask(CELLS, { variable: `floor/${name}` });
  expect(cells.nodes.map(({ value }) => value)).toEqual(near(values, 4));
});

test.each([
  ["tmep * 2", "NOT_FOUND", "temp"],
  ["hypto(u, v)", "BAD_INPUT", "hypot"],
  ["temp * u", "BAD_INPUT", "different cells"],
  ["hypot(u)", "BAD_INPUT", "takes"],
  ["temp +", "BAD_INPUT", "cannot be read"],
  ["-temp^2", "BAD_INPUT", "two ways"],
  ["bottom(zeta)", "BAD_INPUT", "no levels"],
  ["slope(h)", "BAD_INPUT", "needs a grid"],
  ["convert(temp, 'm')", "BAD_INPUT", "no known way"],
  ["1 + 1", "BAD_INPUT", "no variable"],
  ["Math.abs(temp)", "BAD_INPUT", "no function"],
  ["constructor(temp)", "BAD_INPUT", "no function"],
  ["temp['length']", "BAD_INPUT", "is made of"],
  ["temp; temp", "BAD_INPUT", "is made of"],
])("%s is refused", (expression, code, words) => refused(derive("bay/bad", expression), code, words));

test("one outlives a refresh and the dataset's replacement", async () => {
  await derive("bay/layering", LAYERING);
  await gateway.ask(REFRESH, { id: "bay" });
  expect(await inBay("layering")).toMatchObject(like(fvcom.layering));
  await gateway.add(model("fvcom"), { id: "bay", replace: true });
  expect(await inBay("layering")).toMatchObject(like(fvcom.layering));
});

test("those built on one follow it, and keep it from going", async () => {
  await derive("bay/base", "temp + 1");
  await derive("bay/twice", "2 * base");
  expect((await inBay("twice")).mean).toEqual(near([2 * temp + 2], 6));
  await refused(derive("bay/base", "temp", false), "CONFLICT");
  await refused(derive("bay/temp", "zeta"), "CONFLICT", "already hold");
  await refused(derive("bay/base", "twice"), "NOT_FOUND", "twice");
  await derive("bay/base", "temp");
  expect((await inBay("twice")).mean).toEqual(near([2 * temp], 6));
  await refused(gateway.ask(REMOVE, { id: "bay/base" }), "CONFLICT", "bay/twice");
  await gateway.ask(REMOVE, { id: "bay/twice" });
  await refused(inBay("twice"), "NOT_FOUND");
});

test("the command line derives for one question, or for good", async () => {
  const regions = gateway.files.write("region.geojson", expected.region);
  const run = (...args) => tidegate([...args, "--home", home.path()]);
  const mean = async (variable) =>
    Number((await run("fetch", variable, "--regions", regions, "--step", "all")).rows[1][4]);
  expect(await mean(`${model("fvcom")}#layering=${LAYERING}`)).toEqual(near(fvcom.layering.mean, 6));
  await run("add", "bay", model("fvcom"));
  await run("derive", "bay/layering", LAYERING);
  expect(await mean("bay/layering")).toEqual(near(fvcom.layering.mean, 6));
});
