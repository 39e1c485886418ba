import type { Feature, Geometry } from "geojson";
import maplibre, { type GeoJSONSource, type LayerSpecification, type StyleSpecification } from "maplibre-gl";
import { longitudeNear } from "../src/geometry/longitude.ts";
import { byId, DARK_MODE, formatNumber, h, showMessage, themeColour } from "./dom.ts";
import { state, updateState } from "./state.ts";

const SOURCES = ["values", "regions", "chosen", "arrows", "sketch", "points"] as const;
// These colours sample the viridis colour scale.
const COLOUR_RAMP = ["#440154", "#46327e", "#365c8d", "#277f8e", "#1fa187", "#4ac16d", "#a0da39", "#fde725"];

const featuresBySource = new Map<string, Feature[]>();
const collection = (name: string) => ({
  type: "FeatureCollection" as const,
  features: featuresBySource.get(name) ?? [],
});

function currentStyle(): StyleSpecification {
  const ink = themeColour("ink");
  const faint = themeColour("faint");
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
  const dataSources = Object.fromEntries(
    SOURCES.map((name) => [name, { type: "geojson" as const, data: collection(name), tolerance: 0.1 }]),
  );
  return {
    version: 8,
    layers,
    sources: {
      ...dataSources,
      land: { type: "geojson", data: new URL("land.json", location.origin + location.pathname).href },
    },
  };
}

/** Creates the map. Returns undefined for an embedded chart, or if the browser cannot draw maps. */
function createMap(): maplibre.Map | undefined {
  if (state.embed) return undefined;
  const [lon = 0, lat = 20, zoom = 0.5] = state.camera;
  try {
    const newMap = new maplibre.Map({
      container: "map",
      style: currentStyle(),
      center: [lon, Math.max(-85, Math.min(85, lat))],
      zoom,
      attributionControl: false,
      dragRotate: false,
      touchPitch: false,
    });
    newMap.addControl(new maplibre.NavigationControl({ showCompass: false }));
    newMap.on("load", () => {
      for (const name of SOURCES) draw(name, featuresBySource.get(name) ?? []);
    });
    newMap.on("moveend", () =>
      updateState({
        camera: [...newMap.getCenter().wrap().toArray(), newMap.getZoom()].map((part) => Number(part.toFixed(4))),
      }),
    );
    DARK_MODE.addEventListener("change", () => newMap.setStyle(currentStyle()));
    return newMap;
  } catch {
    showMessage(
      byId("map"),
      h(
        "p",
        { className: "status", style: "padding:3rem 1rem" },
        "This browser cannot draw the map, which needs WebGL. The rest of the page still works.",
      ),
    );
    return undefined;
  }
}

export const map = createMap();

/** Replaces the features of one of the map's sources. They are remembered, so that they survive a change of theme. */
export function draw(source: (typeof SOURCES)[number], features: Feature[]): void {
  featuresBySource.set(source, features);
  (map?.getSource(source) as GeoJSONSource | undefined)?.setData(collection(source));
}

export const featureOf = (geometry: Geometry, properties: Feature["properties"] = {}): Feature => ({
  type: "Feature",
  geometry,
  properties,
});

/** Moves and zooms the map so that all the geometries are in view. */
export function fitTo(geometries: Geometry[]): void {
  const bounds = new maplibre.LngLatBounds();
  const numbers = geometries.flatMap((geometry) =>
    "coordinates" in geometry ? (geometry.coordinates as number[][][][]).flat(3) : [],
  );
  for (let i = 0; i < numbers.length; i += 2) bounds.extend([numbers[i], Math.max(-85, Math.min(85, numbers[i + 1]))]);
  map?.resize();
  if (numbers.length > 0) map?.fitBounds(bounds, { padding: 36, maxZoom: 10, animate: false });
}

/** Returns the box that the map shows, as west, south, east and north. */
export function boxInView(): number[] {
  const [[west, south], [east, north]] = map?.getBounds().toArray() ?? [
    [-180, -85],
    [180, 85],
  ];
  return east - west >= 360 ? [-180, south, 180, north] : [longitudeNear(west), south, longitudeNear(east), north];
}

/** Returns the colour at `fraction` of the way along the colour ramp, from 0 to 1. */
function rampColour(fraction: number): string {
  const position = fraction * (COLOUR_RAMP.length - 1);
  const index = Math.min(COLOUR_RAMP.length - 2, Math.floor(position));
  const channelsOf = (hex: string): number[] => [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16));
  const lower = channelsOf(COLOUR_RAMP[index]);
  const upper = channelsOf(COLOUR_RAMP[index + 1]);
  return `rgb(${lower.map((channel, i) => Math.round(channel + (upper[i] - channel) * (position - index)))})`;
}

/** Shows a legend that spans these values, and returns the function that colours a value. A missing value is grey. */
export function showLegend(values: (number | null)[], caption: string): (value: number | null) => string {
  const numbers = values.filter((value) => value !== null);
  const min = numbers.reduce((a, b) => Math.min(a, b), Infinity);
  const max = numbers.reduce((a, b) => Math.max(a, b), -Infinity);
  byId("legend").hidden = numbers.length === 0;
  const ends = h("div", { className: "row" }, h("span", {}, formatNumber(min)), h("span", {}, formatNumber(max)));
  byId("legend").replaceChildren(caption, h("i", { style: `background:linear-gradient(90deg,${COLOUR_RAMP})` }), ends);
  return (value) => (value === null ? "rgba(128,128,128,0.35)" : rampColour((value - min) / (max - min) || 0));
}
