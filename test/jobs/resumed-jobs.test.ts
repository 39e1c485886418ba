import { expect, test } from "vitest";
import { dapError, useArchive } from "../support/archive-server.ts";
import { run } from "../support/backups.ts";
import { scratchFolder } from "../support/files.ts";
import { useHome } from "../support/homes.ts";
import { ended, holdAt, longRamp } from "../support/jobs.ts";
import { serve, tidegate } from "../support/processes.ts";

const archive = useArchive();
const folder = scratchFolder();
const env = { TIDEGATE_HOME: useHome().path(), TIDEGATE_CACHE_MB: "0" };

test("a resumed match keeps the warnings of its finished pieces", async () => {
  const first = await serve(["--allow-host", archive.host], env);
  await first.add(archive.serve("a.nc", longRamp()), { id: "a" });
  const days = Array.from({ length: 100 }, (_, i) => new Date(Date.UTC(2010, 0, 1 + i)).toISOString().slice(0, 10));
  const rows = folder.write("rows.csv", `time,lon,lat\n${days.map((day) => `${day},1.5,40.5\n`).join("")}`);
  const held = holdAt(archive, 64);
  const holding = archive.intercept;
  archive.intercept = (seen) =>
    seen.isValues && /\[0:/.test(seen.query.split("]")[0]) ? dapError(404, "Gone") : holding(seen);
  const id = (await run(env, "match", rows, "a/temp", "--skip-failed-sources", "--job")).trim();
  await held.reached;
  await first.stop();
  await ended(await serve(["--allow-host", archive.host], env), id);
  const { stdout, stderr } = await tidegate(["jobs", "follow", id], { env });
  expect(stdout).toContain("NO_DATA");
  expect(stderr).toContain("SOURCE_SKIPPED");
});
