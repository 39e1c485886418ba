import type { Geometry } from "geojson";
import { createClient } from "../src/client/client.ts";
import type { DepthSelector, RegionSelector, TimeSelector, TimeStep } from "./generated/graphql.js";

export const api = createClient(new URL("graphql", location.origin + location.pathname));

/** A region of the set, a union of its `members`, or a polygon of one's own. */
export interface Chosen {
  name: string;
  members?: string[];
  geometry?: Geometry;
}

const BLANK = {
  tab: "explore",
  search: "",
  variable: "",
  depth: "",
  set: "",
  regions: [] as Chosen[],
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

export type State = typeof BLANK;

const isChosen = (item: Partial<Chosen> | null): boolean =>
  typeof item?.name === "string" && (!item.members || Array.isArray(item.members));

/** What an address holds that is not of the right kind is passed over. */
function stateIn(hash: string): State {
  const parameters = new URLSearchParams(hash.slice(1));
  const entries = Object.entries(BLANK).map(([name, blank]) => {
    const text = parameters.get(name);
    try {
      const value = text === null ? blank : typeof blank === "string" ? text : JSON.parse(text);
      if (Array.isArray(blank)) return [name, value.filter(name === "regions" ? isChosen : Number.isFinite)];
      return [name, typeof value === typeof blank ? value : blank];
    } catch {
      return [name, blank];
    }
  });
  return Object.fromEntries(entries);
}

export function addressOf(own: State): string {
  const entries = Object.entries(own).filter(
    ([name, value]) => JSON.stringify(value) !== JSON.stringify(BLANK[name as keyof State]),
  );
  const parameters = new URLSearchParams(
    entries.map(([name, value]) => [name, typeof value === "string" ? value : JSON.stringify(value)]),
  );
  return `${location.origin}${location.pathname}#${parameters}`;
}

export const state = stateIn(location.hash);

const watchers: (() => void)[] = [];

export const watch = (watcher: () => void): void => void watchers.push(watcher);

export function change(changes: Partial<State>): void {
  Object.assign(state, changes);
  history.replaceState(null, "", addressOf(state));
  for (const watcher of watchers) watcher();
}

addEventListener("hashchange", () => change(stateIn(location.hash)));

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

export type Asked = Pick<State, "variable" | "depth" | "set" | "regions" | "from" | "to" | "step" | "months" | "fill">;

export const askedNow = ({ variable, depth, set, regions, from, to, step, months, fill }: State = state): Asked => ({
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

export function questionOf({ variable, depth, set, regions, from, to, step, months }: Asked): Question {
  return {
    variables: [variable],
    regions: regions.map(({ name, members, geometry }) =>
      geometry
        ? { geometry, label: name }
        : members
          ? { set, names: members, union: true, label: name }
          : { set, names: [name] },
    ),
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
