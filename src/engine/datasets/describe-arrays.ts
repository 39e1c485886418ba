import { dataVariables } from "../../cf/axes.ts";
import type { Coordinates } from "../../cf/coordinates.ts";
import { Field } from "../../cf/field.ts";
import { cellsOf, type GridDescription, sameGrid } from "../../cf/grid.ts";
import { describesMesh, topologiesOf } from "../../cf/mesh-topology.ts";
import { placementOf } from "../../cf/placement.ts";
import { describeMesh } from "../../cf/read-mesh.ts";
import { isUpward } from "../../cf/vertical.ts";
import { badInput, TidegateError } from "../../errors.ts";
import { type Attributes, numbersOf, textOf } from "../../sources/array-source.ts";
import type { Holding } from "./dataset-index.ts";

/** The grid's place among `grids`, which gains it if it is new. */
function placeOf(grid: GridDescription, grids: GridDescription[]): number {
  const known = grids.findIndex((other) => sameGrid(grid, other));
  if (known >= 0) return known;
  if (grid.kind !== "mesh") cellsOf(grid); // Fails for axes that give no cells.
  return grids.push(grid) - 1;
}

/** From CF's flags, whose meanings have underscores for spaces. */
function classLabelsOf(attributes: Attributes): Holding["classLabels"] {
  const meanings = textOf(attributes, "flag_meanings")?.split(/\s+/) ?? [];
  const values = numbersOf(attributes, "flag_values");
  return values.length > 0 && values.length === meanings.length
    ? values.map((value, i) => ({ value, label: meanings[i].replaceAll("_", " ") }))
    : undefined;
}

async function describe(field: Field, grids: GridDescription[]): Promise<Holding> {
  const { name, attributes } = field.variable;
  const holding: Holding = {
    name,
    storedName: name,
    units: textOf(attributes, "units"),
    longName: textOf(attributes, "long_name") ?? textOf(attributes, "description"),
    standardName: textOf(attributes, "standard_name"),
    classLabels: classLabelsOf(attributes),
    isUpward: isUpward(attributes) || undefined,
  };
  try {
    holding.grid = placeOf(await field.grid(), grids);
    holding.steps = await field.steps();
    holding.level = await field.surface();
    const { length } = (await field.levels()).order;
    holding.levelCount = length > 1 ? length : undefined;
  } catch (error) {
    if (!(error instanceof TidegateError) || error.code !== "BAD_INPUT") throw error;
    holding.problem = error.message.replace(/\.$/, "");
  }
  return holding;
}

/** What a source holds. A variable that cannot be understood stays listed, with its problem. */
export async function describeArrays(coordinates: Coordinates, grids: GridDescription[]): Promise<Holding[]> {
  const holdings: Holding[] = [];
  const {
    source: { header },
    lentGrids,
  } = coordinates;
  const topologies = topologiesOf(header);
  // A mesh may be here for other files' variables, or for its own sake.
  for (const topology of topologies) {
    placeOf(await describeMesh(coordinates, topology, "element"), grids);
    if (topology.table) placeOf(await describeMesh(coordinates, topology, "node"), grids);
  }
  for (const variable of dataVariables(header, (other) => !!placementOf(header, other, lentGrids))) {
    if (!describesMesh(header, variable)) holdings.push(await describe(new Field(coordinates, variable), grids));
  }
  if (topologies.length > 0 || holdings.some(({ grid }) => grid !== undefined)) return holdings;
  const [first] = holdings;
  throw badInput(
    first
      ? `none of its variables lies on a grid that is understood. Of ${first.name}: ${first.problem}.`
      : "it holds no variable with two or more dimensions, and no mesh. If its mesh is in a file of its own, give that as a source too.",
  );
}
