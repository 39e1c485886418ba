import type { Geometry } from "geojson";
import type { LngLat } from "maplibre-gl";
import { byId, h, latest, lineColour, tell, tellFailure } from "./dom.ts";
import { OfferUnionDocument, PolygonsDocument, ShapesDocument, type ShapesQuery } from "./generated/graphql.js";
import { draw, featureOf, fitTo, map } from "./map.ts";
import { api, type Chosen, change, state, watch } from "./state.ts";

type Shapes = NonNullable<ShapesQuery["regionSet"]>;

const status = byId("region-status");
const sets = new Map<string, Promise<Shapes>>();
let isFitWanted = state.camera.length === 0;

export function shapesOf(set: string): Promise<Shapes> {
  const none = { regions: [], unions: [] };
  const shapes =
    sets.get(set) ??
    (set ? api.request(ShapesDocument, { set }).then(({ regionSet }) => regionSet ?? none) : Promise.resolve(none));
  sets.set(set, shapes);
  shapes.catch(() => sets.delete(set));
  return shapes;
}

const without = (name: string): Chosen[] => state.regions.filter((region) => region.name !== name);

const add = (...added: Chosen[]): void =>
  change({ regions: [...state.regions.filter(({ name }) => !added.some((one) => one.name === name)), ...added] });

function offer({ name, members = [] }: Chosen): void {
  api.request(OfferUnionDocument, { set: state.set, name, members }).then(
    () => tell(status, `${name} is sent in. Once an admin approves it, everyone can choose it.`),
    (error: unknown) => tellFailure(status, error),
  );
}

function chipOf(region: Chosen, i: number): HTMLElement {
  const { name, members } = region;
  return h(
    "li",
    { className: "chip", title: members?.join(" + ") ?? "" },
    h("i", { style: `background:${lineColour(i)}` }),
    name,
    ...(members
      ? [h("button", { type: "button", ariaLabel: `Save ${name} for everyone`, onclick: () => offer(region) }, "save")]
      : []),
    h(
      "button",
      { type: "button", ariaLabel: `Remove ${name}`, onclick: () => change({ regions: without(name) }) },
      "✕",
    ),
  );
}

const show = latest(status, async ({ set, chosen, tab }: { set: string; chosen: Chosen[]; tab: string }, signal) => {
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
  }: Chosen): Geometry[] =>
    geometry ? [geometry] : regions.filter((region) => members.includes(region.name)).map((region) => region.geometry);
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
});

byId("set").onchange = () => {
  isFitWanted = true;
  change({ set: byId("set").value, regions: state.regions.filter(({ geometry }) => geometry) });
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
  change({ regions: [...without(name).filter(({ geometry }) => geometry), { name, members: [...new Set(members)] }] });
};

let corners: number[][] | undefined;

function sketch(next: number[][] | undefined): void {
  corners = next;
  byId("draw").textContent = next ? "Finish the polygon" : "Draw a polygon";
  tell(
    status,
    ...(next
      ? [
          "Click its corners on the map, then Finish. Or move the map with the arrow keys, and press Enter for a corner and F to finish. Escape gives up.",
        ]
      : []),
  );
  draw("sketch", next?.length ? [featureOf({ type: "LineString", coordinates: [...next, next[0]] })] : []);
}

byId("draw").onclick = () => {
  const ring = corners;
  sketch(ring ? undefined : []);
  if (!ring) map?.getCanvas().focus();
  let number = 1;
  while (state.regions.some(({ name }) => name === `Polygon ${number}`)) number++;
  if (ring && ring.length > 2)
    add({ name: `Polygon ${number}`, geometry: { type: "Polygon", coordinates: [[...ring, ring[0]]] } });
};
addEventListener("keydown", ({ key }) => key === "Escape" && corners && sketch(undefined));

/** Sets a corner there, or chooses the region there. */
function pick(lngLat: LngLat): void {
  const point = map?.project(lngLat);
  const name: string | undefined = map?.queryRenderedFeatures(point, { layers: ["regions"] })[0]?.properties.name;
  if (corners) sketch([...corners, lngLat.toArray().map((degrees) => Number(degrees.toFixed(4)))]);
  else if (state.regions.some((region) => region.name === name)) change({ regions: without(name as string) });
  else if (name !== undefined) add({ name });
}

map?.on("click", ({ lngLat }) => pick(lngLat));
map?.getCanvas().addEventListener("keydown", (event) => {
  if (map && event.key === "Enter" && state.tab === "explore") pick(map.getCenter());
  if (event.key.toLowerCase() === "f" && corners && !event.ctrlKey && !event.metaKey) byId("draw").click();
});
map?.on("mousemove", ({ point, target }) => {
  const name =
    target.getLayer("regions") && target.queryRenderedFeatures(point, { layers: ["regions"] })[0]?.properties.name;
  Object.assign(target.getCanvas(), { title: name ?? "" }).style.cursor = corners ? "crosshair" : name ? "pointer" : "";
});

export async function openPolygons(file: File): Promise<void> {
  tell(status, `Reading ${file.name}…`);
  try {
    const { regionsInFile } = await api.request(PolygonsDocument, { file });
    add(...regionsInFile);
    fitTo(regionsInFile.map(({ geometry }) => geometry));
    tell(status);
  } catch (error) {
    tellFailure(status, error);
  }
}

watch(() => show({ set: state.set, chosen: state.regions, tab: state.tab }));
