import { badInput } from "../../errors.ts";
import type { Descriptor } from "../descriptor.ts";
import { isOpendapLocation } from "../opendap/descriptor.ts";
import { isUrl, parseUrl } from "../urls.ts";

const DATASET_PAGE = /\/(griddap|tabledap|(?<=erddap\/)info)\/(?!index\.|documentation\.)([^/.]+)(?:[./]|$)/;
// Under /erddap/files/ the server offers plain files, which need nothing of ERDDAP's.
const SERVER_PAGE = /\/erddap(\/(?!files\/)|$)/;

/** ERDDAP's grids are read as OPeNDAP datasets, and its tables are downloaded as CSV. */
export const erddap: Descriptor = {
  name: "ERDDAP",
  rank: 1,
  dataset: {
    matches: (location) => isUrl(location) && location.includes("/tabledap/") && !isOpendapLocation(location),
    open: async (location, access) => (await import("./tabledap.ts")).readTabledap(parseUrl(location), access),
  },
  web: {
    matches: ({ pathname }) => DATASET_PAGE.test(pathname) || SERVER_PAGE.test(pathname),
    async list(url, { access }) {
      const [, service, id] = DATASET_PAGE.exec(url.pathname) ?? [];
      if (!id)
        throw badInput("it is an ERDDAP server, not one of its datasets. Find one with: tidegate browse URL WORDS");
      return (await import("./listing.ts")).listErddapDataset(url, service, id, access);
    },
  },
};
