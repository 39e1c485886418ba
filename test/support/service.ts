import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { SMTPServer } from "smtp-server";
import { expect, onTestFinished, test } from "vitest";
import { useArchive } from "./archive-server.ts";
import { ended, eventually, holdAt, longRamp, meansIn, rampMeans, resultOf, stepsRead, submit } from "./jobs.ts";
import { DATASETS } from "./operations.ts";
import { serve, worker } from "./processes.ts";

async function listening(server, socket = server) {
  server.listen(0, "127.0.0.1");
  await once(socket, "listening");
  onTestFinished(() => void server.close());
  return `127.0.0.1:${socket.address().port}`;
}

/**
 * What must hold on every kind of Postgres. `newCatalog` gives the settings that select an empty catalog, and
 * `crash`, which ends its server without warning and leaves it able to come back.
 */
export function serviceScenarios(newCatalog) {
  const archive = useArchive();
  // Without stored sums and cached replies, only a job's own pieces can spare a read.
  const settings = async ({ isFirstStart = false } = {}) => {
    const { env, crash } = await newCatalog({ isFirstStart });
    return {
      crash,
      env: { ...env, TIDEGATE_STORE_MB: "0", TIDEGATE_CACHE_MB: "0", TIDEGATE_ALLOW_HOST: archive.host },
    };
  };

  test("two gateways and two workers start together, agree, and tell of a job's end", async () => {
    const [mails, hooks] = [[], []];
    const smtp = new SMTPServer({
      authOptional: true,
      disabledCommands: ["STARTTLS"],
      disableReverseLookup: true,
      onData: async (stream, { envelope }, done) => {
        mails.push({ to: envelope.rcptTo.map(({ address }) => address), text: await text(stream) });
        done();
      },
    });
    const hook = await listening(
      createServer(async (request, response) => {
        hooks.push(JSON.parse(await text(request)));
        response.end();
      }),
    );
    const env = {
      ...(await settings({ isFirstStart: true })).env,
      TIDEGATE_ALLOW_HOST: `${archive.host},${hook}`,
      TIDEGATE_SMTP_URL: `smtp://${await listening(smtp, smtp.server)}`,
      TIDEGATE_MAIL_FROM: "tides@example.org",
    };
    const all = await Promise.all([
      serve(["--jobs", "0"], env),
      serve(["--jobs", "0"], env),
      worker([], env),
      worker([], env),
    ]);
    const [a, b] = all;
    await a.add(archive.serve("agree.nc", longRamp()), { id: "ramp" });

    // While one worker is held, the second job can only be the other's.
    const held = holdAt(archive, 64);
    const first = await submit(a, "ramp", { email: "ann@example.org", webhook: `http://${hook}/done` });
    await held.reached;
    const second = await resultOf(a, await submit(b, "ramp"));
    held.release();
    expect(meansIn(second)).toEqual(rampMeans());
    expect([await resultOf(a, first), await resultOf(b, first)]).toEqual([second, second]);

    await eventually(() => expect([mails.length, hooks.length]).toEqual([1, 1]));
    const { resultUrl } = await ended(a, first);
    expect(hooks).toEqual([{ id: first, kind: "FETCH", state: "DONE", error: null, resultUrl }]);
    expect(mails[0].to).toEqual(["ann@example.org"]);
    expect(mails[0].text).toContain("From: tides@example.org");
    expect(mails[0].text.replaceAll("=\r\n", "")).toContain(resultUrl);

    await b.add(archive.serve("agree-2.nc", longRamp(5)), { id: "ramp", replace: true });
    expect(meansIn(await resultOf(b, await submit(a, "ramp")))).toEqual(rampMeans(5));
    const ends = await Promise.all(all.map(({ stop }) => stop()));
    expect(ends.map(({ code }) => code)).toEqual([0, 0, 0, 0]);
    const logged = ends.flatMap(({ stderr }) => stderr.split("\n").filter(Boolean)).map((line) => JSON.parse(line));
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
    const [second, ofGateway] = [holdAt(archive, 64), await submit(gateway, "ramp")];
    await second.reached;
    const [third, ofWorker] = [holdAt(archive, 128), await submit(gateway, "ramp")];
    const [doomed] = await Promise.all([worker([], env), third.reached]);
    expect(stepsRead(archive)).toEqual([0, 64, 0, 64, 128]);
    await Promise.all([gateway, doomed].map(({ stop }) => stop("SIGKILL")));
    archive.requests = [];
    const next = await serve([], env);
    expect([await resultOf(next, ofGateway), await resultOf(next, ofWorker)]).toEqual([undisturbed, undisturbed]);
    expect(stepsRead(archive).sort((a, b) => a - b)).toEqual([64, 128, 128, 192, 192]);
  });

  test("a crash of Postgres loses no acknowledged change or job, and the gateway recovers", async () => {
    const { env, crash } = await settings();
    const gateway = await serve([], env);
    const source = archive.serve("crash.nc", longRamp());
    await gateway.add(source, { id: "ramp" });
    const [held, id] = [holdAt(archive, 64), await submit(gateway, "ramp")];
    await held.reached;

    const acknowledged = ["ramp"];
    let isAdding = true;
    const adding = [1, 2, 3].map(async () => {
      while (isAdding) await gateway.add(source).then(({ id }) => acknowledged.push(id), Boolean);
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
