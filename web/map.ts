import type { Feature, Geometry } from "geojson";
import maplibre, { type GeoJSONSource, type LayerSpecification, type StyleSpecification } from "maplibre-gl";
import { longitudeNear } from "../src/geometry/longitude.ts";
import { byId, DARK, h, shown, tell, themeColour } from "./dom.ts";
import { change, state } from "./state.ts";

const SOURCES = ["values", "regions", "chosen", "arrows", "sketch", "points"] as const;
// Viridis.
const RAMP = ["#440154", "#46327e", "#365c8d", "#277f8e", "#1fa187", "#4ac16d", "#a0da39", "#fde725"];

const drawn = new Map<string, Feature[]>();
const collection = (name: string) => ({ type: "FeatureCollection" as const, features: drawn.get(name) ?? [] });

function styleNow(): StyleSpecification {
  const [ink, faint] = [themeColour("ink"), themeColour("faint")];
  const layers: LayerSpecification[] = [
    { id: "sea", type: "background", paint: { "background-color": themeColour("sea") } },
    { id: "land", type: "fill", source: "land", paint: { "fill-color": themeColour("land") } },
    {
      id: "values",
      type: "fill",
      source: "values",
      paint: { "fill-color": ["get", "colour"], "fill-opacity": 0.85, "fill-antialias": false },
    },
    {
      id: "coast",
      type: "line",
      source: "land",
      paint: { "line-color": faint, "line-width": 0.6, "line-opacity": 0.7 },
    },
    { id: "regions", type: "fill", source: "regions", paint: { "fill-opacity": 0 } },
    { id: "borders", type: "line", source: "regions", paint: { "line-color": faint, "line-width": 0.8 } },
    { id: "halo", type: "line", source: "chosen", paint: { "line-color": themeColour("page"), "line-width": 3.5 } },
    { id: "chosen", type: "line", source: "chosen", paint: { "line-color": ["get", "colour"], "line-width": 2 } },
    {
      id: "arrow-halo",
      type: "line",
      source: "arrows",
      paint: { "line-color": "#000", "line-width": 2.6, "line-opacity": 0.45 },
    },
    { id: "arrows", type: "line", source: "arrows", paint: { "line-color": "#fff", "line-width": 1.2 } },
    {
      id: "sketch",
      type: "line",
      source: "sketch",
      paint: { "line-color": ink, "line-width": 2, "line-dasharray": [2, 1] },
    },
    { id: "corners", type: "circle", source: "sketch", paint: { "circle-color": ink, "circle-radius": 3.5 } },
    {
      id: "points",
      type: "circle",
      source: "points",
      paint: {
        "circle-color": ["get", "colour"],
        "circle-radius": 5.5,
        "circle-stroke-color": ink,
        "circle-stroke-width": 1,
      },
    },
  ];
  const own = Object.fromEntries(
    SOURCES.map((name) => [name, { type: "geojson" as const, data: collection(name), tolerance: 0.1 }]),
  );
  return {
    version: 8,
    layers,
    sources: {
      ...own,
      land: { type: "geojson", data: new URL("land.json", location.origin + location.pathname).href },
    },
  };
}

function createMap(): maplibre.Map | undefined {
  if (state.embed) return undefined;
  const [lon = 0, lat = 20, zoom = 0.5] = state.camera;
  try {
    const made = new maplibre.Map({
      container: "map",
      style: styleNow(),
      center: [lon, Math.max(-85, Math.min(85, lat))],
      zoom,
      attributionControl: false,
      dragRotate: false,
      touchPitch: false,
    });
    made.addControl(new maplibre.NavigationControl({ showCompass: false }));
    made.on("load", () => {
      for (const name of SOURCES) draw(name, drawn.get(name) ?? []);
    });
    made.on("moveend", () =>
      change({ camera: [...made.getCenter().wrap().toArray(), made.getZoom()].map((part) => Number(part.toFixed(4))) }),
    );
    DARK.addEventListener("change", () => made.setStyle(styleNow()));
    return made;
  } catch {
    tell(
      byId("map"),
      h(
        "p",
        { className: "status", style: "padding:3rem 1rem" },
        "This browser cannot draw the map, which needs WebGL. All else works.",
      ),
    );
    return undefined;
  }
}

export const map = createMap();

export function draw(source: (typeof SOURCES)[number], features: Feature[]): void {
  drawn.set(source, features);
  (map?.getSource(source) as GeoJSONSource | undefined)?.setData(collection(source));
}

export const featureOf = (geometry: Geometry, properties: Feature["properties"] = {}): Feature => ({
  type: "Feature",
  geometry,
  properties,
});

export function fitTo(geometries: Geometry[]): void {
  const bounds = new maplibre.LngLatBounds();
  const numbers = geometries.flatMap((geometry) =>
    "coordinates" in geometry ? (geometry.coordinates as number[][][][]).flat(3) : [],
  );
  for (let i = 0; i < numbers.length; i += 2) bounds.extend([numbers[i], Math.max(-85, Math.min(85, numbers[i + 1]))]);
  map?.resize();
  if (numbers.length > 0) map?.fitBounds(bounds, { padding: 36, maxZoom: 10, animate: false });
}

/** West, south, east and north of what is in view. */
export function boxInView(): number[] {
  const [[west, south], [east, north]] = map?.getBounds().toArray() ?? [
    [-180, -85],
    [180, 85],
  ];
  return east - west >= 360 ? [-180, south, 180, north] : [longitudeNear(west), south, longitudeNear(east), north];
}

function blend(share: number): string {
  const place = Math.min(RAMP.length - 2, Math.floor(share * (RAMP.length - 1)));
  const [from, to] = [RAMP[place], RAMP[place + 1]].map((hex) =>
    [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16)),
  );
  return `rgb(${from.map((part, i) => Math.round(part + (to[i] - part) * (share * (RAMP.length - 1) - place)))})`;
}

/** Shows the legend for these values, and gives each one's colour. None is grey. */
export function legendFor(values: (number | null)[], caption: string): (value: number | null) => string {
  const known = values.filter((value) => value !== null);
  const [least, greatest] = [
    known.reduce((a, b) => Math.min(a, b), Infinity),
    known.reduce((a, b) => Math.max(a, b), -Infinity),
  ];
  byId("legend").hidden = known.length === 0;
  const ends = h("div", { className: "row" }, h("span", {}, shown(least)), h("span", {}, shown(greatest)));
  byId("legend").replaceChildren(caption, h("i", { style: `background:linear-gradient(90deg,${RAMP})` }), ends);
  return (value) => (value === null ? "rgba(128,128,128,0.35)" : blend((value - least) / (greatest - least) || 0));
}
