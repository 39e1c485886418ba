import type { Catalog } from "../catalog/catalog.ts";

const DEMO_QUERY = /* GraphQL */ `# Press Ctrl-Enter to run. The book at the top left opens the documentation.
query WinterAtSea {
  fetch(
    variables: ["demo-coads/SST", "demo-winds/VWND", "demo-nino/nino12"]
    regions: [
      { set: "demo-areas", names: ["Haida Gwaii"] }
      { set: "demo-grid", names: ["N48W128+N48W126"], label: "My union" }
    ]
    time: { from: "1982", to: "1987", months: [1, 2, 3], step: YEAR }
  ) {
    periods { label }
    series {
      region { name areaKm2 }
      variable { id units }
      mean
      missingFraction
    }
    warnings { message }
  }
}
`;

const CATALOG_QUERY = /* GraphQL */ `# Press Ctrl-Enter to run. The book at the top left opens the documentation.
query WhatIsHere {
  datasets {
    nodes { id title start end variables { id units longName } }
  }
  regionSets { id title regionCount }
}
`;

/**
 * Returns the query that GraphiQL opens with: an example on the demo data if they are loaded, or else a catalog
 * listing.
 */
export async function firstQuery(catalog: Catalog): Promise<string> {
  const demoEntries = [
    ...["demo-coads/SST", "demo-winds/VWND", "demo-nino/nino12"].map((id) => catalog.variable(id)),
    ...["demo-areas", "demo-grid"].map((id) => catalog.regionSet(id)),
  ];
  return (await Promise.allSettled(demoEntries)).every(({ status }) => status === "fulfilled")
    ? DEMO_QUERY
    : CATALOG_QUERY;
}
