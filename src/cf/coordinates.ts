import { getOrCreate, product } from "../arrays.ts";
import type { MeshCoordinates } from "../geometry/mesh.ts";
import { enforceLimit } from "../limits.ts";
import { type ArraySource, type ArrayVariable, whole } from "../sources/array-source.ts";
import { namedIn } from "./axes.ts";
import type { GridDescription } from "./grid.ts";
import type { Topology } from "./mesh-topology.ts";
import { packingOf, unpack } from "./packing.ts";
import type { FileSteps } from "./time-axis.ts";

/** Reads a source's coordinate variables, each once however many variables share it. */
export class Coordinates {
  readonly source: ArraySource;
  /** The coordinate system that the caller gave, which overrides the file's. */
  readonly crs: string | undefined;
  /** The grids read so far, by what places them. */
  readonly grids = new Map<string, Promise<GridDescription>>();
  readonly meshes = new Map<Topology, Promise<MeshCoordinates>>();
  readonly steps = new Map<ArrayVariable, Promise<FileSteps>>();
  /** Meshes and grids from other files, for variables that nothing in this one places. */
  readonly lentGrids: GridDescription[];
  readonly signal: AbortSignal | undefined;
  readonly #read = new Map<string, Promise<number[]>>();

  constructor(
    source: ArraySource,
    { crs, signal, lentGrids = [] }: Partial<Pick<Coordinates, "crs" | "signal" | "lentGrids">>,
  ) {
    this.lentGrids = lentGrids;
    this.source = source;
    this.crs = crs;
    this.signal = signal;
  }

  /** Unpacked, with NaN for fills. */
  async numbers(variable: ArrayVariable, slices = variable.shape.map(whole)): Promise<Float64Array> {
    const length = product(slices.map(({ count }) => count));
    enforceLimit("axisLength", length, `the length of ${variable.name}`, "Cut the file into smaller ones.");
    if (length === 0) return new Float64Array();
    const stored = await this.source.read(variable.name, slices, this.signal);
    // Subsets keep a valid range that their coordinates have left, as when 0 to 360 became -180 to 180.
    return unpack(stored, { ...packingOf(variable), least: -1e29, greatest: 1e29 });
  }

  values(variable: ArrayVariable): Promise<number[]> {
    return getOrCreate(this.#read, variable.name, async () => Array.from(await this.numbers(variable)));
  }

  /** Two numbers for each of the coordinate's, where the file has them. */
  async bounds(
    coordinate: ArrayVariable,
    attribute = "bounds",
  ): Promise<{ variable: ArrayVariable; pairs: number[] } | undefined> {
    const { header } = this.source;
    const length = product(coordinate.shape);
    const [variable] = namedIn(header, coordinate, attribute);
    if (variable && product(variable.shape) === 2 * length) {
      const values = await this.values(variable);
      const pairsFirst = variable.dimensions.length === 2 && variable.dimensions[1] === coordinate.dimensions[0];
      return { variable, pairs: pairsFirst ? values.map((_, i) => values[(i % 2) * length + (i >> 1)]) : values };
    }
    // Ferret lists each edge once.
    const [edges] = namedIn(header, coordinate, "edges");
    if (attribute !== "bounds" || !edges || product(edges.shape) !== length + 1) return undefined;
    const values = await this.values(edges);
    return { variable: edges, pairs: values.slice(1).flatMap((edge, i) => [values[i], edge]) };
  }
}
