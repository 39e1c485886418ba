import type { Plugin } from "graphql-yoga";
import type { Catalog } from "../catalog/catalog.ts";
import { TidegateError } from "../errors.ts";
import { featureCollectionOf } from "../output/geojson.ts";
import { zippedShapefile } from "../output/shapefile.ts";
import { decoded } from "../sources/address.ts";

/** GET /regions/ID.geojson and /regions/ID.zip */
export const regionDownloads = (catalog: Catalog): Plugin => ({
  async onRequest({ request, url, endResponse, fetchAPI: { Response } }) {
    const [, name, ending] = /^\/regions\/([^/]+)\.(geojson|zip)$/.exec(url.pathname) ?? [];
    if (!name || request.method !== "GET") return;
    try {
      const { id, regions } = await catalog.regionSet(decoded(name).replaceAll("\0", ""));
      const [type, body] =
        ending === "zip"
          ? ["application/zip", zippedShapefile(id, regions)]
          : ["application/geo+json", JSON.stringify(featureCollectionOf(regions))];
      const headers = {
        "content-type": type,
        "content-disposition": `attachment; filename*=UTF-8''${encodeURIComponent(id)}.${ending}`,
      };
      endResponse(new Response(body as string, { headers }));
    } catch (error) {
      if (!(error instanceof TidegateError) || error.code !== "NOT_FOUND") throw error;
      endResponse(
        Response.json({ errors: [{ message: error.message, extensions: { code: error.code } }] }, { status: 404 }),
      );
    }
  },
});
