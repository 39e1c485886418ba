import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { range } from "../../src/arrays.ts";
import { useArchive } from "../support/archive-server.ts";
import { rampDataset } from "../support/dap-dataset.ts";

const archive = useArchive();

test.each(["structure", "grid"])("netCDF-C reads the tests' DAP server, answering with a %s", async (form) => {
  archive.gridAs = form;
  const { stdout } = await promisify(execFile)("ncdump", ["-v", "temp", archive.serve("ramp.nc", rampDataset([0, 1]))]);
  const values = stdout.split("temp =")[1].match(/-?\d+/g).map(Number);
  expect(values).toEqual(
    range(24).map((i) => 100 * Math.floor(i / 12) + 10 * (Math.floor(i / 4) % 3) + (i % 4) - 1000),
  );
});
