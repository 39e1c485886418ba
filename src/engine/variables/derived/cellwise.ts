import { badInput, distinctNotices, type Notice } from "../../../errors.ts";
import type { CellReader, Profiles } from "../../reading/cell-reader.ts";
import type { Profile } from "../../reading/depth.ts";
import { cellsIn } from "../../reading/windows.ts";
import { finestOf } from "../../time/native-steps.ts";
import { combined, openOn, regridded } from "../aligning.ts";
import { CellVariable } from "../cell-variable.ts";
import type { VariableInfo, VariableWithCells } from "../variable.ts";

/** Of one or two values. It is not asked where either has none. */
export type Operation = (a: number, b: number) => number;

/** Something to say of a variable, once, if any of its inputs pass the test. */
export interface Doubt extends Notice {
  arises(a: number, b: number): boolean;
}

function apply(operation: Operation, one: Float64Array, other = one, into = one): Float64Array {
  for (let i = 0; i < into.length; i++) {
    const value = Number.isNaN(one[i] + other[i]) ? Number.NaN : operation(one[i], other[i]);
    into[i] = Number.isFinite(value) ? value : Number.NaN;
  }
  return into;
}

const otherLevels = ([one, other]: VariableWithCells[]): Error =>
  badInput(
    `${one.info.name} and ${other.info.name} lie on different levels. Take each at one depth first, with surface(), bottom() or at().`,
  );

function areApart(one: Profile, other: Profile): boolean {
  if (one.first !== other.first || one.depths.length !== other.depths.length) return true;
  for (let level = 0; level < one.depths.length; level++)
    if (Math.abs(one.depths[level] - other.depths[level]) > 1e-3) return true;
  return false;
}

/** Level by level. An input without depth holds at every level. */
function profilesOf(inputs: VariableWithCells[], readers: CellReader[], operation: Operation): CellReader["profiles"] {
  const lead = inputs.findIndex(({ info }) => info.levelCount);
  return async (steps, window, depth) => {
    const read = await Promise.all(
      readers.map(async (reader, n): Promise<((() => (place: number) => Profile | number) | undefined)[]> => {
        if (inputs[n].info.levelCount) return (await reader.profiles?.(steps, window, depth)) ?? [];
        return (await reader.read(steps, window)).map(
          (plane) =>
            plane &&
            (() => {
              const values = plane(new Float64Array(cellsIn(window)));
              return (place) => values[place];
            }),
        );
      }),
    );
    return steps.map((_, step): Profiles | undefined => {
      const packed = read.flatMap((ofInput) => ofInput[step] ?? []);
      if (packed.length < inputs.length) return undefined;
      return () => {
        const sources = packed.map((unpack) => unpack());
        let repeated: Float64Array | undefined;
        return (place) => {
          const profile = sources[lead](place) as Profile;
          const { values } = profile;
          const other = sources[1 - lead]?.(place) ?? profile;
          repeated ??= new Float64Array(values.length);
          if (typeof other !== "number" && other !== profile && areApart(profile, other)) throw otherLevels(inputs);
          const beside = typeof other === "number" ? repeated.fill(other) : other.values;
          apply(operation, lead === 0 ? values : beside, lead === 0 ? beside : values, values);
          return profile;
        };
      };
    });
  };
}

/** A variable computed from one or two others in each cell, level and step. */
export function cellwise(
  inputs: VariableWithCells[],
  labels: Partial<VariableInfo>,
  plain: Operation,
  doubt?: Doubt,
): VariableWithCells {
  const [{ cells, info }, other = inputs[0]] = inputs;
  if (other.cells !== cells) {
    const isOneMesh = cells.mesh && cells.mesh === other.cells.mesh;
    throw badInput(
      `${info.name} and ${other.info.name} lie on different cells: ${cells.layout}, and ${other.cells.layout}. ${isOneMesh ? "Bring the one on nodes to the elements, with on_elements()." : "An expression needs all its variables on the same ones."}`,
    );
  }
  const levelCount = info.levelCount ?? other.info.levelCount;
  const layered = inputs.filter((input) => input.info.levelCount).map((input) => input.info);
  // The surface is read without profiles, so levels that start apart must be caught here.
  const tops = layered.flatMap(({ level }) => level ?? []);
  if (layered.some((one) => one.levelCount !== levelCount) || Math.abs(Math.abs(tops[0]) - Math.abs(tops[1])) > 1e-3)
    throw otherLevels(inputs);
  const frame = { cells, timeline: finestOf(inputs.flatMap(({ timeline }) => timeline ?? [])) };
  return new CellVariable({
    ...frame,
    info: { dataset: info.dataset, name: info.name, levelCount, level: tops[0], ...labels },
    warnings: distinctNotices(inputs.flatMap(({ warnings }) => warnings)),
    open(reading) {
      let isSaid = false;
      const operation: Operation = !doubt
        ? plain
        : (a, b) => {
            if (!isSaid && doubt.arises(a, b)) {
              isSaid = true;
              reading.warn({ code: doubt.code, message: doubt.message });
            }
            return plain(a, b);
          };
      const readers = inputs.map((input) => openOn(frame, input, reading));
      return {
        ...combined(readers, ([one, two]) => apply(operation, one, two)),
        profiles: levelCount ? profilesOf(inputs, readers, operation) : undefined,
      };
    },
  });
}

const RADIAN = Math.PI / 180;

/** Degrees clockwise from north, from 0 up to 360. A vector of no length has none. */
export const bearingOf = (east: number, north: number): number =>
  east === 0 && north === 0 ? Number.NaN : (Math.atan2(east, north) / RADIAN + 360) % 360;

export const UNIT_PARTS = [Math.sin, Math.cos].map(
  (part) =>
    (degrees: number): number =>
      part(degrees * RADIAN),
);

/** The eastward and northward parts of a direction's unit vector, which is how directions are averaged. */
export const unitParts = (direction: VariableWithCells): VariableWithCells[] =>
  UNIT_PARTS.map((part) => cellwise([direction], {}, part));

/** Does to a direction's unit vector what cannot be done to its degrees. */
export function asVector(
  variable: VariableWithCells,
  change: (part: VariableWithCells) => VariableWithCells,
): VariableWithCells {
  if (!variable.info.isDirection) return change(variable);
  const parts = unitParts(variable).map(change);
  return cellwise(parts, { ...variable.info, levelCount: parts[0].info.levelCount }, bearingOf);
}

/** A variable on a mesh's nodes, as the mean of each element's. */
export function onElements(variable: VariableWithCells): VariableWithCells {
  const { cells: nodes } = variable;
  const { mesh } = nodes;
  if (!mesh) throw badInput(`${variable.info.name} is not on a mesh, so it has no elements.`);
  if (nodes.location === "element") return variable;
  const cells = mesh.cellsOn("element");
  return asVector(variable, (part) => {
    const open: VariableWithCells["open"] = (reading) =>
      regridded(part.open(reading), nodes, cells, (element) => mesh.nodesOf(element));
    return new CellVariable({ ...part, cells, open, info: { ...part.info, levelCount: undefined } });
  });
}
