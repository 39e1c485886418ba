import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { dapError, useArchive } from "../support/archive-server.ts";
import { run, STAR } from "../support/backups.ts";
import { fixture, scratchFolder } from "../support/files.ts";
import { refused } from "../support/gateway.ts";
import { useHome } from "../support/homes.ts";
import {
  CANCEL,
  ended,
  eventually,
  holdAt,
  JOB,
  longRamp,
  meansIn,
  PROGRESS,
  rampMeans,
  resultOf,
  stepsRead,
  submit,
} from "../support/jobs.ts";
import { serve, tidegate, tidegateProcess } from "../support/processes.ts";

const archive = useArchive();
const folder = scratchFolder();
const env = { TIDEGATE_HOME: useHome().path(), TIDEGATE_STORE_MB: "0", TIDEGATE_CACHE_MB: "0" };
const star = folder.write("star.geojson", STAR);
const start = (more = {}) => serve(["--allow-host", archive.host, "--allow-path", fixture()], { ...env, ...more });

test("a job is followed, cancelled, fails with its cause, and is counted", async () => {
  const gateway = await start();
  await gateway.add(archive.serve("states.nc", longRamp()), { id: "states" });
  let [held, id] = [holdAt(archive, 128), await submit(gateway, "states", undefined, "no token")];
  await eventually(async () =>
    expect((await gateway.ask(JOB, { id })).job).toMatchObject({ state: "RUNNING", progress: 0.5, resultUrl: null }),
  );
  const reply = await fetch(`${gateway.url()}/graphql`, {
    method: "POST",
    headers: { "content-type": "application/json", accept: "text/event-stream" },
    body: JSON.stringify({ query: String(PROGRESS), variables: { id } }),
  });
  let events = "";
  for await (const chunk of reply.body) {
    events += Buffer.from(chunk);
    if (events.includes("RUNNING")) held.release();
  }
  const seen = events.match(/(?<=^data: ).+/gm).map((line) => JSON.parse(line).data.job);
  expect([seen[0], seen.at(-1)]).toEqual([
    { state: "RUNNING", progress: 0.5 },
    { state: "DONE", progress: 1 },
  ]);
  expect((await gateway.ask(CANCEL, { id })).cancelJob.state).toBe("DONE");
  const { finishedAt, expiresAt } = await ended(gateway, id);
  expect(Date.parse(expiresAt) - Date.parse(finishedAt)).toBe(7 * 86_400_000);

  [held, id] = [holdAt(archive, 64), await submit(gateway, "states")];
  await held.reached;
  expect(await run(env, "jobs", "cancel", id)).toBe("The job is CANCELLED.\n");
  await eventually(() => expect(archive.open).toBe(0));
  expect((await fetch(`${gateway.url()}/jobs/${id}/result.csv`)).status).toBe(409);

  archive.intercept = ({ isValues }) => (isValues ? dapError(404, "Gone away") : undefined);
  expect(await ended(gateway, await submit(gateway, "states"))).toMatchObject({
    state: "FAILED",
    resultUrl: null,
    error: { code: "SOURCE_FAILED", message: expect.stringContaining("states.nc") },
  });
  const metrics = await (await fetch(`${gateway.url()}/metrics`)).text();
  for (const state of ["DONE", "CANCELLED", "FAILED"]) expect(metrics).toContain(`tidegate_jobs{state="${state}"} 1`);
  expect(metrics).toContain('tidegate_jobs{state="QUEUED"} 0');

  await refused(submit(gateway, "statez"), "NOT_FOUND", "states/temp");
  await refused(submit(gateway, "states", { webhook: archive.url }, "no token"), "FORBIDDEN");
  await refused(submit(gateway, "states", { webhook: gateway.url() }), "FORBIDDEN", "--allow-host");
  await refused(submit(gateway, "states", { email: "a@example.org" }), "BAD_INPUT", "TIDEGATE_SMTP_URL");
  await refused(submit(gateway, "states", { email: "a@example.org\nBcc: b" }), "BAD_INPUT", "not one email");
});

test("SIGTERM hands a job on, and its pieces last unless their dataset has changed", async () => {
  const first = await start({ TIDEGATE_JOBS: "2" });
  const ids = [];
  for (const name of ["same", "changed"]) {
    await first.add(archive.serve(`${name}.nc`, longRamp()), { id: name });
    const held = holdAt(archive, 128);
    ids.push(await submit(first, name));
    await held.reached;
  }
  await first.add(archive.serve("other.nc", longRamp(9)), { id: "changed", replace: true });
  expect((await first.stop()).code).toBe(0);
  archive.requests = [];
  const second = await start();
  expect(meansIn(await resultOf(second, ids[0]))).toEqual(rampMeans());
  expect(meansIn(await resultOf(second, ids[1]))).toEqual(rampMeans(9));
  expect(stepsRead(archive).sort((a, b) => a - b)).toEqual([0, 64, 128, 128, 192, 192]);
});

test("--job gives the bytes that the command gives at once", async () => {
  const stored = { ...env, TIDEGATE_STORE_MB: "" };
  const gateway = await start(stored);
  await gateway.add(archive.serve("kinds.nc", longRamp()), { id: "kinds" });
  await run(env, "regions", "add", "star", star);
  const rows = folder.write("rows.csv", "time,lon,lat,seen\n2010-01-02,1.5,40.5,100\n2010-08-01,2.5,41.5,21000\n");
  const commands = [
    ["fetch", "kinds/temp", "--regions", star, "--step", "month", "--stat", "mean,stdDev,median"],
    ["match", rows, "kinds/temp"],
    ["compare", "kinds/temp", rows],
    ["subset", "kinds/temp", "--bbox=1,40,3,42"],
  ];
  await Promise.all(
    commands.map(async (command) => {
      const out = folder.path(`${command[0]}.out`);
      await run(env, ...command, "--format", command[0] === "subset" ? "netcdf" : "csv", "--out", out);
      const direct = readFileSync(out, "latin1");
      await run(env, "jobs", "follow", (await run(env, ...command, "--job")).trim(), "--out", out);
      expect(readFileSync(out, "latin1"), command[0]).toBe(direct);
    }),
  );
  const id = (await run(stored, "index", "kinds/temp", "--regions", "star", "--job")).trim();
  expect(await ended(gateway, id)).toMatchObject({ state: "DONE", resultUrl: null });
  archive.requests = [];
  expect((await gateway.fetch("kinds/temp", { set: "star" })).mean).toHaveLength(256);
  expect(stepsRead(archive)).toEqual([]);
  expect(await run(env, "jobs", "list")).toMatch(new RegExp(`${id} +index +DONE +100%`));
});

test("a result is saved only under its own format's ending, and expires", async () => {
  const gateway = await start({ TIDEGATE_JOB_DAYS: "0.00001" });
  await gateway.add(archive.serve("brief.nc", longRamp()), { id: "brief" });
  const [held, id] = [holdAt(archive, 0), await submit(gateway, "brief")];
  await held.reached;
  const { stderr } = await tidegate(["jobs", "follow", id, "--out", folder.path("a.parquet")], { env });
  expect(stderr).toMatch(/BAD_INPUT.*\.csv/);
  held.release();
  await eventually(async () => expect((await gateway.ask(JOB, { id })).job).toBe(null));
  expect((await fetch(`${gateway.url()}/jobs/${id}/result.csv`)).status).toBe(404);
});

test.each([
  ["serve", "TIDEGATE_JOB_DAYS", "week"],
  ["worker", "TIDEGATE_SMTP_URL", "mail.example.org"],
  ["worker", "TIDEGATE_JOBS", "0"],
])("%s refuses to start with a bad %s", async (command, name, value) => {
  const { code, stderr } = await tidegateProcess([command], { env: { ...env, TIDEGATE_PORT: "0", [name]: value } });
  expect([code, stderr]).toEqual([1, expect.stringMatching(`BAD_INPUT.*${name}`)]);
});
