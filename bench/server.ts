import { chmodSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { type Server, serve, TIDEGATE, timed } from "./processes.ts";

const CLIENTS = 32;

const question = (job: string, time = "{}", names?: string[]): string =>
  `{ fetch(variables: ["${job}/value"], regions: [{set: "${job}", names: ${JSON.stringify(names ?? null)}}], time: ${time}) { series { mean missingFraction } } }`;

async function milliseconds(server: Server, query: string): Promise<number> {
  const start = performance.now();
  await server.ask(query);
  return Math.round(performance.now() - start);
}

const percentile = (times: number[], share: number): number =>
  times.toSorted((a, b) => a - b)[Math.ceil(share * times.length) - 1];

/** Each client asks for ten regions of its own, and for others each time. */
async function dashboards(server: Server, seconds: number): Promise<string> {
  const [times, end] = [[] as number[], performance.now() + 1000 * seconds];
  const client = async (_: unknown, number: number): Promise<void> => {
    for (let first = 4 * number; performance.now() < end; first++) {
      const names = Array.from({ length: 10 }, (_, i) => `r${(first + 7 * i) % 123}`);
      times.push(await milliseconds(server, question("coast", "{}", names)));
    }
  };
  await Promise.all(Array.from({ length: CLIENTS }, client));
  return `${Math.round(times.length / seconds)} requests a second from ${CLIENTS} clients; p99 ${percentile(times, 0.99)} ms`;
}

async function whileBusy(server: Server): Promise<string> {
  let took: number | undefined;
  const long = milliseconds(server, question("counties")).then((time) => {
    took = time;
  });
  const times: number[] = [];
  while (took === undefined)
    times.push(
      ...((await Promise.all([milliseconds(server, "{ datasets { nodes { id } } }"), setTimeout(20)])).slice(
        0,
        1,
      ) as number[]),
    );
  await long;
  return `counties took ${took} ms cold; ${times.length} catalog queries meanwhile: p99 ${percentile(times, 0.99)} ms, slowest ${percentile(times, 1)} ms`;
}

export async function benchServer(folder: string): Promise<void> {
  const home = mkdtempSync(join(tmpdir(), "tidegate-bench-"));
  chmodSync(home, 0o755);
  for (const job of ["coast", "counties"]) {
    for (const command of [
      ["add", job, join(folder, `${job}.nc`)],
      ["regions", "add", job, join(folder, `${job}.geojson`)],
    ])
      timed([...TIDEGATE, ...command, "--home", home], join(folder, "ours.csv"));
  }
  const others = ["{step: YEAR}", "{step: SEASON}", "{years: [2010, 2011], months: [1, 2, 3]}"];
  let server = await serve(home);
  try {
    const report = async (when: string): Promise<void> => {
      const times: number[] = [];
      for (const time of others) times.push(await milliseconds(server, question("coast", time)));
      console.log(`coast by year, season and six months, ${when}: ${times.join(", ")} ms`);
    };
    console.log(`coast cold: ${await milliseconds(server, question("coast"))} ms`);
    await report("stored");
    await server.stop();
    server = await serve(home);
    await report("after a restart");
    await dashboards(server, 3);
    console.log(`dashboard: ${await dashboards(server, 10)}`);
    console.log(await whileBusy(server));
  } finally {
    await server.stop();
    rmSync(home, { recursive: true, force: true });
  }
}
