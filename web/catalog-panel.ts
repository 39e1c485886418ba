import { byId, h, latest, tell } from "./dom.ts";
import { AboutDocument, type AboutQuery, SearchDocument } from "./generated/graphql.js";
import { api, change, state, watch } from "./state.ts";

export type About = NonNullable<AboutQuery["variable"]>;

const known = new Map<string, Promise<About>>();

export function aboutVariable(id: string): Promise<About> {
  const about =
    known.get(id) ??
    api
      .request(AboutDocument, { id })
      .then(
        ({ variable }) =>
          variable ?? Promise.reject(new Error(`There is no variable ${id}. Choose one from the list.`)),
      );
  known.set(id, about);
  about.catch(() => known.delete(id));
  return about;
}

export const captionOf = ({ name, longName, units }: About): string =>
  (longName ?? name) + (units ? ` (${units})` : "");

const found = byId("found");

function markChosen(): void {
  for (const button of found.querySelectorAll("button")) button.ariaPressed = String(button.value === state.variable);
}

const search = latest(found, async (words: string, signal) => {
  const { nodes, totalCount } = (await api.request(SearchDocument, { words }, signal)).datasets;
  const entries = nodes.flatMap(({ title, variables }) => [
    h("h3", {}, title),
    ...variables
      .filter(({ problem }) => !problem)
      .map(({ id, name, longName }) =>
        h(
          "button",
          { type: "button", value: id, onclick: () => change({ variable: id, depth: "", period: 0 }) },
          name,
          h("small", {}, longName ?? ""),
        ),
      ),
  ]);
  const advice = words
    ? "Nothing matches. Try fewer words, or ask for the dataset under Contribute."
    : "The catalog is empty. Add a dataset with: tidegate add ID FILE";
  tell(
    found,
    ...entries,
    ...(totalCount > nodes.length
      ? [h("p", {}, `${totalCount - nodes.length} more datasets. Search to find them.`)]
      : totalCount === 0
        ? [h("p", {}, advice)]
        : []),
  );
  markChosen();
  const chosen = found.querySelector<HTMLElement>('[aria-pressed="true"]');
  found.scrollTop = chosen ? chosen.offsetTop - found.offsetTop - 60 : 0;
});

const describe = latest(byId("about"), async (id: string, signal) => {
  byId("depth-field").hidden = true;
  if (!id) return tell(byId("about"));
  const { units, levelCount, isClimatology, expression, dataset } = await aboutVariable(id);
  signal.throwIfAborted();
  const { start, end, bbox, author, title, citation, licence } = dataset ?? {};
  const lastDay = end && (Number.isNaN(Date.parse(end)) ? end : new Date(Date.parse(end) - 1).toISOString());
  const facts = {
    Units: units,
    Formula: expression,
    Time: isClimatology
      ? "a climatology, alike in every year"
      : start
        ? `${start.slice(0, 10)} to ${lastDay?.slice(0, 10)}`
        : "fixed",
    Area: bbox
      ? `${bbox[0].toFixed(1)} to ${bbox[2].toFixed(1)}° E, ${bbox[1].toFixed(1)} to ${bbox[3].toFixed(1)}° N`
      : "everywhere",
    Source: [title, author].filter(Boolean).join(", "),
    Cite: citation,
    Licence: licence,
  };
  tell(
    byId("about"),
    h(
      "dl",
      {},
      ...Object.entries(facts).flatMap(([name, text]) => (text ? [h("dt", {}, name), h("dd", {}, text)] : [])),
    ),
  );
  byId("depth-field").hidden = !levelCount;
});

let typing: number | undefined;
byId("search").oninput = () => {
  clearTimeout(typing);
  typing = setTimeout(() => change({ search: byId("search").value }), 200);
};

watch(() => {
  if (document.activeElement !== byId("search")) byId("search").value = state.search;
  search(state.search);
  describe(state.variable);
  markChosen();
});
