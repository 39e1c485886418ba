import { expect, test } from "vitest";
import { isEmptyResult } from "../../src/sources/erddap/replies.ts";
import { faultFromStatus, ServerFault } from "../../src/sources/http/faults.ts";

const faultFor = (status: number, body: string) =>
  faultFromStatus({ url: new URL("http://localhost/"), status, header: () => undefined, body: Buffer.from(body) });

test("a fault keeps the server's own text apart from our sentence", () => {
  const fault = faultFor(404, 'Error {\n code=404;\n message="Your query produced no matching results.";\n}');
  expect(fault.serverText).toBe("Your query produced no matching results.");
  expect(isEmptyResult(fault)).toBe(true);
  expect(faultFor(413, "").serverText).toBe("");
});

test("the words of our own message decide nothing", () => {
  expect(isEmptyResult(new ServerFault("there are no matching results."))).toBe(false);
});
