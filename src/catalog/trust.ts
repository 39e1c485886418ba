import type { DatasetIndex } from "../engine/datasets/dataset-index.ts";
import { isRemote, parseUrl } from "../sources/address.ts";
import { hostAndPort } from "../sources/http/address-rule.ts";
import type { Permissions } from "../sources/permissions.ts";

/** The hosts of an index that was made without any rule, as from the command line. A server may read those too. */
export function trustedHostsOf({ definition, files }: DatasetIndex): string[] {
  const addresses = [...definition.sources, ...files.map(({ location }) => location)].filter(isRemote);
  return [...new Set(addresses.map((address) => hostAndPort(parseUrl(address))))];
}

export const isUnrestricted = ({ folders, hosts }: Permissions): boolean => !folders && !hosts;
