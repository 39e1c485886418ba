import type { Descriptor } from "../descriptor.ts";

const SIGNATURE = "\x89HDF\r\n";

export const netcdf4: Descriptor = {
  name: "NetCDF-4/HDF5",
  endings: ["nc", "nc4", "h5", "he5", "hdf5"],
  file: {
    // An HDF5 file may begin with a "user block" of arbitrary bytes. Only a block of 512 bytes is recognised here.
    matches: (start) => [0, 512].some((at) => start.toString("latin1", at, at + SIGNATURE.length) === SIGNATURE),
    isSelfContained: true,
    async open({ bytes, location }) {
      const { openNetcdf4 } = await import("./netcdf4-source.ts");
      return { arrays: await openNetcdf4(bytes, location) };
    },
    async warmUp(bytes, location) {
      // The header is read in a worker thread and then cached, so there is no need to wait for it here.
      const { readCachedHeader } = await import("./netcdf4-source.ts");
      readCachedHeader(bytes, location).catch(() => {});
    },
  },
};
