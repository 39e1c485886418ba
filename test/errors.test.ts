import { expect, test } from "vitest";
import { badInput, hasReason, TidegateError, withLocation } from "../src/errors.ts";

test("a located error keeps its code, reason, line and transience", () => {
  const inner = new TidegateError("LIMIT_EXCEEDED", "it is too large.", { reason: "TOO_COSTLY" });
  inner.isTransient = true;
  const error = withLocation("tows.csv", withLocation("line 7", inner, 7));
  expect(error).toMatchObject({
    message: "tows.csv: line 7: it is too large.",
    code: "LIMIT_EXCEEDED",
    line: 7,
    isTransient: true,
  });
  expect(hasReason(error, "TOO_COSTLY")).toBe(true);
  expect(hasReason(error, "NOT_A_TABLE")).toBe(false);
});

test("a place is named once", () => {
  const error = withLocation("tows.csv", withLocation("region 4", withLocation("tows.csv", badInput("it is empty."))));
  expect(error).toMatchObject({ message: "region 4: tows.csv: it is empty." });
  const nested = withLocation("https://example.org/sst/2010/catalog.xml", badInput("it is empty."));
  expect(withLocation("https://example.org/sst/", nested)).toBe(nested);
});

test("a file is named even if its name is a word of the message", () => {
  expect(withLocation("data", badInput("it holds no data."))).toMatchObject({ message: "data: it holds no data." });
});

test("an error from elsewhere is left as it is", () => {
  const error = new RangeError("too deep");
  expect(withLocation("tows.csv", error)).toBe(error);
});
