import { describe, expect, test } from "vitest";
import { useArchive } from "../../support/archive-server.ts";
import { fixture } from "../../support/files.ts";
import { refused, useGateway } from "../../support/gateway.ts";
import { near } from "../../support/shapes.ts";
import { tabledap } from "../../support/tabledap.ts";

const archive = useArchive();
const gateway = useGateway(() => ({ hosts: [archive.host] }));
const HERE = [0, 40, 1, 41];
const write = (text, name = "stations.csv") => gateway.files.write(name, text);
const add = (text, table = {}) => gateway.add(write(text), { table });

describe("statistics", () => {
  const CASTS = `date,lat,lon,t
2010-01-05,40.5,0.5,1
2010-01-05,40.5,0.5,2
2010-01-31T23:59:00Z,40.2,0.2,9
2010-01-20,40.5,0.5,NA
2010-01-20,45,0.5,100
2010-02-01,40.5,0.5,-4
2010-03-10,40.5,0.5,NA
`;

  test("each observation with a value counts once, in its region and period", async () => {
    expect(await gateway.read(write(CASTS), "t", HERE, { step: "MONTH" })).toMatchObject({
      labels: ["2010-01", "2010-02", "2010-03"],
      mean: near([4, -4, null]),
      min: [1, -4, null],
      max: [9, -4, null],
      count: [3, 1, 0],
      variance: near([38 / 3, 0, null]),
    });
    expect(await gateway.read(write(CASTS), "t", HERE, { step: "YEAR" })).toMatchObject({
      mean: near([2]),
      count: [4],
    });
  });

  test("quality flags that single out some rows are pointed to, and not applied", async () => {
    const file = write("date,lat,lon,t,t_qc,s,s_qc\n2010-01-05,40.5,0.5,1,1,30,1\n2010-01-06,40.5,0.5,9,4,32,1\n");
    const [t, s] = [
      await gateway.read(file, "t", HERE, { step: "YEAR" }),
      await gateway.read(file, "s", HERE, { step: "YEAR" }),
    ];
    expect([t.mean, s.mean]).toEqual([[5], [31]]);
    expect([t, s].map(({ codes }) => codes.includes("FLAGS_NOT_APPLIED"))).toEqual([true, false]);
  });

  test("a flag may go before its name, and be blank for good values", async () => {
    const file = write("date,lat,lon,t,QC_t\n2010-01-05,40.5,0.5,1,\n2010-01-06,40.5,0.5,9,4\n");
    expect((await gateway.read(file, "t", HERE)).codes).toContain("FLAGS_NOT_APPLIED");
  });

  test("a daily series is cut by from and to", async () => {
    const text = `date,lat,lon,t\n${[1, 2, 3, 4].map((day) => `2010-01-0${day},40.5,0.5,${day}\n`).join("")}`;
    expect(
      await gateway.read(write(text), "t", HERE, { from: "2010-01-02", to: "2010-01-03", step: "ALL" }),
    ).toMatchObject({ mean: near([2.5]), count: [2] });
  });

  test("longitudes from 0 to 360 fall in a box across the antimeridian", async () => {
    const text = "year,lat,lon,t\n2010,0,179,1\n2010,0,181,2\n2010,0,-179,6\n2010,0,200,50\n";
    expect(await gateway.read(write(text), "t", [175, -1, -175, 1])).toMatchObject({ mean: near([3]), count: [3] });
  });

  test("what two downloads both hold counts once", async () => {
    const files = [
      write("date,lat,lon,t\n2010-01-01,40.5,0.5,1\n2010-01-02,40.5,0.5,2\n", "a.csv"),
      write("date,lat,lon,t\n2010-01-02,40.5,0.5,2\n2010-01-03,40.5,0.5,6\n", "b.csv"),
    ];
    expect(await gateway.read(files, "t", HERE, { step: "ALL" })).toMatchObject({
      mean: near([3]),
      count: [3],
      codes: [],
    });
  });

  test("rows without a position are left out, with a warning", async () => {
    const text = "year,lat,lon,t\n2010,40.5,0.5,1\n2010,,0.5,5\n2010,-99.99,-99.99,5\n";
    expect(await gateway.read(write(text), "t", HERE)).toMatchObject({ count: [1], codes: ["ROWS_LEFT_OUT"] });
  });

  test.each([
    ["depth", [0, 30], ["MIXED_DEPTHS"]],
    ["depth (ft)", [0, 30], []],
    ["depth", [0, -999], []],
  ])("a column %s of %j warns of %j", async (title, depths, codes) => {
    const text = `year,lat,lon,${title},t\n${depths.map((depth) => `2010,40.5,0.5,${depth},1\n`).join("")}`;
    expect((await gateway.read(write(text), "t", HERE)).codes).toEqual(codes);
  });
});

describe("positions", () => {
  test.each([
    ["LONGITUDE (DECIMAL DEGREES),LATITUDE (DECIMAL DEGREES)", "63.25,44.5", [63.25, 44.5]],
    ["Longitude (degrés),Latitude (degrés)", "63.25,44.5", [63.25, 44.5]],
    ["Lon (degs),Lat (degs)", "63.25,44.5", [63.25, 44.5]],
    ["Longitude (E/W),Latitude (N/S)", "63.25,44.5", [63.25, 44.5]],
    ["Longitude (+E -W),Latitude (negative south)", "63.25,44.5", [63.25, 44.5]],
    ["Longitude (W<0),Ship's latitude", "63.25,44.5", [63.25, 44.5]],
    ["lon_s,lat_s", "63.25,44.5", [63.25, 44.5]],
    ["Longitude (°W),Latitude (°S)", "63.25,44.5", [-63.25, -44.5]],
    ["Longitude (°W),Latitude (°S)", "-63.25,-44.5", [-63.25, -44.5]],
    ["LonW,LatS", "63.25,44.5", [-63.25, -44.5]],
    ["West longitude,Latitude S (deg)", "63.25,44.5", [-63.25, -44.5]],
    ["Longitude (°O),Latitude (°N)", "63.25,44.5", [-63.25, 44.5]],
    ["Longitude (positive west),lat", "-63.25,44.5", [63.25, 44.5]],
    ["decimalLongitude,decimalLatitude", "63°15'W,S 44 30", [-63.25, -44.5]],
    ["Länge,Breite", "63.25 O,44.5 N", [63.25, 44.5]],
    ["lon,EW,lat,NS", "63.25,W,44.5,S", [-63.25, -44.5]],
    ["lon_deg,lon_min,lat_deg,lat_min,lat_sec", "-63,15,44,7,30", [-63.25, 44.125]],
  ])("under %s, %s lies at %j", async (header, cells, place) => {
    expect(await add(`year,${header},t\n2010,${cells},1\n`)).toMatchObject({
      bbox: near([...place, ...place]),
      variables: [{ name: "t" }],
    });
  });

  test.each([
    ["lon,lat", ["44,-123"], "swapped"],
    ["lon,lat", ["500000,4900000"], "projected"],
    ["lon (radians),lat (radians)", ["1,1"], "decimal degrees"],
    ["lon (°W),lat", ["5,1", "-5,1"], "both -5 and 5"],
    ["start_lon,start_lat,end_lon,end_lat", ["1,1,2,2"], "lonColumn"],
  ])("%s of %j is refused", (header, rows, cause) =>
    refused(add(`year,${header},t\n${rows.map((row) => `2010,${row},1\n`).join("")}`), "BAD_INPUT", cause),
  );

  test("positions under other names are pointed out, and can be named", async () => {
    const text = "year,x,y,t\n2010,3,4,1\n";
    expect((await add(text)).problems).toMatchObject([{ code: "PLACE_IGNORED" }]);
    expect((await add(text, { lonColumn: "x", latColumn: "y" })).bbox).toEqual([3, 4, 3, 4]);
  });
});

describe("times", () => {
  test.each([
    ["date,time", "2010-01-02,13:30"],
    ["date,time", "2010-01-02,1330"],
    ["date,time", "2010-01-02 00:00:00,1:30 PM"],
    ["date,hour,minute", "2010-01-02,13,30"],
    ["date,hour", "2010-01-02,13.5"],
    ["year,month,day,time", "2010,1,2,1330"],
    ["year,month,day,hour,min", "2010,1,2,13,30"],
    ["year,doy,time", "2010,2,13:30"],
    ["time", "201001021330"],
    ["time (hours since 2010-01-01)", "37.5"],
    ["date,time (PST)", "2010-01-02,05:30"],
    ['"Date Time, GMT+11:00"', "2010-01-03 00:30"],
    ["time (UTC-8)", "2010-01-02T13:30:00Z"],
    ["Date (JJ/MM/AAAA),Heure", "02/01/2010,13:30"],
  ])("under %s, %s is 13:30 UTC on 2 January", async (header, cells) => {
    const time = { from: "2010-01-02T13:30Z", to: "2010-01-02T13:30Z", step: "ALL" };
    const result = await gateway.read(write(`${header},lat,lon,t\n${cells},40.5,0.5,7\n`), "t", HERE, time);
    expect(result).toMatchObject({ mean: [7], codes: [] });
  });

  test.each([
    ["date,time (local)", "2010-01-02,13:30", "ZONE_UNKNOWN"],
    ["date", "40180", "SERIAL_DATES"],
    ["date (yy-mm-dd)", "10-01-02", "SHORT_YEARS"],
  ])("under %s, %s is read with a warning", async (header, cells, code) => {
    const result = await gateway.read(write(`${header},lat,lon,t\n${cells},40.5,0.5,7\n`), "t", HERE, { step: "DAY" });
    expect(result).toMatchObject({ labels: ["2010-01-02"], codes: [code] });
  });

  test("a time under another name is pointed out", async () => {
    expect((await add("Survey Year,lat,lon,t\n2010,1,1,1\n")).problems).toMatchObject([{ code: "TIME_IGNORED" }]);
  });

  test("six digits are not taken for a month of the sixteenth century", () =>
    refused(add("date,lat,lon,t\n150112,1,1,1\n"), "BAD_INPUT", "150112"));
});

test.each(["casts.xlsx", "casts-1904.xlsx"])("the workbook %s gives its dates, times and values", async (name) => {
  const time = { from: "2010-01-15T06:30Z", step: "DAY" };
  expect(await gateway.read(fixture(`vectors/${name}`), "Temp", HERE, time)).toMatchObject({
    labels: ["2010-01-15", "2010-01-16"],
    mean: [7.25, -1.125],
    count: [1, 1],
    variable: { units: "°C" },
  });
});

describe("ERDDAP tabledap", () => {
  const ROWS = [
    ["station", "longitude", "latitude", "time", "salinity", "turbidity", "cells", "oxygen"],
    ["", "degrees_east", "degrees_north", "UTC", "1e-3", "NTU", "count", "µmol"],
    ["44013", "0.5", "40.5", "2010-01-01T00:00:00Z", "31", "1", "1", "200"],
    ["44013", "0.5", "40.5", "2010-01-02T00:00:00Z", "NaN", "1", "1", "210"],
    ["44014", "0.6", "40.6", "2010-01-03T00:00:00Z", "34", "1", "1", "260"],
  ];
  const address = (rest) => `${archive.url}/erddap/tabledap/buoys${rest}`;

  test("a dataset becomes stations, whatever its units", async () => {
    archive.intercept = tabledap(ROWS);
    const { id, variables } = await gateway.add(address(".html"));
    expect(Object.fromEntries(variables.map(({ name, units }) => [name, units]))).toEqual({
      salinity: "1e-3",
      turbidity: "NTU",
      cells: "count",
      oxygen: "µmol",
    });
    expect(await gateway.fetch(`${id}/salinity`, HERE, { step: "ALL" })).toMatchObject({
      mean: near([32.5]),
      count: [2],
    });
  });

  test("a pasted address keeps its variables and constraints, and gains position and time", async () => {
    archive.intercept = tabledap(ROWS);
    const source = address(".graph?turbidity%2Ccells%2Coxygen&time%3E=2010-01-02&.draw=lines");
    expect(await gateway.read(source, "oxygen", HERE, { step: "ALL" })).toMatchObject({
      mean: near([235]),
      count: [2],
    });
  });

  test("a table that ends early is an error", () => {
    archive.intercept = tabledap(ROWS, (csv) => csv.slice(0, -2));
    return refused(gateway.add(address("")), "SOURCE_FAILED", "ends early");
  });
});
