import type { Descriptor } from "../descriptor.ts";

export const geotiff: Descriptor = {
  name: "GeoTIFF",
  endings: ["tif", "tiff"],
  file: {
    // TIFF and BigTIFF begin with their byte order, II or MM, and then the number 42 or 43.
    matches: (start) => /^(II[*+]\0|MM\0[*+])/.test(start.toString("latin1", 0, 4)),
    open: async (file) => ({ arrays: await (await import("./geotiff-source.ts")).openGeotiff(file) }),
  },
};
