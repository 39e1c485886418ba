// Times the clipper: 3,100 regions of 200 vertices on a grid of gridMET's shape, 585 × 1386.
import { range } from "../src/arrays.ts";
import { areaKm2 } from "../src/geometry/ellipsoid.ts";
import { RegularGrid } from "../src/geometry/regular-grid.ts";
import type { Shape } from "../src/geometry/shape.ts";

const shapes = range(3100).map((index): Shape => {
  const [lon, lat] = [-123.5 + (index % 100) * 0.555, 26.2 + Math.floor(index / 100) * 0.74];
  const ring = range(200).map((vertex) => {
    const angle = (2 * Math.PI * vertex) / 200;
    const radius = 0.37 + 0.05 * Math.sin(9 * angle + index);
    return [lon + radius * Math.cos(angle), lat + radius * Math.sin(angle)];
  });
  return [[[...ring, ring[0]]]];
});

const start = performance.now();
const grid = new RegularGrid(
  { centres: range(1386).map((i) => -124.77 + i / 24) },
  { centres: range(585).map((j) => 49.4 - j / 24) },
);
const weights = shapes.map((shape) => grid.overlaps(shape));
const elapsed = performance.now() - start;

const worst = Math.max(...weights.map(({ total }, i) => Math.abs(total / areaKm2(shapes[i]) - 1)));
if (worst > 1e-9) throw new Error(`weights miss a region's area by ${worst}`);
console.log(
  `${weights.reduce((sum, { values }) => sum + values.length, 0)} weights of 3,100 regions in ${elapsed.toFixed(0)} ms`,
);
