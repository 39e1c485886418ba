import { describe, expect, test } from "vitest";
import { range } from "../../src/arrays.ts";
import { graphql } from "../generated/index.js";
import { dapError, monthDays, useArchive } from "../support/archive-server.ts";
import { rampDataset } from "../support/dap-dataset.ts";
import { refused, useGateway } from "../support/gateway.ts";
import { tidegate } from "../support/processes.ts";

const archive = useArchive();
const gateway = useGateway(() => ({ hosts: [archive.host] }));
const BROWSE = graphql(`
  query Browse($url: String!) { remoteCatalog(url: $url) { title catalogs { title url } files { name opendapUrl downloadUrl bytes modified } } }
`);
const SEARCH = graphql(`
  query Search($server: String!, $search: String, $bbox: [Float!], $from: String, $to: String) {
    erddapDatasets(server: $server, search: $search, bbox: $bbox, from: $from, to: $to) { id protocol url }
  }
`);

function servePages(pages) {
  archive.intercept = ({ path }) => pages[path] && { status: 200, body: pages[path] };
}
const browse = async (path) => (await gateway.ask(BROWSE, { url: archive.url + path })).remoteCatalog;

describe("THREDDS", () => {
  test("services are found on the dataset, on an access, or above", async () => {
    servePages({
      "/thredds/top.xml": Buffer.from(
        `<?xml version="1.0" encoding="ISO-8859-1"?><catalog name="Température &amp; sel" xmlns:xlink="http://www.w3.org/1999/xlink">
        <service name="latest" serviceType="Resolver" base=""/>
        <service name="both" serviceType="compound" base=""><service name="a" serviceType="dods" base="/dap/x-"/><service name="b" serviceType="HTTPServer" base="files/"/></service>
        <dataset name="group"><metadata inherited="true"><serviceName>both</serviceName></metadata><serviceName>latest</serviceName>
          <dataset name="007" urlPath="a b#1.nc"><dataSize units="Mbytes">1.5</dataSize><date type="modified">2020-01-01</date></dataset>
          <dataset name="latest" urlPath="latest.xml"><serviceName>latest</serviceName></dataset>
          <dataset name="own"><access serviceName="b" urlPath="own.nc"/></dataset>
          <catalogRef xlink:href="../up/catalog.xml?a=1&amp;b=2" xlink:title="Up"/>
        </dataset></catalog>`,
        "latin1",
      ),
    });
    expect(await browse("/thredds/top.html")).toEqual({
      title: "Température & sel",
      catalogs: [{ title: "Up", url: `${archive.url}/up/catalog.xml?a=1&b=2` }],
      files: [
        {
          name: "007",
          opendapUrl: `${archive.url}/dap/x-a%20b%231.nc`,
          downloadUrl: `${archive.url}/thredds/files/a%20b%231.nc`,
          bytes: 1.5e6,
          modified: "2020-01-01",
        },
        {
          name: "own",
          opendapUrl: null,
          downloadUrl: `${archive.url}/thredds/files/own.nc`,
          bytes: null,
          modified: null,
        },
      ],
    });
  });

  test("Hyrax's prefixes, links that loop, and a dead link", async () => {
    archive.serve("h.nc", rampDataset(monthDays(2)));
    const page = (inside) =>
      `<t:catalog xmlns:t="x" xmlns:xlink="y"><t:service name="dap" serviceType="OPeNDAP" base="/thredds/dodsC"/><t:dataset name="/">${inside}</t:dataset></t:catalog>`;
    servePages({
      "/opendap/catalog.xml": page(
        '<t:catalogRef xlink:href="sub/catalog.xml"/><t:catalogRef xlink:href="gone/catalog.xml"/>',
      ),
      "/opendap/sub/catalog.xml": page(
        '<t:catalogRef xlink:href="../catalog.xml"/><t:dataset name="h"><t:access serviceName="dap" urlPath="/h.nc"/></t:dataset>',
      ),
    });
    expect(await gateway.add(`${archive.url}/opendap/contents.html`)).toMatchObject({
      fileCount: 1,
      problems: [{ code: "CATALOG_LEFT_OUT", message: expect.stringContaining("gone") }],
    });
  });

  test("RAMADDA's page is asked for as a catalog", async () => {
    archive.intercept = ({ query }) =>
      query === "entryid=7&output=thredds.catalog" ? { status: 200, body: '<catalog name="Lab"/>' } : undefined;
    expect((await browse("/repository/entry/show?entryid=7")).title).toBe("Lab");
  });

  test.each([
    ['<!DOCTYPE catalog [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]><catalog name="&b;"/>', "entities"],
    ['<catalog><dataset name="a"/><dataset name="b', "cut short"],
    ['<catalog><dataset name="a"/>', "cut short"],
    ["<html><body>Welcome</body></html>", "not a THREDDS catalog"],
  ])("%s is refused", async (xml, cause) => {
    servePages({ "/catalog.xml": xml });
    await refused(browse("/"), "SOURCE_FAILED", cause);
  });

  test("browsing needs the token, and works from the command line", async () => {
    const address = archive.serve("shelf/a.nc", rampDataset([0]));
    const url = `${archive.url}/thredds/catalog/shelf/catalog.html`;
    await refused(gateway.ask(BROWSE, { url }, ""), "FORBIDDEN");
    expect((await tidegate(["browse", url])).stdout).toMatch(new RegExp(`opendap +a.nc +${address}\n`));
  });
});

describe("ERDDAP", () => {
  const table = (columnNames, rows) => ({ status: 200, body: JSON.stringify({ table: { columnNames, rows } }) });
  const list = (ids) =>
    table(
      ["griddap", "tabledap", "Title", "Dataset ID"],
      ids.map((id) => [`${archive.url}/erddap/griddap/${id}`, "", "A title", id]),
    );
  const search = async (criteria) =>
    (await gateway.ask(SEARCH, { server: `${archive.url}/erddap/index.html`, ...criteria })).erddapDatasets;

  test("a search asks in both longitude conventions, and reads every page", async () => {
    const NONE = dapError(404, "Not Found: Your query produced no matching results.");
    archive.intercept = ({ query }) => {
      const asked = new URLSearchParams(query);
      if (asked.get("minLon") === "225") return asked.get("page") === "1" ? list(["a0", "pacific"]) : NONE;
      return asked.get("page") === "1" ? list(range(1000).map((i) => `a${i}`)) : NONE;
    };
    const found = await search({ search: "sea temp", bbox: [-135, 48, -123, 55], from: "2010", to: "2015" });
    expect([found.length, found.at(-1)]).toEqual([
      1001,
      { id: "pacific", protocol: "griddap", url: `${archive.url}/erddap/griddap/pacific` },
    ]);
    expect(archive.requests[0]).toMatchObject({
      path: "/erddap/search/advanced.json",
      query:
        "page=1&itemsPerPage=1000&searchFor=sea temp&minLon=-135&minLat=48&maxLon=-123&maxLat=55&minTime=2010-01-01T00:00:00Z&maxTime=2015-12-31T23:59:59Z",
    });
  });

  test("no match is an empty list, on old servers too, and an unknown dataset is an error", async () => {
    archive.intercept = () => ({
      status: 500,
      body: "<html><p><b>Message</b> Your query produced no matching results.</p></html>",
    });
    expect(await search({ search: "x" })).toEqual([]);
    archive.intercept = () => dapError(404, "Not Found: Currently unknown datasetID=nope");
    await refused(gateway.add(`${archive.url}/erddap/griddap/nope.html`), "SOURCE_FAILED", "unknown datasetID=nope");
  });

  test.each(["griddap/sst.graph", "info/sst/index.html"])("%s is added as its griddap dataset", async (page) => {
    archive.serve("sst", rampDataset(monthDays(3)));
    archive.gridAs = "grid";
    // Each reply is dated anew, as ERDDAP's are.
    archive.intercept = ({ path }, reply) =>
      path.endsWith("index.json")
        ? table(["Row Type", "Variable Name"], [["dimension", "time"]])
        : { ...reply, headers: { "last-modified": new Date(1e12 + 1000 * archive.requests.length).toUTCString() } };
    expect(await gateway.read(`${archive.url}/erddap/${page}`, "temp", [1, 40, 2, 41])).toMatchObject({
      mean: [1, 101, 201],
      warnings: [],
    });
  });
});
