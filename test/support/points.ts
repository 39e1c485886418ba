import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { fixture } from "./files.ts";

/** These expected values were computed by test/fixtures/make-point-fixtures.py. */
export const EXPECTED = JSON.parse(readFileSync(fixture("points/expected.json"), "utf8"));

/** Returns matchers for a list of numbers, to `digits` decimal places. Null and zero must match exactly. */
export const close = (values, digits = 9) => values.map((value) => value && expect.closeTo(value, digits));

export const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

/** Sends a GraphQL request with uploads, and returns its data. `files` maps a variable to [file name, content]. */
export async function upload(url, query, variables, files) {
  const body = new FormData();
  const names = Object.keys(files);
  const placeholders = Object.fromEntries(names.map((name) => [name, null]));
  body.set("operations", JSON.stringify({ query: String(query), variables: { ...variables, ...placeholders } }));
  body.set("map", JSON.stringify(Object.fromEntries(names.map((name) => [name, [`variables.${name}`]]))));
  for (const [name, [fileName, content]] of Object.entries(files)) body.set(name, new File([content], fileName));
  const { data, errors } = await (await fetch(`${url}/graphql`, { method: "POST", body })).json();
  if (errors) throw new Error(errors[0].message);
  return data;
}
