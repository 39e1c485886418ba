import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { range } from "../../src/arrays.ts";
import { dapError, monthDays, useArchive } from "../support/archive-server.ts";
import { rampDataset } from "../support/dap-dataset.ts";
import { fixture } from "../support/files.ts";
import { refused, useGateway } from "../support/gateway.ts";
import { FETCH } from "../support/operations.ts";

const archive = useArchive();
const gateway = useGateway(() => ({ hosts: [archive.host], timeoutSeconds: 2 }));
const CELL = [1, 40, 2, 41];
const RAMP = range(24).map((step) => 100 * step + 1);
const never = new Promise(() => {});
/** The file gets a new date, so that its values must be read although its sums were stored. */
const touch = () => archive.serve("ramp.nc", rampDataset(monthDays(24)));
async function means(id = "dap") {
  if (id === "dap") touch();
  return (await gateway.fetch(`${id}/temp`, CELL)).mean;
}
let address = "";

beforeAll(async () => {
  address = touch();
  await gateway.add(address, { id: "dap" });
});

describe("addresses", () => {
  test.each([
    ["a form", () => `${address}.html`],
    ["a DDS", () => `${address}.dds`],
    ["dods://", () => address.replace("http", "dods")],
    ["a catalog's page for it", () => `${archive.url}/thredds/catalog/catalog.html?dataset=id/ramp.nc`],
  ])("%s is the dataset", async (_, source) => {
    const { id, title } = await gateway.add(source());
    expect({ title, mean: await means(id) }).toEqual({ title: 'A "served" ramp', mean: RAMP });
  });

  test("one that shows nothing of its kind is asked", async () => {
    archive.intercept = ({ path, query }) =>
      path.startsWith("/odd/")
        ? {
            status: 302,
            headers: {
              location: `${address}${/\.\w+$/.exec(path) ?? ""}${query && `?${encodeURIComponent(encodeURIComponent(query))}`}`,
            },
          }
        : undefined;
    // That redirect spoils constraints, so this also shows that the final address is learnt.
    expect(await means((await gateway.add(`${archive.url}/odd/ramp`)).id)).toEqual(RAMP);
  });

  test("a subset in the address is said to be ignored", async () => {
    expect((await gateway.add(`${address}.dods?temp[0:1][0][0]`)).problems).toMatchObject([{ code: "SUBSET_IGNORED" }]);
  });
});

describe("requests", () => {
  test.each(["structure", "array", "grid"])("a grid's array may come as a %s", async (form) => {
    archive.gridAs = form;
    expect(await means()).toEqual(RAMP);
  });

  test("gzip is asked for and read", async () => {
    archive.intercept = ({ headers }, reply) =>
      headers["accept-encoding"] === "gzip"
        ? { status: 200, headers: { "content-encoding": "gzip" }, body: gzipSync(reply.body) }
        : dapError(400, "no gzip");
    expect(await means()).toEqual(RAMP);
  });

  test("near windows are joined, far ones are not, and unwanted steps are strided over", async () => {
    const { id } = await gateway.add(archive.serve("wide.nc", rampDataset(monthDays(120), { columns: 300, rows: 40 })));
    const boxes = [
      [0, 40, 2, 41],
      [3, 40, 4, 42],
      [290, 79, 291, 80],
    ];
    const { series } = await gateway.fetch(
      `${id}/temp`,
      boxes.map((bbox) => ({ bbox })),
      { months: [1, 2] },
    );
    expect(series[2].mean).toEqual(range(10).flatMap((year) => [1200 * year + 680, 1200 * year + 780]));
    expect(
      archive
        .valueRequests()
        .map(({ query }) => query)
        .sort(),
    ).toEqual([
      "temp.temp[0:12:108][0:1:1][0:1:3]",
      "temp.temp[0:12:108][39:1:39][290:1:290]",
      "temp.temp[1:12:109][0:1:1][0:1:3]",
      "temp.temp[1:12:109][39:1:39][290:1:290]",
    ]);
  });

  test("a few run at once, and no more however many ask", async () => {
    archive.intercept = () => sleep(30);
    await Promise.all(range(12).map(() => means()));
    expect(archive.busiest).toBeGreaterThan(1);
    expect(archive.busiest).toBeLessThanOrEqual(6);
  });

  test.each([
    ["THREDDS 4", dapError(403, "Request too big=1 Mbytes, max=0.5")],
    ["THREDDS 5", { status: 403, body: "Request Too Large: 1 Mbytes, max=0.5" }],
    ["ERDDAP", dapError(413, "Your query produced too much data.")],
  ])("what %s calls too large is split", async (_, refusal) => {
    archive.intercept = ({ isValues }, { size }) => (isValues && size > 40 ? refusal : undefined);
    expect((await gateway.fetch("dap/temp", [0, 40, 4, 43])).max).toEqual(range(24).map((step) => 100 * step + 23));
  });

  test("the caller's leaving ends them", async () => {
    touch();
    archive.intercept = ({ isValues }) => (isValues ? never : undefined);
    const stop = new AbortController();
    const body = JSON.stringify({
      query: String(FETCH),
      variables: { variables: ["dap/temp"], regions: [{ bbox: CELL }] },
    });
    const asking = fetch(`${gateway.url()}/graphql`, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body,
      signal: stop.signal,
    });
    await vi.waitFor(() => expect(archive.valueRequests()).toHaveLength(1));
    stop.abort();
    await expect(asking).rejects.toThrow();
    // Sooner than the timeout would.
    await vi.waitFor(() => expect(archive.open).toBe(0), { timeout: 1500 });
    expect(archive.valueRequests()).toHaveLength(1);
  });
});

describe("faults", () => {
  const cut = (reply) => ({ ...reply, body: reply.body.subarray(0, -4) });
  const error = Buffer.from(dapError(500, "disk gone").body);
  const spoilers = [
    ["a reply that ends early", cut, "ends early"],
    ["an error after the values", (reply) => ({ ...reply, body: Buffer.concat([reply.body, error]) }), "disk gone"],
    [
      "an error in place of the last values",
      (reply) => ({ ...reply, body: Buffer.concat([reply.body.subarray(0, -error.length), error]) }),
      "disk gone",
    ],
    [
      "503",
      () => ({ status: 503, headers: { "retry-after": "0" }, body: "<html><body>Down for repair</body></html>" }),
      "Down for repair",
    ],
  ];

  test.each(spoilers)("%s is tried again, and never becomes a number", async (_, spoil, message) => {
    archive.intercept = ({ isValues }, reply) =>
      isValues && archive.valueRequests().length === 1 ? spoil(reply) : undefined;
    expect(await means()).toEqual(RAMP);
    archive.intercept = ({ isValues }, reply) => (isValues ? spoil(reply) : undefined);
    await refused(means(), "SOURCE_FAILED", address, message);
  });

  test("a dropped connection is tried again", async () => {
    archive.intercept = ({ isValues }, _, request) =>
      void (isValues && archive.valueRequests().length === 1 && request.socket.destroy());
    expect(await means()).toEqual(RAMP);
  });

  test("Retry-After is waited for, within reason", async () => {
    const times = [];
    archive.intercept = ({ isValues }) =>
      isValues && times.push(Date.now()) === 1 ? { status: 429, headers: { "retry-after": "1" } } : undefined;
    expect(await means()).toEqual(RAMP);
    expect(times[1] - times[0]).toBeGreaterThanOrEqual(990);
    archive.intercept = () => ({ status: 429, headers: { "retry-after": "3600" } });
    await refused(means(), "SOURCE_FAILED", "3600 s");
  });

  test.each([
    ["a refusal", () => dapError(403, "Members only"), "Members only"],
    ["a page with status 200", () => ({ status: 200, body: "<html><h1>Please sign in</h1></html>" }), "Please sign in"],
    [
      "another shape",
      (reply) => ({
        ...reply,
        body: Buffer.from(
          reply.body.toString("latin1").replace("[time = 24][lat = 1]", "[time = 12][lat = 2]"),
          "latin1",
        ),
      }),
      "12 × 2",
    ],
    [
      "a reply without end",
      (reply) => ({ ...reply, body: Buffer.concat([reply.body, Buffer.alloc(3e6)]) }),
      "longer than",
    ],
    [
      "gzip without end",
      () => ({ status: 200, headers: { "content-encoding": "gzip" }, body: gzipSync(Buffer.alloc(3e7)) }),
      "longer than",
    ],
    [
      "a newer file",
      (reply) => ({ ...reply, headers: { "last-modified": new Date(2e12).toUTCString() } }),
      "changed while",
    ],
  ])("%s fails at once", async (_, spoil, message) => {
    archive.intercept = ({ isValues }, reply) => (isValues ? spoil(reply) : undefined);
    await refused(means(), "SOURCE_FAILED", message);
    expect(archive.valueRequests()).toHaveLength(1);
  });

  test("a silent server times out, while other datasets answer", async () => {
    const { id } = await gateway.add(archive.serve("other.nc", rampDataset(monthDays(24))));
    archive.intercept = ({ path }) => (path.includes("ramp.nc") ? never : undefined);
    const failing = refused(means(), "SOURCE_FAILED", address, "silent for 2 s");
    expect(await Promise.race([means(id), failing])).toEqual(RAMP);
    await failing;
  });
});

describe("plain files", () => {
  test("are read by ranges", async () => {
    const relief = readFileSync(fixture("../../../demo/data/relief.nc"));
    const read = (source) => gateway.read(source, "ROSE", [-130, 50, -129, 50.5]);
    const remote = await read(archive.serve("relief.nc", relief));
    expect(remote.mean).toEqual((await read(gateway.files.write("relief.nc", relief))).mean);
    expect(archive.requests.reduce((sum, { bytes }) => sum + bytes, 0)).toBeLessThan(relief.length / 10);
  });

  test("are fetched whole from a server that knows no ranges", async () => {
    const bytes = readFileSync(fixture("ramp.nc"));
    archive.intercept = () => ({ status: 200, body: bytes });
    expect(await means((await gateway.add(`${archive.url}/data/ramp.nc`)).id)).toEqual(RAMP);
  });

  test("other bytes than those asked for are refused", async () => {
    const bytes = readFileSync(fixture("../../../demo/data/winds.nc"));
    const { id } = await gateway.add(archive.serve("winds.nc", bytes));
    archive.intercept = ({ headers }, reply) =>
      headers.range.startsWith("bytes=0-")
        ? undefined
        : {
            ...reply,
            headers: { ...reply.headers, "content-range": `bytes 0-${reply.body.length - 1}/${bytes.length}` },
          };
    await refused(
      gateway.fetch(`${id}/VWND`, [-130, 50, -129, 51], { from: "1992-12" }),
      "SOURCE_FAILED",
      "other bytes",
    );
  });

  test("a table is read too, and a missing file is named", async () => {
    expect(
      (await gateway.read(archive.serve("oni.csv", Buffer.from("year,oni\n2010,1.5\n")), "oni", CELL)).mean,
    ).toEqual([1.5]);
    await refused(
      gateway.add(`${archive.url}/thredds/fileServer/none.nc?key=private`),
      "SOURCE_FAILED",
      "/none.nc: ",
      "404",
    );
  });
});
