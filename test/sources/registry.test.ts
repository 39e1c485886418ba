import { appendFileSync, cpSync, symlinkSync } from "node:fs";
import { basename } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../../src/package-root.ts";
import { createAccess } from "../../src/sources/access.ts";
import { scratchFolder } from "../support/files.ts";

// A copy of the built package gains a format and a kind of address, each by a folder and one line of the registry.
const scratch = scratchFolder();
const inSources = (path) => `package/dist/src/sources/${path}`;
cpSync(packagePath("dist", "src"), scratch.path("package/dist/src"), { recursive: true });
for (const name of ["package.json", "node_modules"]) symlinkSync(packagePath(name), scratch.path("package", name));
const DESCRIPTORS = {
  toy: `export const toy = {
    name: "Toy",
    endings: ["toy"],
    file: {
      matches: (start) => start.toString("latin1", 0, 3) === "TOY",
      open: async ({ bytes, readSidecar }) => ({ whole: await readSidecar(".values"), version: bytes.version }),
    },
  };`,
  shelf: `import { openLocalFile } from "../byte-source.js";
  import { listingOfOne } from "../descriptor.js";
  export const shelf = {
    name: "Shelf",
    scheme: {
      prefix: "shelf:",
      list: async (source) => listingOfOne(source + ".csv"),
      openBytes: (location) => openLocalFile(location.replace("shelf:", ${JSON.stringify(`${scratch.path()}/`)})),
    },
  };`,
};
for (const [name, code] of Object.entries(DESCRIPTORS)) {
  scratch.write(inSources(`${name}/descriptor.js`), code);
  appendFileSync(scratch.path(inSources("registry.js")), `export { ${name} } from "./${name}/descriptor.js";\n`);
}
const { isRemote } = await import(scratch.path(inSources("address.js")));
const { listSources } = await import(scratch.path(inSources("listing.js")));
const { openWhole } = await import(scratch.path(inSources("open.js")));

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
