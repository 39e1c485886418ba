import { getOrCreate, range } from "../../arrays.ts";
import type { Field, Window } from "../../cf/field.ts";
import { type Packing, unpack, unpackOne } from "../../cf/packing.ts";
import { only, type Slice } from "../../sources/array-source.ts";
import type { Plane } from "../reading/cell-reader.ts";
import { cellsIn } from "../reading/windows.ts";

/** A window's values at the `step`th of the steps and the `level`th of the levels that were read. */
export type Slab = (step: number, level: number) => Float64Array;

/** One field of an open file, with its fills and its land taken out. */
export class FieldPlanes {
  readonly field: Field;
  readonly #packing: Packing;
  readonly #masks: FieldPlanes[];
  // A question asks for the same windows at every step.
  readonly #timeless = new WeakMap<Window, Promise<Slab>>();

  constructor(field: Field, packing = field.packing(), masks = field.wetMasks()) {
    this.field = field;
    this.#packing = packing;
    this.#masks = masks.map((mask) => new FieldPlanes(mask, mask.wetness()));
  }

  /** A plane for each step, and within it for each level. */
  async planes(steps: Slice, levels: Slice, window: Window): Promise<Plane[]> {
    const [size, packing] = [cellsIn(window), this.#packing];
    const [stored, ...masks] = await Promise.all([
      this.field.read(steps, levels, window),
      ...this.#masks.map((mask) => mask.beside(steps, window)),
    ]);
    const valueAt = unpackOne(stored, packing);
    return range(steps.count * levels.count).map((plane) => {
      const step = Math.floor(plane / levels.count);
      const part = (into: Float64Array, first: number): Float64Array => {
        unpack(stored.subarray(plane * size + first, plane * size + first + into.length), packing, into);
        for (const mask of masks) {
          const wet = mask(step, 0);
          for (let i = 0; i < into.length; i++) if (wet[first + i] < 0.5) into[i] = Number.NaN;
        }
        return into;
      };
      const at = (place: number): number =>
        masks.some((mask) => mask(step, 0)[place] < 0.5) ? Number.NaN : valueAt(plane * size + place);
      return Object.assign((into: Float64Array) => part(into, 0), { part, valueAt: at });
    });
  }

  async read(steps: Slice, levels: Slice, window: Window): Promise<Slab> {
    const planes = await this.planes(steps, levels, window);
    return (step, level) => planes[step * levels.count + level](new Float64Array(cellsIn(window)));
  }

  /** For a field that goes with another at those steps, and may have no time itself. Its planes are not to be changed. */
  async beside(steps: Slice, window: Window, levels = only(0)): Promise<Slab> {
    const once = async (asked: Slice): Promise<Slab> => {
      const slab = await this.read(asked, levels, window);
      let [current, planes] = [0, new Map<number, Float64Array>()];
      return (step, level) => {
        if (this.field.hasSteps && step !== current) [current, planes] = [step, new Map()];
        return getOrCreate(planes, level, () => slab(current, level));
      };
    };
    return this.field.hasSteps ? once(steps) : getOrCreate(this.#timeless, window, () => once(only(0)));
  }
}
