// Builds dist/web, which holds the explorer, the explorer's map of the land, and the client as a single file for web
// pages that have no bundler.
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { feature } from "topojson-client";

await build({
  entryPoints: [
    { in: "web/explorer.ts", out: "explorer" },
    { in: "web/explorer.css", out: "explorer" },
    { in: "src/client/client.ts", out: "client" },
  ],
  outdir: "dist/web",
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  logLevel: "warning",
});
copyFileSync("web/index.html", "dist/web/index.html");

/** The map ends at this latitude, because the Mercator projection cannot show the pole. */
const SOUTHERN_EDGE = -86;

/**
 * Returns a ring whose longitudes run on past the antimeridian instead of jumping by 360 degrees. Antarctica's ring
 * goes round the globe, so it is closed along the map's southern edge.
 */
function unwrapRing(ring) {
  let previousLon = ring[0][0];
  const lons = ring.map(([lon]) => {
    previousLon = lon + 360 * Math.round((previousLon - lon) / 360);
    return previousLon;
  });
  // The middle of the ring is moved to between -180 and 180 degrees, where the rings of its lakes lie.
  const shift = 360 * Math.round((Math.min(...lons) + Math.max(...lons)) / 720);
  const points = ring.map(([, lat], i) =>
    [lons[i] - shift, Math.max(SOUTHERN_EDGE, lat)].map((degrees) => Number(degrees.toFixed(3))),
  );
  const firstLon = points[0][0];
  const lastLon = points.at(-1)[0];
  if (Math.abs(lastLon - firstLon) < 180) return points;
  return [...points, [lastLon, SOUTHERN_EDGE], [firstLon, SOUTHERN_EDGE], points[0]];
}

// The land comes from Natural Earth at a scale of 1:50 million, which is in the public domain.
const atlas = JSON.parse(readFileSync("node_modules/world-atlas/land-50m.json", "utf8"));
const polygons = feature(atlas, atlas.objects.land).features[0].geometry.coordinates.map((polygon) =>
  polygon.filter((ring) => ring.some(([, lat]) => lat > -89)).map(unwrapRing),
);
writeFileSync("dist/web/land.json", JSON.stringify({ type: "MultiPolygon", coordinates: polygons }));
