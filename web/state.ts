import type { Geometry } from "geojson";
import { createClient } from "../src/client/client.ts";
import type { DepthSelector, RegionSelector, TimeSelector, TimeStep } from "./generated/graphql.js";

export const api = createClient(new URL("graphql", location.origin + location.pathname));

/** A chosen region is a region of the set, a union of the regions in `members`, or the user's own polygon. */
export interface ChosenRegion {
  name: string;
  members?: string[];
  geometry?: Geometry;
}

const DEFAULT_STATE = {
  tab: "explore",
  search: "",
  variable: "",
  depth: "",
  set: "",
  regions: [] as ChosenRegion[],
  from: "",
  to: "",
  step: "",
  months: [] as number[],
  fill: false,
  view: "",
  period: 0,
  camera: [] as number[],
  embed: false,
};

export type State = typeof DEFAULT_STATE;

const isChosenRegion = (item: Partial<ChosenRegion> | null): boolean =>
  typeof item?.name === "string" && (!item.members || Array.isArray(item.members));

/** Parses one field of the state from the page's address. A missing or invalid field takes its default. */
function parseField(name: string, text: string | null, fallback: unknown): unknown {
  if (text === null) return fallback;
  if (typeof fallback === "string") return text;
  try {
    const value = JSON.parse(text);
    if (Array.isArray(fallback)) return value.filter(name === "regions" ? isChosenRegion : Number.isFinite);
    return typeof value === typeof fallback ? value : fallback;
  } catch {
    return fallback;
  }
}

function parseState(hash: string): State {
  const parameters = new URLSearchParams(hash.slice(1));
  const entries = Object.entries(structuredClone(DEFAULT_STATE)).map(([name, fallback]) => [
    name,
    parseField(name, parameters.get(name), fallback),
  ]);
  return Object.fromEntries(entries);
}

/** Returns the address that opens the page in this state. Fields that have their defaults are omitted. */
export function addressOf(pageState: State): string {
  const entries = Object.entries(pageState).filter(
    ([name, value]) => JSON.stringify(value) !== JSON.stringify(DEFAULT_STATE[name as keyof State]),
  );
  const parameters = new URLSearchParams(
    entries.map(([name, value]) => [name, typeof value === "string" ? value : JSON.stringify(value)]),
  );
  return `${location.origin}${location.pathname}#${parameters}`;
}

export const state = parseState(location.hash);

const watchers: (() => void)[] = [];

/** Registers a function that is called after every change of the state. */
export const watch = (watcher: () => void): void => void watchers.push(watcher);

/** Changes the state, records it in the page's address, and calls the watchers. */
export function updateState(changes: Partial<State>): void {
  Object.assign(state, changes);
  history.replaceState(null, "", addressOf(state));
  for (const watcher of watchers) watcher();
}

addEventListener("hashchange", () => updateState(parseState(location.hash)));

/** Parses the text of the depth field. Returns undefined for the surface, and throws if the text is not a depth. */
export function depthOf(text: string): DepthSelector | undefined {
  const [from, to] = text.trim().toLowerCase().split(":");
  if (from === "" || from === "surface") return undefined;
  if (from === "bottom") return { bottom: true };
  if (Number.isNaN(Number(from) + Number(to ?? 0)))
    throw new Error("Write the depth as surface, bottom, metres such as 10, or a range such as 0:50.");
  return to === undefined ? { at: Number(from) } : { range: { from: Number(from), to: Number(to) } };
}

export interface Question {
  variables: string[];
  regions: RegionSelector[];
  time: TimeSelector;
  depth?: DepthSelector;
}

/** The choices are the fields of the state that determine the answer. */
export type Choices = Pick<
  State,
  "variable" | "depth" | "set" | "regions" | "from" | "to" | "step" | "months" | "fill"
>;

export const currentChoices = ({
  variable,
  depth,
  set,
  regions,
  from,
  to,
  step,
  months,
  fill,
}: State = state): Choices => ({
  variable,
  depth,
  set,
  regions,
  from,
  to,
  step,
  months,
  fill,
});

function regionSelectorOf({ name, members, geometry }: ChosenRegion, set: string): RegionSelector {
  if (geometry) return { geometry, label: name };
  if (members) return { set, names: members, union: true, label: name };
  return { set, names: [name] };
}

/** Converts the user's choices to the arguments of the query fetch. */
export function questionOf({ variable, depth, set, regions, from, to, step, months }: Choices): Question {
  return {
    variables: [variable],
    regions: regions.map((region) => regionSelectorOf(region, set)),
    time: {
      from: from || undefined,
      to: to || undefined,
      step: (step as TimeStep) || undefined,
      months: months.length > 0 ? months : undefined,
    },
    depth: depthOf(depth),
  };
}

export const statisticsOf = (fill: boolean) =>
  fill
    ? (["MEAN", "MISSING_FRACTION", "FILLED", "FILLED_STD_ERROR", "WAS_FILLED"] as const)
    : (["MEAN", "MISSING_FRACTION"] as const);
