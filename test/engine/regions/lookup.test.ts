import { expect, test } from "vitest";
import type { Region, RegionSet } from "../../../src/engine/regions/region.ts";
import { findRegionsByName } from "../../../src/engine/regions/select-regions.ts";

const bayOf = (areaKm2: number): Region => ({ name: "Bay", shape: [], areaKm2, warnings: [] });

test("a copy of a set with other regions looks names up among its own regions", async () => {
  const set: RegionSet = { id: "coast", regions: [bayOf(1)], problems: [] };
  expect(await findRegionsByName(set, ["Bay"])).toEqual([bayOf(1)]);
  expect(await findRegionsByName({ ...set, regions: [bayOf(2)] }, ["Bay"])).toEqual([bayOf(2)]);
  expect(await findRegionsByName(set, ["Bay"])).toEqual([bayOf(1)]);
});
