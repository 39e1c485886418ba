import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { fixture } from "./files.ts";

/** What make-point-fixtures.py worked out. */
export const EXPECTED = JSON.parse(readFileSync(fixture("points/expected.json"), "utf8"));

export const close = (values, digits = 9) => values.map((value) => value && expect.closeTo(value, digits));

export const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

/** Sends a multipart request. `files` has each variable's file name and content. */
export async function upload(url, query, variables, files) {
  const body = new FormData();
  const names = Object.keys(files);
  const blanks = Object.fromEntries(names.map((name) => [name, null]));
  body.set("operations", JSON.stringify({ query: String(query), variables: { ...variables, ...blanks } }));
  body.set("map", JSON.stringify(Object.fromEntries(names.map((name) => [name, [`variables.${name}`]]))));
  for (const name of names) body.set(name, new File([files[name][1]], files[name][0]));
  const { data, errors } = await (await fetch(`${url}/graphql`, { method: "POST", body })).json();
  if (errors) throw new Error(errors[0].message);
  return data;
}
