import { decoded } from "../address.ts";
import { type ArrayVariable, type Attributes, numbersOf } from "../array-source.ts";
import type { Declaration } from "./dds.ts";

export interface DapVariable extends ArrayVariable {
  /** The names that select it in a request, as the server writes them. */
  path: string[];
}

/** DAP2's Byte is unsigned, and older servers do not say when the file's was signed. A negative fill or limit does. */
function withSign(type: string, attributes: Attributes): Attributes {
  const isSigned = ["_FillValue", "missing_value", "valid_range", "valid_min"].some((name) =>
    numbersOf(attributes, name).some((value) => value < 0),
  );
  return type === "uint8" && isSigned ? { _Unsigned: { type: "text", value: "false" }, ...attributes } : attributes;
}

/** The arrays of a DAP dataset, as if they were a NetCDF file's. Members of a structure are `structure.name`. */
export function dapHeader(
  dds: Declaration[],
  das: Map<string, Attributes>,
): { attributes: Attributes; variables: Map<string, DapVariable> } {
  const variables = new Map<string, DapVariable>();
  const maps: (() => void)[] = [];
  const add = ({ type, dimensions }: Declaration, path: string[], names: string[]): void => {
    const name = names.map(decoded).join(".");
    if (type === "grid" || type === "structure" || type === "sequence" || variables.has(name)) return;
    const attributes = { ...das.get(path.map(decoded).join(".")), ...das.get(name) };
    variables.set(name, {
      name,
      path,
      type,
      attributes: withSign(type, attributes),
      shape: dimensions.map(({ size }) => size),
      dimensions: dimensions.map((dimension, axis) =>
        dimension.name === undefined ? `${name}_${axis}` : decoded(dimension.name),
      ),
    });
  };
  const visit = (declaration: Declaration, above: string[]): void => {
    const { name, type, members, dimensions } = declaration;
    const path = [...above, name];
    if (type === "structure" && dimensions.length === 0) for (const member of members) visit(member, path);
    else if (type !== "grid") add(declaration, path, path);
    else {
      const [array, ...axes] = members;
      // A grid's maps are its axes, whatever its dimensions are called.
      const named = (member: Declaration, first: number): Declaration => ({
        ...member,
        dimensions: member.dimensions.map((dimension, axis) => ({
          ...dimension,
          name: dimension.name ?? axes[first + axis]?.name,
        })),
      });
      add(named(array, 0), [...path, array.name], path);
      // They wait, so that a variable of the same name outside the grid goes first.
      for (const [index, axis] of axes.entries())
        maps.push(() => add(named(axis, index), [...path, axis.name], [...above, axis.name]));
    }
  };
  for (const declaration of dds) visit(declaration, []);
  for (const addMap of maps) addMap();
  const globals = [...das].filter(([name]) => name === "" || /^(\w+_)?global$/i.test(name));
  return { variables, attributes: Object.assign({}, ...globals.map(([, attributes]) => attributes)) };
}
