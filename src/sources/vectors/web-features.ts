// This file reads regions from a Web Feature Service (WFS), such as a GeoServer or MapServer.

import { badInput } from "../../errors.ts";
import { enforceLimit, LIMITS } from "../../limits.ts";
import type { SourceAccess } from "../access.ts";
import { ServerFault, serverMessage } from "../http/faults.ts";
import { get } from "../http/get.ts";
import { decodeText } from "../text.ts";
import { chooseLayer, type VectorLayer } from "./features.ts";
import { readGeojson } from "./geojson.ts";

// Servers have different names for the GeoJSON format. ArcGIS uses the name that MapServer does.
const GEOSERVER_FORMAT = "application/json";
const MAPSERVER_FORMAT = "geojson";

interface Page extends VectorLayer {
  /** The number of features in the whole layer, or 0 if the server does not say. */
  total: number;
}

/** Returns a copy of an address with these parameters set. WFS ignores the case of their names, and so does this. */
function withParameters(url: URL, parameters: Record<string, string>): URL {
  const names = Object.keys(parameters).map((name) => name.toLowerCase());
  const others = [...url.searchParams].filter(([name]) => !names.includes(name.toLowerCase()));
  const changed = new URL(url);
  changed.search = String(new URLSearchParams([...others, ...Object.entries(parameters)]));
  return changed;
}

const findParameter = (url: URL, namePattern: RegExp): string | undefined =>
  [...url.searchParams].find(([name]) => namePattern.test(name))?.[1];

const isBadRequest = (error: unknown): boolean => error instanceof ServerFault && error.status === 400;

async function fetchLayerNames(url: URL, access: SourceAccess): Promise<string[]> {
  const address = withParameters(url, { service: "WFS", request: "GetCapabilities" });
  const xml = await get(address, access, ({ body }) => body.toString());
  return Array.from(xml.matchAll(/<(?:\w+:)?FeatureType\b[^>]*>\s*<(?:\w+:)?Name\b[^>]*>([^<]+)/g), ([, name]) =>
    name.trim(),
  );
}

/** Asks how many features a GetFeature request matches. Returns 0 if the server cannot say. */
async function fetchFeatureCount(request: URL, access: SourceAccess): Promise<number> {
  try {
    return await get(withParameters(request, { resultType: "hits" }), access, ({ body }) =>
      Number(/(?:numberMatched|numberOfFeatures)="(\d+)"/.exec(body.toString())?.[1] ?? 0),
    );
  } catch (error) {
    if (isBadRequest(error)) return 0;
    throw error;
  }
}

function parsePage(body: Buffer): Page {
  const { text } = decodeText(body);
  // Some servers report an error as XML with the status 200. That is treated as the bad request that it is.
  if (!text.trimStart().startsWith("{"))
    throw new ServerFault(`the server gave no GeoJSON: "${serverMessage(body)}".`, { status: 400 });
  // The total comes before or after the list of features, so only the two ends of the text are searched.
  const total = /"(?:numberMatched|totalFeatures)"\s*:\s*(\d+)/.exec(text.slice(0, 500) + text.slice(-1000))?.[1];
  return { ...readGeojson(text), total: Number(total ?? 0) };
}

/** Fetches as many features as the server will send at once, starting at `startIndex`. */
function fetchPage(request: URL, outputFormat: string, startIndex: number, access: SourceAccess): Promise<Page> {
  const address = withParameters(request, { outputFormat, ...(startIndex > 0 && { startIndex: String(startIndex) }) });
  return get(address, access, ({ body }) => parsePage(body), { maxBytes: LIMITS.textFileBytes });
}

/**
 * Fetches a whole WFS layer, in several pages if need be. The layer is the requested one, the address's, or the only
 * one.
 */
export async function readWfs(
  url: URL,
  requestedLayer: string | undefined,
  access: SourceAccess,
): Promise<VectorLayer> {
  const layerName =
    requestedLayer ?? findParameter(url, /^typenames?$/i) ?? chooseLayer(await fetchLayerNames(url, access), undefined);
  const version = findParameter(url, /^version$/i) ?? "2.0.0";
  const request = withParameters(url, {
    service: "WFS",
    request: "GetFeature",
    version,
    [version.startsWith("2") ? "typeNames" : "typeName"]: layerName,
  });

  let format = GEOSERVER_FORMAT;
  const layer = await fetchPage(request, format, 0, access).catch((error: unknown) => {
    if (!isBadRequest(error)) throw error;
    format = MAPSERVER_FORMAT;
    return fetchPage(request, format, 0, access);
  });
  // MapServer and QGIS cut a reply short without saying so, so they are asked for the count. WFS 1.0 cannot give one.
  if (layer.total === 0 && !version.startsWith("1.0")) layer.total = await fetchFeatureCount(request, access);
  enforceLimit("features", layer.total, `its number of features, ${layer.total},`, "Add a filter to the address.");
  const addressAsksForPart = findParameter(url, /^(count|maxfeatures|startindex)$/i) !== undefined;
  if (addressAsksForPart && layer.features.length < layer.total)
    throw badInput(
      `its address asks for ${layer.features.length} of the layer's ${layer.total} features. Remove count, maxFeatures and startIndex from it.`,
    );

  while (layer.features.length < layer.total) {
    const { features } = await fetchPage(request, format, layer.features.length, access);
    // A server that ignores startIndex sends the first page again.
    if (features.length === 0 || JSON.stringify(features[0]) === JSON.stringify(layer.features[0])) {
      throw new ServerFault(
        `the server gives only ${layer.features.length} of the layer's ${layer.total} features. Download the layer instead.`,
      );
    }
    layer.features = layer.features.concat(features);
  }
  return layer;
}
