import type { Geometry } from "geojson";
import type { LngLat } from "maplibre-gl";
import { byId, h, lineColour, runOnChange, showError, showMessage } from "./dom.ts";
import { OfferUnionDocument, PolygonsDocument, ShapesDocument, type ShapesQuery } from "./generated/graphql.js";
import { draw, featureOf, fitTo, map } from "./map.ts";
import { api, type ChosenRegion, state, updateState, watch } from "./state.ts";

type Shapes = NonNullable<ShapesQuery["regionSet"]>;

const status = byId("region-status");
const shapeCache = new Map<string, Promise<Shapes>>();
let isFitWanted = state.camera.length === 0;

/** Returns a region set's polygons and saved unions. Each set is requested once, unless the request fails. */
export function shapesOf(set: string): Promise<Shapes> {
  const none = { regions: [], unions: [] };
  const shapes =
    shapeCache.get(set) ??
    (set ? api.request(ShapesDocument, { set }).then(({ regionSet }) => regionSet ?? none) : Promise.resolve(none));
  shapeCache.set(set, shapes);
  shapes.catch(() => shapeCache.delete(set));
  return shapes;
}

const chosenExcept = (name: string): ChosenRegion[] => state.regions.filter((region) => region.name !== name);

/** Adds regions to the chosen ones, replacing any that have the same names. */
const add = (...added: ChosenRegion[]): void =>
  updateState({ regions: [...state.regions.filter(({ name }) => !added.some((one) => one.name === name)), ...added] });

function submitUnion({ name, members = [] }: ChosenRegion): void {
  api.request(OfferUnionDocument, { set: state.set, name, members }).then(
    () => showMessage(status, `${name} is sent in. Once an admin approves it, everyone can choose it.`),
    (error: unknown) => showError(status, error),
  );
}

/** Returns the list item that shows a chosen region, with its line colour and its buttons. */
function chipOf(region: ChosenRegion, i: number): HTMLElement {
  const { name, members } = region;
  return h(
    "li",
    { className: "chip", title: members?.join(" + ") ?? "" },
    h("i", { style: `background:${lineColour(i)}` }),
    name,
    ...(members
      ? [
          h(
            "button",
            { type: "button", ariaLabel: `Save ${name} for everyone`, onclick: () => submitUnion(region) },
            "save",
          ),
        ]
      : []),
    h(
      "button",
      { type: "button", ariaLabel: `Remove ${name}`, onclick: () => updateState({ regions: chosenExcept(name) }) },
      "✕",
    ),
  );
}

const show = runOnChange(
  status,
  async ({ set, chosen, tab }: { set: string; chosen: ChosenRegion[]; tab: string }, signal) => {
    byId("chosen").replaceChildren(
      ...(chosen.length > 0 ? chosen.map(chipOf) : [h("li", {}, "Click regions on the map, or add them above.")]),
    );
    byId("merge").hidden = chosen.filter(({ geometry }) => !geometry).length < 2;
    const { regions, unions } = await shapesOf(set);
    signal.throwIfAborted();
    byId("add").replaceChildren(
      new Option("a region…", ""),
      ...[...regions, ...unions].map(({ name }) => new Option(name, name)),
    );
    const geometriesOf = ({
      name,
      geometry,
      members = unions.find((union) => union.name === name)?.members ?? [name],
    }: ChosenRegion): Geometry[] =>
      geometry
        ? [geometry]
        : regions.filter((region) => members.includes(region.name)).map((region) => region.geometry);
    const isShown = tab === "explore";
    draw("regions", isShown ? regions.map(({ name, geometry }) => featureOf(geometry, { name })) : []);
    draw(
      "chosen",
      isShown
        ? chosen.flatMap((region, i) =>
            geometriesOf(region).map((geometry) => featureOf(geometry, { colour: lineColour(i) })),
          )
        : [],
    );
    if (isFitWanted) fitTo([...regions.map(({ geometry }) => geometry), ...chosen.flatMap(geometriesOf)]);
    isFitWanted = false;
  },
);

byId("set").onchange = () => {
  isFitWanted = true;
  updateState({ set: byId("set").value, regions: state.regions.filter(({ geometry }) => geometry) });
};
byId("add").onchange = () => byId("add").value && add({ name: byId("add").value });

byId("merge").onsubmit = async (event) => {
  event.preventDefault();
  const { unions } = await shapesOf(state.set);
  const members = state.regions.flatMap(({ name, members, geometry }) =>
    geometry ? [] : (members ?? unions.find((union) => union.name === name)?.members ?? [name]),
  );
  const name = byId("union-name").value.trim();
  byId("union-name").value = "";
  updateState({
    regions: [...chosenExcept(name).filter(({ geometry }) => geometry), { name, members: [...new Set(members)] }],
  });
};

/** These are the corners of the polygon that is being drawn. The list is undefined when nothing is being drawn. */
let corners: number[][] | undefined;

function setSketch(next: number[][] | undefined): void {
  corners = next;
  byId("draw").textContent = next ? "Finish the polygon" : "Draw a polygon";
  if (next)
    showMessage(
      status,
      "Click the polygon's corners on the map, then Finish. Or move the map with the arrow keys, and press Enter for a corner and F to finish. Escape cancels.",
    );
  else showMessage(status);
  draw("sketch", next?.length ? [featureOf({ type: "LineString", coordinates: [...next, next[0]] })] : []);
}

byId("draw").onclick = () => {
  const ring = corners;
  setSketch(ring ? undefined : []);
  if (!ring) map?.getCanvas().focus();
  let number = 1;
  while (state.regions.some(({ name }) => name === `Polygon ${number}`)) number++;
  if (ring && ring.length > 2)
    add({ name: `Polygon ${number}`, geometry: { type: "Polygon", coordinates: [[...ring, ring[0]]] } });
};
addEventListener("keydown", ({ key }) => key === "Escape" && corners && setSketch(undefined));

/** Handles a click on the map: adds a corner while a polygon is being drawn, and otherwise toggles the region there. */
function pickAt(lngLat: LngLat): void {
  const point = map?.project(lngLat);
  const name: string | undefined = map?.queryRenderedFeatures(point, { layers: ["regions"] })[0]?.properties.name;
  if (corners) setSketch([...corners, lngLat.toArray().map((degrees) => Number(degrees.toFixed(4)))]);
  else if (state.regions.some((region) => region.name === name)) updateState({ regions: chosenExcept(name as string) });
  else if (name !== undefined) add({ name });
}

map?.on("click", ({ lngLat }) => pickAt(lngLat));
map?.getCanvas().addEventListener("keydown", (event) => {
  if (map && event.key === "Enter" && state.tab === "explore") pickAt(map.getCenter());
  if (event.key.toLowerCase() === "f" && corners && !event.ctrlKey && !event.metaKey) byId("draw").click();
});
map?.on("mousemove", ({ point, target }) => {
  const name =
    target.getLayer("regions") && target.queryRenderedFeatures(point, { layers: ["regions"] })[0]?.properties.name;
  const canvas = target.getCanvas();
  canvas.title = name ?? "";
  if (corners) canvas.style.cursor = "crosshair";
  else canvas.style.cursor = name ? "pointer" : "";
});

/** Reads the regions in a file of polygons, and adds them to the chosen regions. */
export async function openPolygons(file: File): Promise<void> {
  showMessage(status, `Reading ${file.name}…`);
  try {
    const { regionsInFile } = await api.request(PolygonsDocument, { file });
    add(...regionsInFile);
    fitTo(regionsInFile.map(({ geometry }) => geometry));
    showMessage(status);
  } catch (error) {
    showError(status, error);
  }
}

watch(() => show({ set: state.set, chosen: state.regions, tab: state.tab }));
