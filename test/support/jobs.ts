import { expect, vi } from "vitest";
import { graphql } from "../generated/index.js";
import { rampDataset } from "./dap-dataset.ts";

export const SUBMIT = graphql(`
  mutation SubmitFetch($variables: [ID!]!, $regions: [RegionSelector!]!, $notify: Notify) {
    submitFetch(variables: $variables, regions: $regions, notify: $notify) { id }
  }
`);

export const JOB = graphql(`
  query Job($id: ID!, $waitSeconds: Float) {
    job(id: $id, waitSeconds: $waitSeconds) {
      state progress resultUrl resultBytes finishedAt expiresAt
      error { code message }
    }
  }
`);

export const CANCEL = graphql(`
  mutation CancelJob($id: ID!) { cancelJob(id: $id) { state } }
`);

export const PROGRESS = graphql(`
  subscription JobProgress($id: ID!) { job(id: $id) { state progress } }
`);

/** Four pieces of 64 steps. In the cell that `submit` asks for, a step's value is 100 * (first + step) + 1. */
export const DAYS = Array.from({ length: 256 }, (_, day) => day);
export const longRamp = (first = 0) => rampDataset(DAYS, { first });
export const rampMeans = (first = 0) => DAYS.map((day) => 100 * (first + day) + 1);

export const eventually = (check) => vi.waitFor(check, { timeout: 40_000, interval: 50 });

export const submit = async (gateway, dataset, notify?, token?) =>
  (await gateway.ask(SUBMIT, { variables: [`${dataset}/temp`], regions: [{ bbox: [1, 40, 2, 41] }], notify }, token))
    .submitFetch.id;

export const ended = async (gateway, id) => (await gateway.ask(JOB, { id, waitSeconds: 40 })).job;

export async function resultOf(gateway, id) {
  const job = await ended(gateway, id);
  expect(job).toMatchObject({ state: "DONE", progress: 1, error: null });
  const text = await (await fetch(job.resultUrl)).text();
  expect(Buffer.byteLength(text)).toBe(job.resultBytes);
  return text;
}

export function meansIn(csv) {
  const [header, ...rows] = csv.trimEnd().split("\n");
  // Counted from the end, since a box's name holds commas.
  const column = header.split(",").indexOf("temp_mean") - header.split(",").length;
  return rows.map((row) => Number(row.split(",").at(column)));
}

const firstStep = ({ query }) => Number(/\[(\d+)/.exec(query)[1]);

export const stepsRead = (archive) => archive.valueRequests().map(firstStep);

/** Leaves the next read that starts at `step` waiting. `reached` settles when it has come. */
export function holdAt(archive, step) {
  const held = {};
  held.reached = new Promise((reached) => {
    archive.habit = (seen) => {
      if (!seen.isValues || firstStep(seen) !== step) return;
      archive.habit = undefined;
      reached();
      return new Promise((release) => {
        held.release = release;
      });
    };
  });
  return held;
}
