import { expect, test } from "vitest";
import { fixture } from "../../support/files.ts";
import { useGateway } from "../../support/gateway.ts";

const gateway = useGateway();

test("a dataset keeps the coordinate system of its stations through a refresh", async () => {
  // By gdaltransform, this position in UTM zone 29 is 11.5° W, 54.25° N.
  const table = (value: number): string => `date,Easting,Northing,t\n2010-01-05,337126,6014222,${value}\n`;
  await gateway.add(gateway.files.write("utm.csv", table(1)), { id: "utm", table: { pointsCrs: "EPSG:32629" } });
  gateway.files.write("utm.csv", table(25));
  await gateway.ask(`mutation { refreshDataset(id: "utm") { changed } }`, {});
  expect(await gateway.fetch("utm/t", [-11.51, 54.24, -11.49, 54.26], { step: "YEAR" })).toMatchObject({ mean: [25] });
});

test("an interval is warned of only if it spans several steps", async () => {
  await gateway.add(fixture("ramp.nc"), { id: "ramp" });
  const warningsOf = async (date: string): Promise<unknown> => {
    const query = `query ($file: Upload!) { match(file: $file, variables: ["ramp/temp"]) { warnings { code } } }`;
    return (await gateway.ask(query, { file: `lon,lat,eventDate\n1.5,40.5,${date}\n` })).match.warnings;
  };
  expect(await warningsOf("2010-01-25/31")).toEqual([]);
  expect(await warningsOf("2010-01-25/02-01")).toEqual([{ code: "TIME_COARSE" }]);
});
