import type { Descriptor } from "../descriptor.ts";

export const netcdf: Descriptor = {
  name: "NetCDF",
  endings: ["nc", "nc3", "cdf", "netcdf"],
  // The WRF model names its output by domain and time, with no ending.
  pathPattern: /(^|[/\\])wrfout_d\d\d_[\d_:-]+$/i,
  file: {
    // The fourth byte is the version number, which tells NetCDF from a text that begins with "CDF".
    matches: (start) => start.toString("latin1", 0, 3) === "CDF" && start[3] < 32,
    isSelfContained: true,
    async open({ bytes, access }) {
      const { openNetcdf } = await import("./netcdf-source.ts");
      return { arrays: await openNetcdf(bytes, access.signal) };
    },
  },
};
