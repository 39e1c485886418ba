import { beforeAll, describe, expect, test } from "vitest";
import { range } from "../../../src/arrays.ts";
import { graphql } from "../../generated/index.js";
import { dapError, monthDays, useArchive } from "../../support/archive-server.ts";
import { rampDataset } from "../../support/dap-dataset.ts";
import { fixture } from "../../support/files.ts";
import { refused, useGateway } from "../../support/gateway.ts";
import { codesOf, upload } from "../../support/points.ts";
import { tidegate } from "../../support/processes.ts";

const archive = useArchive();
const gateway = useGateway();

const MATCH = graphql(`
  query MatchRows($file: Upload!, $variables: [ID!]! = ["ramp/temp"], $layout: PointLayout, $inSpace: Interpolation,
    $inTime: Interpolation, $frame: FrameSteps, $fillFromRows: RowFilling, $bins: [ColumnBins!]) {
    match(file: $file, variables: $variables, layout: $layout, inSpace: $inSpace, inTime: $inTime, frame: $frame,
      fillFromRows: $fillFromRows, bins: $bins) {
      table { csv rows }
      summary { status count }
      warnings { code }
    }
  }
`);

async function match(lines, more = {}) {
  const { match: result } = await gateway.ask(MATCH, { file: `${lines.join("\n")}\n`, ...more });
  return { ...result.table, lines: result.table.csv.trimEnd().split("\n"), codes: codesOf(result) };
}

const HEADER = "id,Lon_M,decimalLatitude,date";
const GOOD = range(4).map((i) => `t${i},1.5,40.5,2010-02-03`);

beforeAll(async () => {
  for (const id of ["ramp", "levels"]) await gateway.add(fixture(`${id}.nc`), { id });
});

test("an upload in UTF-16 comes back with its statuses counted", async () => {
  const text = ["\ufeffid,long,lat,date", ...GOOD, "é,9,9,2010-01-01"].join("\r\n");
  const { match: result } = await upload(
    gateway.url(),
    MATCH,
    {},
    { file: ["tows.csv", Buffer.from(text, "utf16le")] },
  );
  expect(result.table.rows.at(-1)).toEqual(["é", "9", "9", "2010-01-01", null, "OUTSIDE_DOMAIN"]);
  expect(result.summary).toEqual([
    { status: "OK", count: 4 },
    { status: "OUTSIDE_DOMAIN", count: 1 },
  ]);
});

describe.each([0, 1, 4])("after %d good rows", (place) => {
  test.each([
    ["x,lost,lost,lost", ",BAD_POSITION"],
    ["x,?,?,unknown", ",NO_POSITION"],
    ["lost net,,,", ",NO_POSITION"],
    ["x,-999,-999,2010-02-03", ",NO_POSITION"],
    ["x,1.5,95,2010-02-03", ",BAD_POSITION"],
    ["x,1.5,40.5,2010-02-30", ",BAD_TIME"],
    ["x,1.5,40.5,", ",NO_TIME"],
    ["#tow12,1.5,40.5,2010-02-03", ",BAD_ROW"],
    ["Mean Bank,1.5,40.5,2010-02-03", "101,OK"],
    [" a , 1.50,40.5,2010-02-03 ", "101,OK"],
    ['"say ""hi"",\n twice", 1.5,40.5,2010-02-03', "101,OK"],
    ["=1+1,1°30'E,40 30 N,3 Feb 2010", "101,OK"],
  ])("%j keeps its place", async (row, added) => {
    const { csv } = await match([HEADER, ...GOOD.toSpliced(place, 0, row)]);
    const rows = GOOD.map((good) => `${good},101,OK`).toSpliced(place, 0, `${row},${added}`);
    expect(csv).toBe(`${HEADER},temp,temp_status\n${rows.join("\n").replace("=1+1", "'=1+1")}\n`);
  });

  test("ragged rows keep their cells", async () => {
    const { lines } = await match([HEADER, ...GOOD.toSpliced(place, 0, "x,1.5", "y,1.5,40.5,2010-02-03,more")]);
    expect(lines.slice(place + 1, place + 3)).toEqual([
      "x,1.5,,,,NO_POSITION",
      'y,1.5,40.5,"2010-02-03,more",,BAD_ROW',
    ]);
  });
});

test("a footer is left out, and told", async () => {
  const { lines, codes } = await match([HEADER, ...GOOD, "Mean,1.5,40.5,", "Source: the survey,,,"]);
  expect([lines.length, codes]).toEqual([5, ["FOOTER_SKIPPED"]]);
});

test("a row of units stays one, also above junk", async () => {
  const { lines } = await match(
    ["id,lon,lat,depth", ",degrees_east,degrees_north,ft", "x,?,?,?", "a,1.5,40.5,32.808398950131235"],
    { variables: ["levels/temp"] },
  );
  expect(lines.slice(1, 3)).toEqual([",degrees_east,degrees_north,ft,,", "x,?,?,?,,NO_POSITION"]);
  expect(Number(lines[3].split(",")[4])).toBeCloseTo(101, 9);
});

test("so does a row of dashes for units", async () => {
  expect((await match([HEADER, ",-,-,", ...GOOD])).lines[1]).toBe(",-,-,,°C,");
});

test("Excel's day numbers take a time of day from another column", async () => {
  // 40209 is 31 January 2010.
  const { rows } = await match(["lon,lat,date,time (EST)", "1.5,40.5,40209,18:59", "1.5,40.5,40209,19:00"]);
  expect(rows.map((row) => row[4])).toEqual([1, 101]);
});

test("the separator and the decimal mark stay, and so does a column of the same name", async () => {
  const { lines } = await match(["tow;lon;lat;date;temp", "1.2;1,75;40,5;23.02.2010;7"], { inSpace: "LINEAR" });
  expect(lines).toEqual(["tow;lon;lat;date;temp;temp_2;temp_status", "1.2;1,75;40,5;23.02.2010;7;101,25;OK"]);
});

test("NDBC's header and fills come back as they were", async () => {
  const lines = ["#YY MM DD hh mm LAT LON WSPD", "#yr mo dy hr mn deg deg m/s", "2010 02 03 00 00 40.5 1.5 99.0"];
  expect((await match(lines)).lines).toEqual([
    `${lines[0]} temp temp_status`,
    `${lines[1]} °C NA`,
    `${lines[2]} 101 OK`,
  ]);
});

test("what only the caller can settle is an error", async () => {
  const lines = ["x,y,date", "1.5,40.5,03/02/2010"];
  const layout = { lonColumn: "x", latColumn: "y" };
  await refused(match(lines, { layout }), "BAD_INPUT", "--date-order");
  await refused(match(lines, { layout: { dateOrder: "DMY" } }), "BAD_INPUT", "--lon-column");
  await refused(match([HEADER, ...GOOD, '"x,1,41,2010-01-01']), "BAD_INPUT", "line 6");
  expect((await match(lines, { layout: { ...layout, dateOrder: "DMY" } })).rows[0][3]).toBe(101);
});

test("LINEAR from times as long as a step is warned of", async () => {
  expect((await match(["lon,lat,date", "1.5,40.5,2010-02"], { inTime: "LINEAR" })).codes).toEqual(["TIME_COARSE"]);
});

test("rows are filled from those nearby in their group", async () => {
  // The first has no value. The others lie 85, 111, 170 and 85 km from it.
  const lines = [
    "lon,lat,date",
    "0.5,40.5,2010-01-05",
    "1.5,40.5,2010-01-09",
    "0.5,41.5,2010-01-09",
    "2.5,40.5,2010-01-09",
    "1.5,40.5,2010-02-09",
  ];
  const first = async (groupBy) => (await match(lines, { fillFromRows: { withinKm: 120, groupBy } })).rows[0].slice(3);
  expect(await first(["month"])).toEqual([5.5, "FILLED_FROM_ROWS"]);
  expect(await first([])).toEqual([expect.closeTo(112 / 3, 9), "FILLED_FROM_ROWS"]);
  expect(await first(["date"])).toEqual([null, "NO_DATA"]);
});

test("bins close on either side, and a fill is in none", async () => {
  const lines = ["lon,lat,date,age", "1,41,2010-01-01,0", "1,41,2010-02-01,3", "1,41,2010-03-01,-999"];
  const bins = [
    { column: "age", edges: ["-inf", "3", "inf"], labels: ["young", "old"] },
    { column: "date", edges: ["2010-01-01", "2010-02-01", "2010-03-01"], labels: ["1", "2"], closed: "RIGHT" },
  ];
  const { rows, codes } = await match(lines, { bins });
  expect(rows.map((row) => row.slice(4, 6))).toEqual([
    ["young", null],
    ["old", "1"],
    [null, "2"],
  ]);
  expect(codes).toEqual(["FILL_ASSUMED"]);
});

test("a frame repeats its row", async () => {
  const { lines } = await match(["lon,lat,date", "1.5,40.5,2010-01-31", "1.5,40.5,"], {
    frame: { length: "2d", resolution: "1d" },
  });
  expect(lines.slice(1)).toEqual([
    "1.5,40.5,2010-01-31,2010-01-31T00:00:00Z,1,OK",
    "1.5,40.5,2010-01-31,2010-02-01T00:00:00Z,101,OK",
    "1.5,40.5,,,,NO_TIME",
  ]);
});

describe("the command", () => {
  test("sites says that it reads at the rows' depths", async () => {
    const file = gateway.files.write("sites.csv", "name,lon,lat,depth\nA,1.5,40.5,10\n");
    const { rows, stderr } = await tidegate(["sites", file, `${fixture("levels.nc")}#temp`]);
    expect(rows.map((row) => row[3])).toEqual(["A_temp", "101"]);
    expect(stderr).toContain("DEPTH_FROM_ROWS");
  });

  test("a match that was cut short does not download again", async () => {
    for (const first of range(3)) archive.serve(`run/m${first}.nc`, rampDataset(monthDays(1, first), { first }));
    const file = gateway.files.write(
      "tows.csv",
      `lon,lat,date\n${range(3, 1)
        .map((month) => `1.5,40.5,2010-0${month}-05\n`)
        .join("")}`,
    );
    const run = () =>
      tidegate([
        "match",
        file,
        `${archive.url}/thredds/catalog/run/catalog.xml#temp`,
        "--home",
        gateway.files.path("home"),
      ]);
    archive.intercept = ({ path, isValues }) =>
      isValues && path.includes("m2") ? dapError(403, "Not now") : undefined;
    expect((await run()).code).not.toBe(0);
    Object.assign(archive, { intercept: undefined, requests: [] });
    const { rows, stderr } = await run();
    expect(rows.map((row) => row[3])).toEqual(["temp", "1", "101", "201"]);
    expect(stderr).toContain("temp: 3 OK");
    expect(archive.valueRequests().map(({ path }) => path.split("/").at(-1))).toEqual(["m2.nc.dods"]);
  });
});
