import { isTimeUnits } from "../../units/time-units.ts";
import { type Slice, textOf, whole } from "../array-source.ts";
import type { DapVariable } from "./header.ts";

export interface Asked {
  variable: DapVariable;
  slices: Slice[];
}

// A time axis up to this long is cheap enough to ask for whole.
const SHORT_AXIS = 1000;
const MOST_AXES = 12;

const endsOf = (variable: DapVariable): Asked => {
  const [length] = variable.shape;
  return { variable, slices: [{ start: 0, count: Math.min(2, length), stride: Math.max(1, length - 1) }] };
};

/**
 * The coordinates that tell one version of a dataset from the next. An axis that rolls keeps its length, and an
 * aggregation its date, so time is always among them. Where the server gives no date, so are the ends of the other axes.
 */
export function fingerprintOf(variables: DapVariable[], isDated: boolean): { times: Asked[]; all: Asked[] } {
  const lines = variables.filter(({ type, shape }) => type !== "text" && shape.length === 1 && shape[0] > 0);
  const isTime = ({ attributes }: DapVariable): boolean => isTimeUnits(textOf(attributes, "units") ?? "");
  const times = lines
    .filter(isTime)
    .sort((a, b) => b.shape[0] - a.shape[0])
    .slice(0, MOST_AXES);
  if (isDated) return { times: times.map(endsOf), all: times.map(endsOf) };
  const others = lines
    .filter((variable) => !isTime(variable) && variable.name === variable.dimensions[0])
    .slice(0, MOST_AXES);
  const inFull = times.map((variable) =>
    variable.shape[0] <= SHORT_AXIS ? { variable, slices: variable.shape.map(whole) } : endsOf(variable),
  );
  return { times: times.map(endsOf), all: [...inFull, ...others.map(endsOf)] };
}
