// Bundles the explorer, and the client for pages without a bundler, into dist/web.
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

/** A ring that crosses the antimeridian runs on past it, and Antarctica's is closed along the map's edge. */
function unbroken(ring) {
  let last = ring[0][0];
  const lons = ring.map(([lon]) => {
    last = lon + 360 * Math.round((last - lon) / 360);
    return last;
  });
  // Most of it must stay within the one turn where its lakes lie.
  const shift = 360 * Math.round((Math.min(...lons) + Math.max(...lons)) / 720);
  const points = ring.map(([, lat], i) =>
    [lons[i] - shift, Math.max(-86, lat)].map((degrees) => Number(degrees.toFixed(3))),
  );
  const [[first], [end]] = [points[0], points.at(-1)];
  return Math.abs(end - first) < 180 ? points : [...points, [end, -86], [first, -86], points[0]];
}

// Natural Earth's land at 1:50 million, which is in the public domain.
const atlas = JSON.parse(readFileSync("node_modules/world-atlas/land-50m.json", "utf8"));
const rings = feature(atlas, atlas.objects.land).features[0].geometry.coordinates.map((polygon) =>
  polygon.filter((ring) => ring.some(([, lat]) => lat > -89)).map(unbroken),
);
writeFileSync("dist/web/land.json", JSON.stringify({ type: "MultiPolygon", coordinates: rings }));
