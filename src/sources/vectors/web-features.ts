import { badInput } from "../../errors.ts";
import { enforceLimit, LIMITS } from "../../limits.ts";
import type { SourceAccess } from "../access.ts";
import { ServerFault, serverMessage } from "../http/faults.ts";
import { get } from "../http/get.ts";
import { decodeText } from "../text.ts";
import { chooseLayer, type VectorLayer } from "./features.ts";
import { readGeojson } from "./geojson.ts";

// GeoServer's word for it, then MapServer's and ArcGIS's.
const FORMATS = ["application/json", "geojson"];

/** The address with these parameters, in place of any that differ only in case. */
function withParameters(url: URL, parameters: Record<string, string>): URL {
  const changed = new URL(url);
  const names = Object.keys(parameters).map((name) => name.toLowerCase());
  changed.search = String(
    new URLSearchParams([
      ...[...url.searchParams].filter(([name]) => !names.includes(name.toLowerCase())),
      ...Object.entries(parameters),
    ]),
  );
  return changed;
}

const parameterOf = (url: URL, pattern: RegExp): string | undefined =>
  [...url.searchParams].find(([name]) => pattern.test(name))?.[1];

async function layersOf(url: URL, access: SourceAccess): Promise<string[]> {
  const text = await get(withParameters(url, { service: "WFS", request: "GetCapabilities" }), access, ({ body }) =>
    body.toString(),
  );
  return Array.from(text.matchAll(/<(?:\w+:)?FeatureType\b[^>]*>\s*<(?:\w+:)?Name\b[^>]*>([^<]+)/g), ([, name]) =>
    name.trim(),
  );
}

/** A WFS layer, as GeoJSON, page by page where the server holds some back. */
export async function readWfs(url: URL, asked: string | undefined, access: SourceAccess): Promise<VectorLayer> {
  const layer = asked ?? parameterOf(url, /^typenames?$/i) ?? chooseLayer(await layersOf(url, access), undefined);
  const version = parameterOf(url, /^version$/i) ?? "2.0.0";
  const request = {
    service: "WFS",
    request: "GetFeature",
    version,
    [version.startsWith("2") ? "typeNames" : "typeName"]: layer,
  };
  // MapServer and QGIS cap a reply without a word, so their count has to be asked for. WFS 1.0 has none.
  const count = (): Promise<number> =>
    get(withParameters(url, { ...request, resultType: "hits" }), access, ({ body }) =>
      Number(/(?:numberMatched|numberOfFeatures)="(\d+)"/.exec(body.toString())?.[1] ?? 0),
    ).catch((error: unknown) => (error instanceof ServerFault && error.status === 400 ? 0 : Promise.reject(error)));
  const page = (outputFormat: string, startIndex: number): Promise<VectorLayer & { total: number }> => {
    const address = withParameters(url, {
      ...request,
      outputFormat,
      ...(startIndex > 0 && { startIndex: String(startIndex) }),
    });
    return get(
      address,
      access,
      ({ body }) => {
        const { text } = decodeText(body);
        if (!text.trimStart().startsWith("{"))
          throw new ServerFault(`the server gave no GeoJSON: "${serverMessage(body)}".`, { status: 400 });
        const [, total] =
          /"(?:numberMatched|totalFeatures)"\s*:\s*(\d+)/.exec(text.slice(0, 500) + text.slice(-1000)) ?? [];
        return { ...readGeojson(text), total: Number(total ?? 0) };
      },
      { maxBytes: LIMITS.textFileBytes },
    );
  };
  let format = FORMATS[0];
  const whole = await page(format, 0).catch((error: unknown) => {
    format = FORMATS[1];
    return error instanceof ServerFault && error.status === 400 ? page(format, 0) : Promise.reject(error);
  });
  if (whole.total === 0 && !version.startsWith("1.0")) whole.total = await count();
  enforceLimit("features", whole.total, `its number of features, ${whole.total},`, "Add a filter to the address.");
  const isCapped = parameterOf(url, /^(count|maxfeatures|startindex)$/i) !== undefined;
  if (isCapped && whole.features.length < whole.total)
    throw badInput(
      `its address asks for ${whole.features.length} of the layer's ${whole.total} features. Remove count, maxFeatures and startIndex from it.`,
    );
  while (whole.features.length < whole.total) {
    const { features } = await page(format, whole.features.length);
    if (features.length === 0 || JSON.stringify(features[0]) === JSON.stringify(whole.features[0])) {
      throw new ServerFault(
        `the server gives only ${whole.features.length} of the layer's ${whole.total} features. Download the layer instead.`,
      );
    }
    whole.features = whole.features.concat(features);
  }
  return whole;
}
