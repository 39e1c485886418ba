import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { SMTPServer } from "smtp-server";
import { expect, onTestFinished, test } from "vitest";
import { useArchive } from "./archive-server.ts";
import { ended, eventually, holdAt, longRamp, meansIn, rampMeans, resultOf, stepsRead, submit } from "./jobs.ts";
import { DATASETS } from "./operations.ts";
import { serve, worker } from "./processes.ts";

/** Makes a server listen on a free loopback port until the test ends, and returns its host and port. */
async function listenOnFreePort(server, socket = server) {
  server.listen(0, "127.0.0.1");
  await once(socket, "listening");
  onTestFinished(() => void server.close());
  return `127.0.0.1:${socket.address().port}`;
}

/**
 * Defines the tests that must pass on every kind of Postgres server.
 *
 * `newCatalog({ isFirstStart })` returns `env`, the environment variables that select an empty catalog, and `crash`.
 * If `isFirstStart` is set, Tidegate must never have used that catalog. `crash(duringOutage)` kills Postgres and leaves
 * it able to come back. It calls `duringOutage` while Postgres is down, if it can keep Postgres down.
 */
export function serviceScenarios(newCatalog) {
  const archive = useArchive();
  // Stored sums and the download cache are off, so only a job's own checkpoints can save it from reading again.
  const settings = async ({ isFirstStart = false } = {}) => {
    const { env, crash } = await newCatalog({ isFirstStart });
    return {
      crash,
      env: { ...env, TIDEGATE_STORE_MB: "0", TIDEGATE_CACHE_MB: "0", TIDEGATE_ALLOW_HOST: archive.host },
    };
  };

  test("two gateways and two workers start together, agree, and tell of a job's end", async () => {
    const mails = [];
    const hooks = [];
    const smtp = new SMTPServer({
      authOptional: true,
      disabledCommands: ["STARTTLS"],
      disableReverseLookup: true,
      onData: async (stream, { envelope }, done) => {
        mails.push({ to: envelope.rcptTo.map(({ address }) => address), text: await text(stream) });
        done();
      },
    });
    const hook = await listenOnFreePort(
      createServer(async (request, response) => {
        hooks.push(JSON.parse(await text(request)));
        response.end();
      }),
    );
    const env = {
      ...(await settings({ isFirstStart: true })).env,
      TIDEGATE_ALLOW_HOST: `${archive.host},${hook}`,
      TIDEGATE_SMTP_URL: `smtp://${await listenOnFreePort(smtp, smtp.server)}`,
      TIDEGATE_MAIL_FROM: "tides@example.org",
    };
    const processes = await Promise.all([
      serve(["--jobs", "0"], env),
      serve(["--jobs", "0"], env),
      worker([], env),
      worker([], env),
    ]);
    const [gatewayA, gatewayB] = processes;
    await gatewayA.add(archive.serve("agree.nc", longRamp()), { id: "ramp" });

    // The first job keeps one worker waiting, so the other worker must run the second job.
    const held = holdAt(archive, 64);
    const first = await submit(gatewayA, "ramp", { email: "ann@example.org", webhook: `http://${hook}/done` });
    await held.reached;
    const second = await resultOf(gatewayA, await submit(gatewayB, "ramp"));
    held.release();
    expect(meansIn(second)).toEqual(rampMeans());
    expect([await resultOf(gatewayA, first), await resultOf(gatewayB, first)]).toEqual([second, second]);

    await eventually(() => expect([mails.length, hooks.length]).toEqual([1, 1]));
    const { resultUrl } = await ended(gatewayA, first);
    expect(hooks).toEqual([{ id: first, kind: "FETCH", state: "DONE", error: null, resultUrl }]);
    expect(mails[0].to).toEqual(["ann@example.org"]);
    expect(mails[0].text).toContain("From: tides@example.org");
    expect(mails[0].text.replaceAll("=\r\n", "")).toContain(resultUrl);

    await gatewayB.add(archive.serve("agree-2.nc", longRamp(5)), { id: "ramp", replace: true });
    expect(meansIn(await resultOf(gatewayB, await submit(gatewayA, "ramp")))).toEqual(rampMeans(5));
    const exits = await Promise.all(processes.map(({ stop }) => stop()));
    expect(exits.map(({ code }) => code)).toEqual([0, 0, 0, 0]);
    const logged = exits.flatMap(({ stderr }) => stderr.split("\n").filter(Boolean)).map((line) => JSON.parse(line));
    expect(logged.filter(({ level }) => level !== "info")).toEqual([]);
    expect(logged.filter(({ msg }) => msg === "job done")).toHaveLength(3);
    expect([mails.length, hooks.length]).toEqual([1, 1]);
  });

  test("kill -9 of a gateway and of a worker ends in the same bytes and reads no finished piece again", async () => {
    const { env } = await settings();
    const gateway = await serve([], env);
    await gateway.add(archive.serve("killed.nc", longRamp()), { id: "ramp" });
    const undisturbed = await resultOf(gateway, await submit(gateway, "ramp"));
    expect(meansIn(undisturbed)).toEqual(rampMeans());

    archive.requests = [];
    const secondPiece = holdAt(archive, 64);
    const gatewayJob = await submit(gateway, "ramp");
    await secondPiece.reached;
    const thirdPiece = holdAt(archive, 128);
    const workerJob = await submit(gateway, "ramp");
    const [otherWorker] = await Promise.all([worker([], env), thirdPiece.reached]);
    expect(stepsRead(archive)).toEqual([0, 64, 0, 64, 128]);
    await Promise.all([gateway, otherWorker].map(({ stop }) => stop("SIGKILL")));
    archive.requests = [];
    const next = await serve([], env);
    expect([await resultOf(next, gatewayJob), await resultOf(next, workerJob)]).toEqual([undisturbed, undisturbed]);
    expect(stepsRead(archive).sort((a, b) => a - b)).toEqual([64, 128, 128, 192, 192]);
  });

  test("a crash of Postgres loses no acknowledged change or job, and the gateway recovers", async () => {
    const { env, crash } = await settings();
    const gateway = await serve([], env);
    const source = archive.serve("crash.nc", longRamp());
    await gateway.add(source, { id: "ramp" });
    const held = holdAt(archive, 64);
    const id = await submit(gateway, "ramp");
    await held.reached;

    const acknowledged = ["ramp"];
    let isAdding = true;
    const adding = [1, 2, 3].map(async () => {
      // An add may fail during the crash. Only the adds that the gateway acknowledged must survive it.
      while (isAdding)
        await gateway.add(source).then(
          ({ id }) => acknowledged.push(id),
          () => {},
        );
    });
    await eventually(() => expect(acknowledged.length).toBeGreaterThan(5));
    await crash(async () => {
      expect((await fetch(`${gateway.url()}/ready`)).status).toBe(503);
      expect((await fetch(`${gateway.url()}/health`)).status).toBe(200);
    });
    held.release();
    const before = acknowledged.length;
    await eventually(() => expect(acknowledged.length).toBeGreaterThan(before + 5));
    isAdding = false;
    await Promise.all(adding);

    const { nodes } = (await gateway.ask(DATASETS, { first: 500 })).datasets;
    expect(nodes.map(({ id }) => id)).toEqual(expect.arrayContaining(acknowledged));
    expect(meansIn(await resultOf(gateway, id))).toEqual(rampMeans());
    expect((await fetch(`${gateway.url()}/ready`)).status).toBe(200);
    expect((await gateway.stop()).code).toBe(0);
  });
}
