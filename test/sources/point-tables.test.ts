import { describe, expect, test } from "vitest";
import { type PointLayout, type PointRows, readPointRows } from "../../src/sources/tables/point-rows.ts";
import { readRecords } from "../../src/sources/tables/records.ts";

const read = (text: string, layout: PointLayout = {}): Promise<PointRows> =>
  readPointRows(Buffer.from(`${text}\n`), layout);
const codesOf = ({ problems }: Pick<PointRows, "problems">): string[] => problems.map(({ code }) => code);

describe("words that look like time zones", () => {
  test.each([
    ["time (est.)", 3, ["ZONE_ASSUMED"]],
    ["Est time", 3, ["ZONE_ASSUMED"]],
    ["EST_TIME", 3, ["ZONE_ASSUMED"]],
    ["date de cet essai", 3, ["ZONE_ASSUMED"]],
    ["time_est", 8, ["ZONE_ASSUMED"]],
    ["time (EST)", 8, []],
    ["TIME (EST)", 8, []],
    ["time_pst", 11, []],
    ["est. time (PST)", 11, []],
    ["est. time (UTC)", 3, []],
    ["hora estándar", 3, []],
  ])("03:00 under %s is %i o'clock in UTC", async (title, hour, codes) => {
    const rows = await read(`lon,lat,${title}\n1,2,2001-01-01 03:00`);
    expect(rows.times[0]).toBe(Date.UTC(2001, 0, 1, hour));
    expect(codesOf(rows)).toEqual(codes);
  });

  test("an estimated date has no hours to shift, and so no warning", async () => {
    expect(codesOf(await read("lon,lat,date (est.)\n1,2,2001-01-01"))).toEqual([]);
  });
});

describe("packed angles", () => {
  test.each([
    ["lat,lon", "5415.0N,01130.0W", 54.25, -11.5, []],
    ["lat,lon", "0030.0S,00130.0E", -0.5, 1.5, []],
    ["lat,lon", "N5415.0,W12330.0", 54.25, -123.5, []],
    ["lat,ns,lon,ew", "5415.0,S,00030.0,W", -54.25, -0.5, []],
    ["lat (DDMM.m),lon (DDDMM.m)", "5415,-130", 54.25, -1.5, []],
    ["lat (dd mm.m),lon (dd mm.m)", "54 15.0,-1 30.0", 54.25, -1.5, []],
    ["lat,lon", "5415.0,-130.0", 54.25, -1.5, ["POSITIONS_PACKED"]],
    ["lat,lon", "541536N,0113018W", 54.26, -11.505, ["POSITIONS_PACKED"]],
  ])("%s of %s", async (header, cells, lat, lon, codes) => {
    const rows = await read(`${header}\n${cells}`);
    expect(rows.lats[0]).toBeCloseTo(lat, 10);
    expect(rows.lons[0]).toBeCloseTo(lon, 10);
    expect(codesOf(rows)).toEqual(codes);
  });

  test("a row in the other form is never misread", async () => {
    expect([...(await read("lat,lon\n5415N,01130W\n5430N,01130W\n54.25,-11.5")).lats]).toEqual([
      54.25,
      54.5,
      Number.NaN,
    ]);
    expect([...(await read("lat,lon\n1,2\n3,4\n4450,-11.5\n5415N,00130W")).lats]).toEqual([1, 3, Number.NaN, 54.25]);
  });

  test.each(["5475,-1130", "6014.2,337.1", "6014222,337126", "6014222N,337126E"])("%s is refused", async (cells) => {
    await expect(read(`lat,lon\n${cells}`)).rejects.toThrow("--points-crs");
  });
});

describe("ISO intervals", () => {
  test.each([
    ["2010-06-01/2010-06-15,", "2010-06-01", "2010-06-16"],
    ["2010-06-01/15,", "2010-06-01", "2010-06-16"],
    ["2010-06-01/07-15,", "2010-06-01", "2010-07-16"],
    ["2010-06/08,", "2010-06-01", "2010-09-01"],
    ["2010/2012,", "2010-01-01", "2013-01-01"],
    ["20100601/20100615,", "2010-06-01", "2010-06-16"],
    ["2010-12-01/P2M,", "2010-12-01", "2011-02-01"],
    ["2010-06-01T08:00+02:00/08:15,", "2010-06-01T06:00Z", "2010-06-01T06:15Z"],
    ["2010-06-01T08:00/02T09:00-03:00,", "2010-06-01T11:00Z", "2010-06-02T12:00Z"],
    ["2010-06-01,23:30Z/00:15Z", "2010-06-01T23:30Z", "2010-06-02T00:15Z"],
    ["2010-06-01/03,08:00", "2010-06-01T08:00Z", "2010-06-04"],
  ])("%s runs from %s to %s", async (cells, start, end) => {
    const rows = await read(`lon,lat,eventDate,eventTime\n1,2,${cells}`);
    expect(rows.times[0]).toBe(Date.parse(start));
    expect(rows.intervals).toEqual([{ start: Date.parse(start), end: Date.parse(end) }]);
  });

  test("dates with slashes are not intervals, and backward or open intervals are faults", async () => {
    const rows = await read("lon,lat,date\n1,2,2010/06\n1,2,2010/06/08\n1,2,2010-06-15/01\n1,2,2010-06-15/..");
    expect([...rows.times]).toEqual([Date.UTC(2010, 5), Date.UTC(2010, 5, 8), Number.NaN, Number.NaN]);
  });

  test("stations warn of an interval of several days", async () => {
    const contents = await readRecords(Buffer.from("lon,lat,date,n\n1,2,2010-06-25/07-05,3\n"), {}, undefined);
    expect(codesOf(contents)).toEqual(["TIME_COARSE"]);
  });
});

describe("eastings and northings", () => {
  // The expected positions are from gdaltransform.
  test.each([
    ["EPSG:32629", "Easting,Northing\n337126,6014222", -11.49999948, 54.25000045],
    ["EPSG:32629", "E_km,N_km\n337.126,6014.222", -11.49999948, 54.25000045],
    ["EPSG:32629", "x;y;n\n337126,0;6014222,0;3", -11.49999948, 54.25000045],
    ["EPSG:32756", "lat,lon,UTM_N,UTM_E\n0,0,6252000,334000", 151.20551469, -33.8592617],
    ["EPSG:3005", "lon,lat\n1000000,500000", -126, 49.5162957],
    ["EPSG:2263", "x (ft),y (ft)\n1000000,200000", -73.94318507, 40.71561648],
    ["EPSG:3413", "POINT_X,POINT_Y\n-500000,-1200000", -67.61986495, 78.04118357],
    ["EPSG:4326", "x,y\n-63.5,44.5", -63.5, 44.5],
  ])("%s with %j", async (pointsCrs, text, lon, lat) => {
    const rows = await read(text, { pointsCrs });
    expect(rows.lons[0]).toBeCloseTo(lon, 6);
    expect(rows.lats[0]).toBeCloseTo(lat, 6);
    expect(codesOf(rows)).toEqual([]);
  });

  test.each([
    ["x,y\n337.126,6014.222", "x (km)"],
    ["lon,lat\n-11.5,54.25", "degrees"],
    ["x,y\n6014222,337126", "swapped"],
    ["x,y,utm_zone\n337126,6014222,29\n337126,6014222,30", "zones 29, 30"],
  ])("%j is refused in UTM", async (text, message) => {
    await expect(read(text, { pointsCrs: "EPSG:32629" })).rejects.toThrow(message);
  });

  test("points and stations without a system are refused", async () => {
    const text = "year,Easting,Northing,n\n2010,337126,6014222,3";
    await expect(read(text)).rejects.toThrow("--points-crs");
    await expect(readRecords(Buffer.from(text), {}, undefined)).rejects.toThrow("--points-crs");
  });
});
