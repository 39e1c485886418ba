import { eastwardName } from "../../../cf/earth-currents.ts";
import type { Derivation } from "../stored-types.ts";
import { hasCells, type Variable, type VariableWithCells } from "../variable.ts";

const EAST = /eastward|zonal/i;
const NORTH = /northward|meridional/i;
// The plain names go to these alone, so that a name never changes its meaning when files are added.
const CURRENT = /^(u|uo|u_eastward|water_u|ucur|utotal)$/i;
const WIND = /^(u10|10u|uas|uwnd|uwind|uwind_speed|u_wind|wind_u|eastward_wind)(_eastward)?$/i;

const wordsOf = ({ info }: Variable): string => `${info.standardName ?? info.longName ?? ""} ${info.name}`;

function partnerOf(east: VariableWithCells, variables: VariableWithCells[]): VariableWithCells | undefined {
  const { name, units, levelCount } = east.info;
  // An unlabelled u points east only where the cells give it no other way to point.
  const isUnturned = east.cells.lonLatLattice || east.cells.mesh;
  if (!EAST.test(wordsOf(east)) && !(isUnturned && (CURRENT.test(name) || WIND.test(name)))) return undefined;
  const turned = name.replace("eastward", "northward").replace("east", "north");
  const names = [
    turned,
    ...Array.from(
      turned.matchAll(/[ux]/gi),
      ({ 0: letter, index }) =>
        turned.slice(0, index) + String.fromCharCode(letter.charCodeAt(0) + 1) + turned.slice(index + 1),
    ),
  ];
  return variables.find(
    (north) =>
      north !== east &&
      names.includes(north.info.name) &&
      north.cells === east.cells &&
      north.info.units === units &&
      north.info.levelCount === levelCount &&
      (NORTH.test(wordsOf(north)) || !EAST.test(wordsOf(east))),
  );
}

/** Speed and direction for each eastward and northward pair. Currents are named for where they go, and winds for where they come from. */
export function offeredDerivations(all: Variable[]): Derivation[] {
  const variables = all.filter(hasCells);
  const taken = new Set(all.map(({ info }) => info.name.toLowerCase()));
  return variables.flatMap((east) => {
    const { name } = east.info;
    const north =
      taken.has(eastwardName(name).toLowerCase()) || /stress|flux|transport/i.test(wordsOf(east))
        ? undefined
        : partnerOf(east, variables);
    if (!north) return [];
    const isWind = WIND.test(name) || /wind/i.test(wordsOf(east));
    const usual = WIND.test(name) ? "wind_" : CURRENT.test(name) && !isWind ? "" : undefined;
    const isFree = (prefix: string): boolean => !taken.has(`${prefix}speed`) && !taken.has(`${prefix}direction`);
    const prefix = [usual, `${name}_`].find((prefix) => prefix !== undefined && isFree(prefix.toLowerCase()));
    if (prefix === undefined) return [];
    taken.add(`${prefix}speed`.toLowerCase());
    const pair = [east, north]
      .map(({ info }) => (/^[a-z_]\w*$/i.test(info.name) ? info.name : JSON.stringify(info.name)))
      .join(", ");
    return [
      { name: `${prefix}speed`, expression: `hypot(${pair})`, longName: `Speed of ${pair}` },
      {
        name: `${prefix}direction`,
        expression: `${isWind ? "direction_from" : "direction"}(${pair})`,
        longName: `Where ${pair} ${isWind ? "comes from" : "goes"}, clockwise from north`,
      },
    ];
  });
}
