import { isTimeUnits } from "../../units/time-units.ts";
import { fullSlice, type Slice, textOf } from "../array-source.ts";
import type { DapVariable } from "./header.ts";

export interface SlabRequest {
  variable: DapVariable;
  slices: Slice[];
}

// A time axis up to this length is cheap enough to download whole.
const MAX_WHOLE_AXIS_LENGTH = 1000;
const MAX_AXES = 12;

const firstAndLast = (variable: DapVariable): SlabRequest => {
  const [length] = variable.shape;
  return { variable, slices: [{ start: 0, count: Math.min(2, length), stride: Math.max(1, length - 1) }] };
};

/**
 * Chooses the coordinate values that tell one version of a dataset from the next. Time is always among them, because a
 * rolling time axis keeps its length and an aggregation keeps its modification date. If the server gives no date, the
 * ends of the other axes are added. `all` begins with the axes of `times`, in the same order.
 */
export function chooseFingerprint(
  variables: DapVariable[],
  hasModifiedDate: boolean,
): { times: SlabRequest[]; all: SlabRequest[] } {
  const axes = variables.filter(({ type, shape }) => type !== "text" && shape.length === 1 && shape[0] > 0);
  const isTime = ({ attributes }: DapVariable): boolean => isTimeUnits(textOf(attributes, "units") ?? "");
  const times = axes
    .filter(isTime)
    .sort((a, b) => b.shape[0] - a.shape[0])
    .slice(0, MAX_AXES);
  if (hasModifiedDate) return { times: times.map(firstAndLast), all: times.map(firstAndLast) };
  const otherAxes = axes
    .filter((variable) => !isTime(variable) && variable.name === variable.dimensions[0])
    .slice(0, MAX_AXES);
  const timeRequests = times.map((variable) =>
    variable.shape[0] <= MAX_WHOLE_AXIS_LENGTH
      ? { variable, slices: variable.shape.map(fullSlice) }
      : firstAndLast(variable),
  );
  return { times: times.map(firstAndLast), all: [...timeRequests, ...otherAxes.map(firstAndLast)] };
}
