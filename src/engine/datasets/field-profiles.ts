import { firstWhere, getOrCreate, range } from "../../arrays.ts";
import { Field, type Window } from "../../cf/field.ts";
import type { TerrainFollowing } from "../../cf/vertical.ts";
import { badInput, TidegateError } from "../../errors.ts";
import type { Cells } from "../../geometry/cells.ts";
import { type ArrayVariable, type Slice, whole } from "../../sources/array-source.ts";
import { CellMeans } from "../reading/cell-means.ts";
import type { Profiles } from "../reading/cell-reader.ts";
import type { ReadContext } from "../reading/context.ts";
import { type Depth, metresOf, type Profile } from "../reading/depth.ts";
import { FieldPlanes, type Slab } from "./field-planes.ts";

/** The levels that a depth needs, counted from the surface, and where they lie. */
interface Needed {
  first: number;
  count: number;
  depths?: number[] | TerrainFollowing;
}

/** The profiles of one field of an open file. */
export class FieldProfiles {
  readonly #planes: FieldPlanes;
  readonly #cells: Cells;
  readonly #reading: ReadContext;
  readonly #terms = new Map<ArrayVariable, FieldPlanes>();
  readonly #means = new WeakMap<Window, CellMeans>();
  #depths: Promise<number[] | TerrainFollowing> | undefined;

  constructor(planes: FieldPlanes, cells: Cells, reading: ReadContext) {
    this.#planes = planes;
    this.#cells = cells;
    this.#reading = reading;
  }

  #placed(): Promise<number[] | TerrainFollowing> {
    this.#depths ??= this.#planes.field.depths();
    return this.#depths;
  }

  /** A layer needs no depths. Fixed ones cost nothing, though, and show when an expression mixes levels. */
  async #fixed(): Promise<number[] | undefined> {
    if ((await this.#planes.field.levels()).followsFloor) return undefined;
    const depths = await this.#placed().catch((error: unknown) =>
      error instanceof TidegateError && error.code === "BAD_INPUT" ? undefined : Promise.reject(error),
    );
    return Array.isArray(depths) ? depths : undefined;
  }

  async needed(depth: Depth): Promise<Needed> {
    const { field } = this.#planes;
    const { length } = (await field.levels()).order;
    const [{ layer }, metres] = [depth, metresOf(depth)];
    if (layer !== undefined) {
      if (layer > length) throw badInput(`${field.variable.name} has ${length} layers, so there is no layer ${layer}.`);
      return { first: Math.floor(layer) - 1, count: Number.isInteger(layer) ? 1 : 2, depths: await this.#fixed() };
    }
    if (!metres) return { first: 0, count: length, depths: await this.#fixed() };
    const depths = await this.#placed();
    if (!Array.isArray(depths)) return { first: 0, count: length, depths };
    const first = Math.max(0, firstWhere(length, (level) => depths[level] > metres.from) - 1);
    const last = Math.min(
      length - 1,
      firstWhere(length, (level) => depths[level] >= metres.to),
    );
    return { first, count: last - first + 1, depths };
  }

  /** The cells of a term around one of the field's: an element's nodes, or the two cells that meet at a ROMS face. */
  #around({ field: term }: FieldPlanes): (cell: number) => number[] {
    const [cells, { across, variable }] = [this.#cells, this.#planes.field];
    const { mesh, location } = cells;
    if (mesh && location === "element" && term.placement?.mesh) return (element) => mesh.nodesOf(element);
    const [, face] = /xi_(u|v|psi)$|eta_(v),/.exec(across)?.filter(Boolean) ?? [];
    if (!face || !term.across.endsWith("xi_rho"))
      throw badInput(
        `${term.variable.name}, which places the levels of ${variable.name}, lies on other cells. Choose a layer, or the bottom.`,
      );
    const [rows, columns] = term.variable.shape.slice(-2);
    const offsets = {
      u: [
        [0, 0],
        [0, 1],
      ],
      v: [
        [0, 0],
        [1, 0],
      ],
    }[face] ?? [
      [0, 0],
      [0, 1],
      [1, 0],
      [1, 1],
    ];
    return (cell) =>
      offsets.map(
        ([down, right]) =>
          Math.min(rows - 1, Math.floor(cell / cells.columns) + down) * columns +
          Math.min(columns - 1, (cell % cells.columns) + right),
      );
  }

  /** A term of the vertical coordinate, on the field's own cells. */
  async #term(variable: ArrayVariable, steps: Slice, window: Window, levels?: Slice): Promise<Slab> {
    const { field } = this.#planes;
    const term = getOrCreate(
      this.#terms,
      variable,
      () => new FieldPlanes(new Field(field.coordinates, variable), undefined, []),
    );
    if (term.field.across === field.across) return term.beside(steps, window, levels);
    const around = this.#around(term);
    const means = getOrCreate(this.#means, window, () => {
      const columns = variable.shape[term.field.placement?.column ?? -1];
      return new CellMeans(window, this.#cells.columns, around, columns, field.coordinates.source.costs);
    });
    const slabs = await means.readAll((part) => term.beside(steps, part, levels));
    return (step, level) => means.of(slabs.map((slab) => slab(step, level)));
  }

  /** For each step, what sets a cell's depths and floor in its profile. */
  async #placer(
    terrain: TerrainFollowing,
    steps: Slice,
    window: Window,
  ): Promise<(step: number) => (place: number, profile: Profile) => void> {
    const { field } = this.#planes;
    const { order, values = [] } = await field.levels();
    if (!terrain.surface) {
      const message = `${field.variable.name} has no sea surface height in its file, so its depths are taken below a level sea.`;
      this.#reading.warn({ code: "SURFACE_UNKNOWN", message });
    }
    const [floors, surfaces, sigmas] = await Promise.all([
      this.#term(terrain.floor, steps, window),
      terrain.surface && this.#term(terrain.surface, steps, window),
      terrain.sigma && this.#term(terrain.sigma, steps, window, whole(order.length)),
    ]);
    const sigma = sigmas && order.map((index) => sigmas(0, index));
    return (step) => {
      const [floor, surface] = [floors(step, 0), surfaces?.(step, 0)];
      return (place, profile) => {
        const [h, eta] = [floor[place], surface ? surface[place] : 0];
        profile.floor = h + eta;
        for (let level = 0; level < order.length; level++)
          profile.depths[level] =
            h + eta > 0 ? terrain.depthOf(level, sigma ? sigma[level][place] : values[level], h, eta) : Number.NaN;
      };
    };
  }

  async read(steps: Slice, window: Window, depth: Depth): Promise<Profiles[]> {
    const { first, count, depths = [] } = await this.needed(depth);
    const stored = (await this.#planes.field.levels()).order.slice(first, first + count);
    const start = Math.min(...stored);
    const [slab, placerAt] = await Promise.all([
      this.#planes.read(steps, { start, count: Math.max(...stored) - start + 1, stride: 1 }, window),
      Array.isArray(depths) ? undefined : this.#placer(depths, steps, window),
    ]);
    return range(steps.count).map((step) => () => {
      const [planes, placer] = [stored.map((index) => slab(step, index - start)), placerAt?.(step)];
      const profile = {
        first,
        values: new Float64Array(count),
        depths: new Float64Array(count).fill(Number.NaN),
        floor: Infinity,
      };
      if (Array.isArray(depths)) profile.depths.set(depths.slice(first, first + count));
      return (place) => {
        for (let level = 0; level < count; level++) profile.values[level] = planes[level][place];
        placer?.(place, profile);
        return profile;
      };
    });
  }
}
