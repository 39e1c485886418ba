import { expect, test } from "vitest";
import { directionComponents } from "../../../src/engine/statistics/direction-series.ts";
import { atDepth } from "../../../src/engine/variables/at-depth.ts";
import { CellVariable } from "../../../src/engine/variables/cell-variable.ts";
import { buildDerivedVariable } from "../../../src/engine/variables/derived/derived.ts";
import type { Variable, VariableInfo, VariableWithCells } from "../../../src/engine/variables/variable.ts";
import { applyWeightAndMask } from "../../../src/engine/variables/weighting.ts";
import { RegularGrid } from "../../../src/geometry/regular-grid.ts";

function gridWithKey(centres: number[]): RegularGrid {
  return Object.assign(new RegularGrid({ centres }, { centres }), { storeKey: `grid ${centres}` });
}

const coarse = gridWithKey([1, 3]);
const fine = gridWithKey([0.5, 1.5, 2.5, 3.5]);

/** Returns a variable with a key in the store, as a dataset would give it. Its values are never read. */
function withKey(name: string, labels: Partial<VariableInfo> = {}, cells = coarse): VariableWithCells {
  const variable: VariableWithCells = new CellVariable({
    info: { dataset: "bay", name, ...labels },
    warnings: [],
    cells,
    open: () => expect.unreachable("Making a variable must not read it."),
  });
  variable.storeKey = `key of ${name}`;
  return variable;
}

const temp = withKey("temp", { levelCount: 3 });
const heading = withKey("heading", { isDirection: true });
const floor = withKey("floor");
const expression = (text: string): Variable =>
  buildDerivedVariable("bay", { name: "made", expression: text }, [temp, floor]);

test.each<[string, () => Variable]>([
  ["at a depth", () => atDepth(temp, { at: 10 }, () => {})],
  ["weighted", () => applyWeightAndMask(temp, { weightBy: floor })],
  ["masked", () => applyWeightAndMask(temp, { maskBy: { variable: floor, above: 5 } })],
  ["as a part of a direction", () => directionComponents(heading)[0]],
  ["by arithmetic", () => expression("2 * temp")],
  ["by naming it alone", () => expression("temp")],
  ["as a slope", () => expression("slope(floor)")],
])("a variable made from another %s does not take its key in the store", (_, make) => {
  expect(make().storeKey).toBeUndefined();
});

test("the pieces that two grids share take the key of neither grid, and are cut only once", () => {
  const weightBy = withKey("kelp", {}, fine);
  const { cells } = applyWeightAndMask(floor, { weightBy });
  expect(cells?.columns).toBe(4);
  expect(cells?.storeKey).toBeUndefined();
  expect(applyWeightAndMask(temp, { weightBy }).cells).toBe(cells);
});
