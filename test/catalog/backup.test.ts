import { readFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { beforeAll, expect, test } from "vitest";
import { contentOf, fillCatalog, run } from "../support/backups.ts";
import { scratchFolder } from "../support/files.ts";
import { useHome } from "../support/homes.ts";
import { tidegate } from "../support/processes.ts";

const folder = scratchFolder();
const old = { TIDEGATE_HOME: useHome().path() };
const fresh = { TIDEGATE_HOME: useHome().path() };
const backup = folder.path("backup.gz");
let content: object;

beforeAll(async () => {
  content = await fillCatalog(old, folder);
  await run(old, "export", backup);
});

test("every kind of stored thing comes back in a new home", async () => {
  await run(fresh, "import", backup);
  expect(await contentOf(fresh)).toEqual(content);
  expect(await run(fresh, "fetch", "ramp/twice", "--bbox=1,40,2,41", "--to", "2010-01")).toMatch(
    /,2010-01,2010,1,2,0\n$/,
  );
});

test("a damaged backup, or a catalog that is not empty, changes nothing", async () => {
  const bytes = readFileSync(backup);
  const text = gunzipSync(bytes).toString();
  const damaged = {
    cut: bytes.subarray(0, bytes.length >> 1),
    checksum: bytes.map((byte, i) => (i === bytes.length - 6 ? byte ^ 1 : byte)),
    unfinished: gzipSync(text.slice(0, text.lastIndexOf("{"))),
    row: gzipSync(text.replace("\nnitrate\t", "\nnitrate\tstray\t")),
    other: "region,period\n",
  };
  await Promise.all(
    Object.entries(damaged).map(async ([name, data]) => {
      const { stderr } = await tidegate(["import", folder.write(name, data), "--replace"], { env: old });
      expect(stderr, name).toMatch(/BAD_INPUT.*not a whole backup.*Nothing was changed/);
    }),
  );
  expect((await tidegate(["import", "absent.gz"], { env: old })).stderr).toMatch(/absent.gz: it cannot be read/);
  expect((await tidegate(["import", backup], { env: old })).stderr).toMatch(/CONFLICT.*--replace/);
  expect(await contentOf(old)).toEqual(content);
});
