import { kept, product } from "../arrays.ts";
import { enforceLimit } from "../limits.ts";
import { type ArraySource, type ArrayVariable, whole } from "../sources/array-source.ts";
import { namedIn } from "./axes.ts";
import { packingOf, unpack } from "./packing.ts";

/** Reads a source's coordinate variables, each once however many variables share it. */
export class Coordinates {
  readonly source: ArraySource;
  readonly #signal: AbortSignal | undefined;
  readonly #read = new Map<string, Promise<number[]>>();

  constructor(source: ArraySource, signal?: AbortSignal) {
    this.source = source;
    this.#signal = signal;
  }

  values(variable: ArrayVariable): Promise<number[]> {
    return kept(this.#read, variable.name, async () => {
      const length = product(variable.shape);
      enforceLimit("axisLength", length, `the length of ${variable.name}`, "Cut the file into smaller ones.");
      if (length === 0) return [];
      const stored = await this.source.read(variable.name, variable.shape.map(whole), this.#signal);
      // Subsets keep a valid range that their coordinates have left, as when 0 to 360 became -180 to 180.
      return Array.from(
        unpack(stored, { ...packingOf(variable), least: -Number.MAX_VALUE, greatest: Number.MAX_VALUE }),
      );
    });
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
