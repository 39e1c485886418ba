import { basename } from "node:path";
import { afterAll, expect, test, vi } from "vitest";
import { createAccess } from "../../src/sources/access.ts";
import { openLocalFile } from "../../src/sources/byte-source.ts";
import { type Descriptor, listingOfOne } from "../../src/sources/descriptor.ts";
import { scratchFolder } from "../support/files.ts";

// The registry gains a format and a kind of address, and no other file is told about either.
vi.doMock("../../src/sources/registry.ts", async (importOriginal) => {
  const toy: Descriptor = {
    name: "Toy",
    endings: ["toy"],
    file: {
      matches: (start) => start.toString("latin1", 0, 3) === "TOY",
      open: async ({ bytes, readSidecar }) => ({ whole: await readSidecar(".values"), version: bytes.version }),
    },
  };
  const shelf: Descriptor = {
    name: "Shelf",
    scheme: {
      prefix: "shelf:",
      list: async (source) => listingOfOne(`${source}.csv`),
      openBytes: (location) => openLocalFile(scratch.path(location.slice("shelf:".length))),
    },
  };
  return { ...(await importOriginal<object>()), toy, shelf };
});

// Test files share their modules, so these are loaded afresh to see the changed registry, and dropped afterwards.
vi.resetModules();
const { isRemote } = await import("../../src/sources/address.ts");
const { listSources } = await import("../../src/sources/listing.ts");
const { openWhole } = await import("../../src/sources/open.ts");
afterAll(() => {
  vi.doUnmock("../../src/sources/registry.ts");
  vi.resetModules();
});

const scratch = scratchFolder();
const access = createAccess();
const list = async (source: string) => (await listSources([source], { access })).files.map(({ location }) => location);

test("the listing of a folder takes a registered ending, and prefers it to tables", async () => {
  for (const name of ["a.TOY", "b.nc", "inventory.csv", "notes.txt"]) scratch.write(`mixed/${name}`, "x");
  expect((await list(scratch.path("mixed"))).map((path) => basename(path))).toEqual(["a.TOY", "b.nc"]);
});

test("a registered format is recognised by its first bytes, whatever the file's name", async () => {
  scratch.write("misnamed.nc.values", "1 2 3");
  expect(String(await openWhole(scratch.write("misnamed.nc", "TOY"), access))).toBe("1 2 3");
});

test("messages name the registered formats, endings and prefixes", async () => {
  await expect(openWhole(scratch.write("wrong.toy", "text"), access)).rejects.toThrow("does not begin as Toy does");
  scratch.write("empty/notes.txt", "x");
  await expect(list(scratch.path("empty"))).rejects.toThrow(/named like data \(.*\.toy/);
  await expect(list("other://sst")).rejects.toThrow("shelf:");
});

test("a source with a registered prefix is listed and read by its descriptor", async () => {
  scratch.write("index.csv", "year,x\n");
  expect(isRemote("shelf:index")).toBe(true);
  expect(isRemote("run:index")).toBe(false);
  expect(await list("shelf:index")).toEqual(["shelf:index.csv"]);
  expect(String(await openWhole("shelf:index.csv", access))).toBe("year,x\n");
});
