import { nearestTurn } from "../src/geometry/longitude.ts";
import { aboutVariable, captionOf } from "./catalog-panel.ts";
import { byId, h, latest, save, shown, tell, warningItems } from "./dom.ts";
import { CompareDocument, MatchDocument } from "./generated/graphql.js";
import { draw, featureOf, fitTo, legendFor } from "./map.ts";
import { api, change, depthOf, state, watch } from "./state.ts";

const place = byId("matched");
let [file, turn, column]: [File | undefined, number, string | undefined] = [undefined, 0, undefined];

const words = (status: string): string => status.toLowerCase().replaceAll("_", " ").replace(/^ok$/, "matched");

function plot(points: { lon: number | null; lat: number | null; value: number | null }[], caption: string): void {
  const colourOf = legendFor(
    points.map(({ value }) => value),
    caption,
  );
  const features = points.flatMap(({ lon, lat, value }) =>
    lon === null || lat === null
      ? []
      : [featureOf({ type: "Point", coordinates: [nearestTurn(lon), lat] }, { colour: colourOf(value) })],
  );
  draw("points", features);
  fitTo(features.map(({ geometry }) => geometry));
}

const tableOf = (titles: string[], rows: string[][]): HTMLElement =>
  h(
    "table",
    {},
    h("tr", {}, ...titles.map((title) => h("th", {}, title))),
    ...rows.map((row) => h("tr", {}, ...row.map((cell) => h("td", {}, cell)))),
  );

const run = latest(
  place,
  async ({ variable, depth, tab }: { variable: string; depth: string; tab: string; turn: number }, signal) => {
    draw("points", []);
    if (tab !== "observations") return;
    byId("legend").hidden = true;
    if (!file || !variable)
      return tell(
        place,
        h(
          "p",
          { className: "status" },
          "Choose a variable, and drop a CSV or Excel table. Its rows come back with that variable added.",
        ),
      );
    const [own, asked] = [file, { file, variable, depth: depthOf(depth) }];
    tell(place, h("p", { className: "status" }, `Reading ${own.name}…`));
    const caption = captionOf(await aboutVariable(variable));
    const saving = (label: string, ending: string, csv: string): HTMLElement =>
      h(
        "button",
        {
          type: "button",
          className: "primary",
          onclick: () => save(`${own.name.replace(/\.[^.]*$/, "")}-${ending}.csv`, csv),
        },
        label,
      );
    if (column === undefined) {
      const { lons, lats, values, table, summary, warnings } = (await api.request(MatchDocument, asked, signal)).match;
      plot(
        lons.map((lon, i) => ({ lon, lat: lats[i], value: values[0][i] })),
        caption,
      );
      const counts = tableOf(
        ["Status", "Rows"],
        summary.map(({ status, count }) => [words(status), String(count)]),
      );
      return tell(
        place,
        h("h2", {}, `${own.name} with ${caption}`),
        counts,
        h("ul", { className: "warnings" }, ...warningItems(warnings)),
        saving("Download the table", "matched", table.csv),
      );
    }
    const { stations, pairs, warnings, ...all } = (
      await api.request(CompareDocument, { ...asked, column: column || undefined }, signal)
    ).compareFile;
    plot(
      stations.map(({ lon, lat, bias }) => ({ lon, lat, value: bias })),
      "Bias: model minus observed",
    );
    const rows = [{ ...all, name: "All", status: "OK" }, ...stations.slice(0, 200)].map(
      ({ name, status, count, bias, rmse, correlation }) => [
        status === "OK" ? name : `${name} (${words(status)})`,
        String(count),
        ...[bias, rmse, correlation].map(shown),
      ],
    );
    const scores = tableOf(["Station", "Pairs", "Bias", "RMSE", "Correlation"], rows);
    tell(
      place,
      h("h2", {}, `${caption} against ${own.name}`),
      scores,
      h("ul", { className: "warnings" }, ...warningItems(warnings)),
      saving("Download the pairs", "pairs", pairs.csv),
    );
  },
);

export function openObservations(dropped: File): void {
  [file, turn, column] = [dropped, turn + 1, undefined];
  change({});
}

byId("compare").onsubmit = (event) => {
  event.preventDefault();
  [turn, column] = [turn + 1, byId("column").value.trim()];
  change({});
};

watch(() => run({ variable: state.variable, depth: state.depth, tab: state.tab, turn }));
