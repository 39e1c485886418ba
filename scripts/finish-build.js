// Assembles the WebAssembly kernels, and writes a hash of the source that computes statistics. Run it after tsc.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import loadWabt from "wabt";

const { parseWat } = await loadWabt();
const kernels = parseWat("kernels.wat", new Uint8Array(readFileSync("src/kernels/kernels.wat")));
kernels.validate();
writeFileSync("dist/kernels.wasm", kernels.toBinary({}).buffer);

// Stored sums are filed under this hash, so sums from other code are never served.
const hash = createHash("sha256");
for (const folder of ["cf", "engine", "geometry", "kernels", "sources", "units"]) {
  const names = readdirSync(join("src", folder), { recursive: true }).filter((name) => /\.(ts|wat)$/.test(name));
  for (const name of names.sort()) hash.update(readFileSync(join("src", folder, name)));
}
writeFileSync("dist/method.txt", hash.digest("hex"));
