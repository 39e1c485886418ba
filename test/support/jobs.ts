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

/**
 * A job reads these 256 daily steps in four pieces of 64. In the cell that `submit` asks for, the value of a step is
 * 100 * (first + step) + 1.
 */
export const DAYS = Array.from({ length: 256 }, (_, day) => day);
export const longRamp = (first = 0) => rampDataset(DAYS, { first });
export const rampMeans = (first = 0) => DAYS.map((day) => 100 * (first + day) + 1);

/** Repeats `check` until it stops throwing. */
export const eventually = (check) => vi.waitFor(check, { timeout: 40_000, interval: 50 });

/** Submits a job that fetches one cell of the dataset's variable temp, and returns the job's id. */
export const submit = async (gateway, dataset, notify?, token?) =>
  (await gateway.ask(SUBMIT, { variables: [`${dataset}/temp`], regions: [{ bbox: [1, 40, 2, 41] }], notify }, token))
    .submitFetch.id;

/** Waits for a job to end, and returns the job. */
export const ended = async (gateway, id) => (await gateway.ask(JOB, { id, waitSeconds: 40 })).job;

/** Asserts that a job succeeds, and returns the text of its result. */
export async function resultOf(gateway, id) {
  const job = await ended(gateway, id);
  expect(job).toMatchObject({ state: "DONE", progress: 1, error: null });
  const text = await (await fetch(job.resultUrl)).text();
  expect(Buffer.byteLength(text)).toBe(job.resultBytes);
  return text;
}

/** Returns the column temp_mean of a CSV text as numbers. */
export function meansIn(csv) {
  const [header, ...rows] = csv.trimEnd().split("\n");
  // The column is counted from the end of the row, because the name of a box holds commas.
  const column = header.split(",").indexOf("temp_mean") - header.split(",").length;
  return rows.map((row) => Number(row.split(",").at(column)));
}

const firstStep = ({ query }) => Number(/\[(\d+)/.exec(query)[1]);

/** Returns the first time step of each request for values that the archive has received. */
export const stepsRead = (archive) => archive.valueRequests().map(firstStep);

/**
 * Makes the archive hold back its reply to the next read that starts at `step`. In the result, `reached` resolves when
 * that read arrives, and from then on `release()` lets the reply go.
 */
export function holdAt(archive, step) {
  const held = {};
  held.reached = new Promise((reached) => {
    archive.intercept = (request) => {
      if (!request.isValues || firstStep(request) !== step) return;
      archive.intercept = undefined;
      reached();
      return new Promise((release) => {
        held.release = release;
      });
    };
  });
  return held;
}
