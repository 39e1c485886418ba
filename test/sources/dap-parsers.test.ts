import { expect, test } from "vitest";
import { parseDas } from "../../src/sources/opendap/das.ts";
import { parseDds } from "../../src/sources/opendap/dds.ts";
import { parseDods } from "../../src/sources/opendap/dods.ts";
import { dapHeader } from "../../src/sources/opendap/header.ts";

const dods = (dds, hex, separator = "\nData:\n") =>
  Buffer.concat([Buffer.from(`Dataset { ${dds} } d;${separator}`), Buffer.from(hex.replaceAll(" ", ""), "hex")]);
const valuesIn = (body) => Object.fromEntries(parseDods(body).map(({ path, values }) => [path.join("."), [...values]]));

test.each([
  ["a lone byte is the last of four", "Byte b;", "000000ff", { b: [255] }],
  [
    "bytes are packed and padded",
    "Byte b[5]; Int16 s;",
    "00000005 00000005 01020304 05000000 fffffffe",
    { b: [1, 2, 3, 4, 5], s: [-2] },
  ],
  ["shorts take four bytes", "UInt16 u[n = 2];", "00000002 00000002 0000ffff 00000001", { u: [65535, 1] }],
  [
    "strings are counted once",
    "String t[2]; Float64 x;",
    "00000002 00000001 61000000 00000000 3ff80000 00000000",
    { t: ["a", ""], x: [1.5] },
  ],
  ["structures nest", "Structure { Structure { Int32 i; } b; } a;", "00000007", { "a.b.i": [7] }],
  [
    "a sequence is passed over",
    "Sequence { Int32 i; } s; Float32 f;",
    "5a000000 00000001 5a000000 00000002 a5000000 40200000",
    { f: [2.5] },
  ],
])("%s", (_, dds, hex, expected) => {
  expect(valuesIn(dods(dds, hex))).toEqual(expected);
  expect(valuesIn(dods(dds, hex, "\r\nData:\r\n"))).toEqual(expected);
  const body = dods(dds, hex);
  for (let length = 0; length < body.length; length++)
    expect(() => parseDods(body.subarray(0, length))).toThrow(/reply/);
});

test("counts that differ from the DDS are refused", () => {
  expect(() => parseDods(dods("Int32 i[2];", "00000001 00000001 00000007 00000007"))).toThrow("counts");
});

test("a header from a DDS and a DAS", () => {
  const dds = parseDds(`dataset { # a comment
    GRID { Array: Byte sea%20ice[2][3]; Maps: Float32 y[2]; Float32 x[3]; } sea%20ice;
    Structure { Int16 depth[n = 4]; } cast; } name with spaces.nc;`);
  const das = parseDas(String.raw`Attributes {
    sea%20ice { Int16 _FillValue -1; Float32 scale_factor 0.1; Float64 range -Inf, NaN, 1e3;
      String note "a \"b\"; \\ {c}", "d\012e"; Alias other note; DODS { Int32 strlen 3; } }
    cast { depth { String units m; Url link http://example.org/a; } }
    NC_GLOBAL { String title "T"; } DODS_EXTRA { String Unlimited_Dimension "y"; } }`);
  const { variables, attributes } = dapHeader(dds, das);
  const values = (owner) => Object.fromEntries(Object.entries(owner).map(([name, { value }]) => [name, value]));
  expect([...variables.keys()]).toEqual(["sea ice", "cast.depth", "y", "x"]);
  expect(variables.get("sea ice")).toMatchObject({
    type: "uint8",
    dimensions: ["y", "x"],
    shape: [2, 3],
    path: ["sea%20ice", "sea%20ice"],
  });
  expect(values(variables.get("sea ice").attributes)).toEqual({
    _Unsigned: "false",
    _FillValue: [-1],
    scale_factor: [Math.fround(0.1)],
    range: [-Infinity, Number.NaN, 1000],
    note: 'a "b"; \\ {c}\nd\ne',
  });
  expect(values(variables.get("cast.depth").attributes)).toEqual({ units: "m", link: "http://example.org/a" });
  expect(values(attributes)).toEqual({ title: "T" });
});
