import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { TidegateError } from "../../src/errors.ts";
import { openNetcdf } from "../../src/sources/netcdf/netcdf-source.ts";
import { parseDas } from "../../src/sources/opendap/das.ts";
import { parseDds } from "../../src/sources/opendap/dds.ts";
import { parseDods } from "../../src/sources/opendap/dods.ts";
import { dapHeader } from "../../src/sources/opendap/header.ts";
import { readRecords } from "../../src/sources/tables/records.ts";
import { calendarNamed } from "../../src/units/calendar.ts";
import { decodeTimes, timeDecoder } from "../../src/units/time-units.ts";
import { fixture } from "../support/files.ts";
import { useGateway } from "../support/gateway.ts";
import { DERIVE, model } from "../support/models.ts";

const gateway = useGateway();
const SCALE = Number(process.env.FUZZ_SCALE ?? 1);
const HARD = [
  "",
  "-1",
  "0",
  "1e999",
  "4294967295",
  "99999999999999999999",
  "NaN",
  "__proto__",
  "constructor",
  "\0",
  "%",
];
const MARKS = [...'{}[]();,="\\\n\t .:/-+'];

/** Sound texts with a few of their words dropped, or replaced by hard ones or by each other. */
function spoiled(...texts) {
  const wordsOf = (text) => text.match(/\w+|\W/g);
  const word = fc.oneof(...[HARD, MARKS, texts.flatMap(wordsOf)].map((words) => fc.constantFrom(...words)));
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat(9999)), word), { maxLength: 4 });
  return fc.tuple(fc.constantFrom(...texts), edits).map(([text, changes]) => {
    const words = wordsOf(text);
    for (const [place, other] of changes) words[place % words.length] = other;
    return words.join("");
  });
}

/** Some inputs must pass and some fail, or the fuzzing would not reach far. */
async function onlyCodedErrors(inputs, run, runs, isCoded = (error) => error instanceof TidegateError) {
  const outcomes = new Set();
  const property = fc.asyncProperty(inputs, async (input) => {
    try {
      await run(input);
      outcomes.add("read");
    } catch (error) {
      if (!isCoded(error)) throw error;
      outcomes.add("refused");
    }
  });
  await fc.assert(property, { numRuns: runs * SCALE });
  expect([...outcomes].sort()).toEqual(["read", "refused"]);
}

const DDS = `Dataset { Grid { Array: Int16 t[y = 1][x = 2]; Maps: Float32 y[y = 1]; Byte x[x = 2]; } t;
  Structure { String s[1]; } c; Sequence { Int32 i; } q; } d;`;
const DAS = 'Attributes { t { Int16 _FillValue -1; String units "m"; Float64 r 1, 2; } NC_GLOBAL { Url u "a"; } }';
const DATA = "2 2 7 8 1 1 0 2 2 1020000 1 1 61000000 5a000000 1 a5000000".split(" ");

test("DAP descriptions", () =>
  onlyCodedErrors(
    fc.oneof(fc.tuple(spoiled(DDS), fc.constant(DAS)), fc.tuple(fc.constant(DDS), spoiled(DAS))),
    ([dds, das]) => dapHeader(parseDds(dds), parseDas(das)),
    3000,
  ));

test("DAP values", () =>
  onlyCodedErrors(
    fc.tuple(spoiled(DDS), fc.nat(40), fc.constantFrom("0", "ffffffff", "7fffffff", "5a000000")),
    ([dds, place, word]) => {
      const hex = DATA.map((own, i) => (i === place ? word : own).padStart(8, "0")).join("");
      parseDods(Buffer.concat([Buffer.from(`${dds}\nData:\n`), Buffer.from(hex, "hex")]));
    },
    3000,
  ));

test.each(["seam.nc", "360-day.nc", "ramp-cdf5.nc"])("the NetCDF header of %s", (name) => {
  const sound = readFileSync(fixture(name));
  const word = fc.oneof(fc.nat(13), fc.constantFrom(2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1, 2 ** 24));
  const places = [...Array(sound.length >> 2).keys()].filter((i) => i > 0 && sound.readUInt32BE(4 * i) < 2 ** 16);
  return onlyCodedErrors(
    fc.array(fc.tuple(fc.constantFrom(...places), word), { maxLength: 3 }),
    async (edits) => {
      const bytes = Buffer.from(sound);
      for (const [place, value] of edits) bytes.writeUInt32BE(value, 4 * place);
      const read = async (offset, into) => into.set(bytes.subarray(offset, offset + into.length));
      await openNetcdf({ size: bytes.length, version: "", gapBytes: 0, read });
    },
    400,
  );
});

test("time units", () =>
  onlyCodedErrors(
    fc.tuple(
      spoiled(
        "days since 1970-01-01 00:00:00.0 +05:30",
        "months since 0001-1-1T0:0Z",
        "day as %Y%m%d.%f",
        "years since 2000",
      ),
      fc.constantFrom("standard", "360_day", "noleap", "julian", "lunar"),
      fc.double(),
    ),
    ([units, calendar, value]) => decodeTimes([0, 20100101, value], timeDecoder(units, calendarNamed(calendar)), false),
    3000,
  ));

test("tables", () =>
  onlyCodedErrors(
    spoiled(
      "year,month,region,sst\n2010,1,West,1.5\n2010,2,East,NA\n",
      'time;lat;lon;depth;t\nUTC;degrees_north;degrees_east;m;C\n2010-01-01T06:00Z;44,5;-63,1;5;"1,5"\n',
      "YEAR JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC\n2010 1 2 3 4 5 6 7 8 9 10 11 -99.9\n",
      "date\tlatitude\tlongitude\tx\n13/02/2010 10:30\t44 30.5 N\t63 10 W\t2\n",
      "SEAS YR ANOM\nDJF 1950 -1.5\nJFM 1950 -1.3\n",
      "time,x\n2010.042,1\n2010.125,2\n",
    ),
    (text) => readRecords(Buffer.from(text), {}, { id: "areas", names: ["West", "East"], optional: true }),
    2000,
  ));

test("expressions", async () => {
  await gateway.add(model("fvcom"), { id: "bay" });
  await onlyCodedErrors(
    spoiled(
      "surface(temp) - bottom(temp) ^ 2",
      "where(hypot(u, v) > 0, direction(u, v))",
      'convert(at(temp, 5), "K") * -layer(temp, 1)',
      "slope(on_elements(depth_mean(temp, 0, 10)))",
    ),
    (expression) => gateway.ask(DERIVE, { input: { id: "bay/x", expression, replace: true } }),
    120,
    ({ code }) => ["BAD_INPUT", "NOT_FOUND", "LIMIT_EXCEEDED"].includes(code),
  );
});
