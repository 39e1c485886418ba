import fc from "fast-check";
import { expect, test } from "vitest";
import { range } from "../../src/arrays.ts";
import { NUMBER_BYTES, writeNumber } from "../../src/output/digits.ts";
import { listPieces } from "../../src/server/number-lists.ts";

const bytes = Buffer.alloc(NUMBER_BYTES);
const written = (number) => bytes.toString("latin1", 0, writeNumber(number, bytes, 0, 46));
const miswritten = (numbers) => numbers.filter((number) => written(number) !== String(number));
const beside = (number) => range(9, -4).map((steps) => number * (1 + steps * 2 ** -53));

test("numbers at the edges are written as V8 writes them", () => {
  const powers = range(60, -30).flatMap((power) => [Number(`1e${power}`), 2 ** power, 2 ** (power + 30)]);
  const odd = [0, -0, Number.NaN, Infinity, -Infinity, Number.MIN_VALUE, -Number.MAX_VALUE, 1e9 - 1, 0.1 + 0.2];
  expect(miswritten([...powers.flatMap(beside), ...odd])).toEqual([]);
});

test("so are doubles, floats and short decimals of every size", () => {
  const seeds = fc.tuple(fc.double({ min: -10, max: 10, noNaN: true }), fc.integer({ min: -8, max: 16 }));
  fc.assert(
    fc.property(seeds, ([seed, power]) => {
      const numbers = range(300).map((i) => Math.sin(seed + i) * 10 ** power);
      const short = numbers.map((number, i) => Number(number.toPrecision(1 + (i % 16))));
      expect(miswritten([...numbers, ...numbers.map(Math.fround), ...short.flatMap(beside)])).toEqual([]);
    }),
  );
});

test("lists are written as JSON", () => {
  const long = range(4500).map((i) => (i % 7 ? i / 3 : null));
  for (const list of [[], [2, 1], [0, 2], [2, 1], [null, 1], [-1, 1], [Infinity, 0.5], long])
    expect([...listPieces(list)].join("")).toBe(JSON.stringify(list));
});
