import { readFileSync } from "node:fs";
import { beforeAll, beforeEach, describe, expect, test } from "vitest";
import { submissions } from "../../db/schema.ts";
import { range } from "../../src/arrays.ts";
import { createClient } from "../../src/client/client.ts";
import { LIMITS } from "../../src/limits.ts";
import { graphql } from "../generated/gql.js";
import { TOKEN } from "../support/client.ts";
import { scratchFolder } from "../support/files.ts";
import { refused, useGateway } from "../support/gateway.ts";
import { prepareHome } from "../support/homes.ts";
import { serve, tidegate } from "../support/processes.ts";
import { boxes, near } from "../support/shapes.ts";

const FORMS = graphql(`
  query Forms($resolution: Resolution!, $from: Int, $to: Int) {
    tableTemplate(regionSet: "areas", resolution: $resolution, fromYear: $from, toYear: $to) { columns rows csv }
    descriptionForm(resolution: $resolution) { csv }
  }
`);
const SUBMIT = graphql(`
  mutation OfferTable($id: ID!, $table: Upload!, $description: Upload!, $script: Upload) {
    submitTable(id: $id, regionSet: "areas", table: $table, description: $description, script: $script) {
      submission { id state script }
      faults { file line message }
    }
  }
`);
const UNION = graphql(`
  mutation OfferUnion($name: String!, $members: [String!]!) {
    submitUnion(regionSet: "areas", name: $name, members: $members) { id }
  }
`);
const REQUEST = graphql(`
  mutation AskForDataset($name: String!, $note: String) { requestDataset(name: $name, note: $note) { id } }
`);
const APPROVE = graphql(`mutation ApproveOffer($id: ID!) { approveSubmission(id: $id) { state } }`);
const CLOSE = graphql(
  `mutation CloseOffer($id: ID!, $reply: String) { closeSubmission(id: $id, reply: $reply) { state } }`,
);
const LIST = graphql(`query WaitingRequests { submissions(kind: REQUEST, state: PENDING) { name note } }`);
const FATE = graphql(`query FateOfOffer($id: ID!) { submission(id: $id) { state reply } }`);
const CREDIT = graphql(
  `query CreditOfOffer($id: ID!) { dataset(id: $id) { author citation variables { name units } } }`,
);

const gateway = useGateway();
const scratch = scratchFolder();
// Their areas are as 1 : 3 : 2.
const AREAS = boxes(["West", 0, 0, 1, 1], ["Île", 1, 0, 4, 1], ["East", 4, 0, 6, 1]);
const HEAD = "Fetch_Name,Time_Resolution,Units,Author,DF_Variable_Names\n";
const KEY = `${HEAD}cod,Annual,t,A. Fisher,value\n`;
const TABLE = "region,year,value\nWest,2010,10\nÎle,2010,20\nEast,2010,40\n";

const reader = () => createClient(`${gateway.url()}/graphql`);
const named = (...names: string[]) => ({ set: "areas", names });
const file = (content: string | Buffer) => new File([content], "sent.csv");
const submit = async (id: string, table: string, description: string | Buffer = KEY, script?: string) =>
  (
    await reader().request(SUBMIT, {
      id,
      table: file(table),
      description: file(description),
      script: script && file(script),
    })
  ).submitTable;

async function publish(...given: Parameters<typeof submit>): Promise<void> {
  const { submission, faults } = await submit(...given);
  expect(faults).toEqual([]);
  await gateway.ask(APPROVE, { id: submission.id });
}

beforeAll(() => gateway.addRegions("areas", { geojson: AREAS }));
beforeEach(async () => void (await gateway.catalog().db.delete(submissions)));

describe("the forms", () => {
  test.each([
    ["FIXED", [], 1],
    ["ANNUAL", ["year"], 2],
    ["MONTHLY", ["year", "month"], 24],
  ] as const)("%s: filled in and approved, they give their values back", async (resolution, times, periods) => {
    const { tableTemplate, descriptionForm } = await reader().request(FORMS, { resolution, from: 2010, to: 2011 });
    expect(tableTemplate.columns).toEqual(["region", ...times, "value", "value_missing_fraction"]);
    expect(tableTemplate.rows).toHaveLength(3 * periods);
    const id = resolution.toLowerCase();
    const description = descriptionForm.csv.replace(",,,,", ",,t,A. Fisher,");
    expect((await submit(id, tableTemplate.csv, description)).faults).toMatchObject([
      { message: "it holds no values." },
    ]);
    let row = 0;
    await publish(
      id,
      tableTemplate.csv.replace(/,,$/gm, () => `,${row++},0.25`),
      description,
    );
    expect(await gateway.fetch(`${id}/value`, named("Île"))).toMatchObject({
      mean: near(Array.from({ length: periods }, (_, step) => periods + step)),
      missingFraction: near(Array(periods).fill(0.25)),
    });
  });

  test.each([
    ["first", "West,,\nÎle,,\nEast,4,\n", [null, null, 4]],
    ["last", "West,4,\nÎle,,\nEast,,\n", [4, null, null]],
  ])("the %s rows may be left empty", async (id, rows, means) => {
    await publish(id, `region,value,value_missing_fraction\n${rows}`, `${HEAD}cod,Fixed,t,A. Fisher,value\n`);
    const { series } = await gateway.fetch(`${id}/cod`, named("West", "Île", "East"));
    expect(series.flatMap(({ mean }) => mean)).toEqual(means);
  });

  test("the years must be a range", () =>
    refused(reader().request(FORMS, { resolution: "ANNUAL", from: 2011, to: 2010 }), "BAD_INPUT", "2011 to 2010"));
});

describe("a table", () => {
  test("waits for an admin, with its script", async () => {
    const { submission } = await submit("cod", TABLE, KEY, "cod <- 1\n");
    expect(submission).toMatchObject({ state: "PENDING", script: "cod <- 1\n" });
    await refused(gateway.fetch("cod/cod", named("West")), "NOT_FOUND");
    await refused(reader().request(APPROVE, { id: submission.id }), "FORBIDDEN");
    await gateway.ask(APPROVE, { id: submission.id });
    expect((await gateway.fetch("cod/cod", named("West+Île"))).mean).toEqual(near([(10 + 3 * 20) / 4]));
    await refused(gateway.ask(APPROVE, { id: submission.id }), "CONFLICT", "already");
    await refused(submit("cod", TABLE), "CONFLICT", "Choose another id");
  });

  test("has all its faults told at once, by line", async () => {
    const table = `region,year,month,value,value_missing_fraction
West,2010,1,1,0
Wset,2010,2,2,0
East,2010,13,3,0
East,2010,1,many,0
West,2010,1,5,0
Île,2010,1,6,40
Île,2010,2,7,0
`;
    const { submission, faults } = await submit("faulty", table, `${HEAD}cod,Annual,,,value\n`);
    expect(submission).toBeNull();
    expect(faults.map(({ file, line, message }) => [file, line, message])).toEqual(
      [
        ["table", 3, "Wset"],
        ["table", 4, "13"],
        ["table", 5, "many"],
        ["table", 6, "duplicate of line 2"],
        ["table", 7, "not a fraction"],
        ["description", 2, "Units"],
        ["description", 2, "Author"],
        ["description", 2, "the table is monthly"],
      ].map(([file, line, words]) => [file, line, expect.stringContaining(String(words))]),
    );
  });

  test.each([
    ["an empty table", "", KEY, { file: "table" }],
    ["a header alone", "region,year,value\n", KEY, { file: "table" }],
    ["the names of another set", "region,year,value\nNorth,2010,1\n", KEY, { file: "table", line: 2 }],
    ["a word in its first row", "region,value\nWest,many\nÎle,2\nEast,3\n", `${HEAD}cod,,t,Me,value\n`, { line: 2 }],
    ["an empty description", TABLE, "", { file: "description" }],
    ["a misspelt column", TABLE, `${KEY}hake,Annual,t,A. Fisher,valeu\n`, { file: "description", line: 3 }],
  ])("is not kept with %s", async (_, table, key, fault) => {
    expect(await submit("faulty", table, key)).toMatchObject({ submission: null, faults: [fault] });
  });
});

describe("PACea's Data_Key.csv", () => {
  const DATA_KEY = Buffer.from(
    `,Fetch_Name,DF_Name,Time_Resolution,Data_Type,Units,Author,Citation,Comments,DF_Variable_Names
1,SST_Monthly,Sea_DF,Monthly,Raster,Degrees Celsius,Agency,NA,,Mean_SST;Fraction_NA_SST
2,Salinity_Monthly,Sea_DF,Monthly,Points,PSU,Agency,NA,,Mean_Salinity;N_Obs_Salinity
3,Swing,Index_DF,Monthly,Time Series,NA,Institute,A paper,"North of 30°N, in winter",Swing_Total;Swing_Anom
`,
    "latin1",
  );

  test("describes the table's own columns, and a count is no fraction", async () => {
    const table = `Year,Month,Poly_ID,Mean_SST,Fraction_NA_SST,Mean_Salinity,N_Obs_Salinity,Poly_Name
2010,1,1,10,0.1,31,28,West
2010,1,2,20,0.5,33,1,Île
`;
    await publish("sea", table, DATA_KEY);
    expect((await gateway.ask(CREDIT, { id: "sea" })).dataset).toMatchObject({ author: "Agency", citation: null });
    const { series } = await gateway.fetch(
      ["sea/SST_Monthly", "sea/Salinity_Monthly", "sea/N_Obs_Salinity"],
      named("West"),
    );
    expect(series).toMatchObject([
      { mean: [10], missingFraction: [0.1], variable: { units: "Degrees Celsius" } },
      { mean: [31], missingFraction: [0] },
      { mean: [28] },
    ]);
  });

  test("describes a coastwide index without units, whose anomaly is no fraction", async () => {
    await publish(
      "swing",
      "Year,Month,Swing_Total,Swing_Anom,Poly_ID\n2010,1,28,0.5,-1\n2010,2,27,-0.5,-1\n",
      DATA_KEY,
    );
    expect((await gateway.fetch(["swing/Swing", "swing/Swing_Anom"], named("East"))).series).toMatchObject([
      { mean: [28, 27], missingFraction: [0, 0], variable: { units: null } },
      { mean: [0.5, -0.5] },
    ]);
  });
});

describe("a saved union", () => {
  test("can be asked for by name once it is approved", async () => {
    await publish("hake", TABLE);
    const { submitUnion } = await reader().request(UNION, { name: "Ends", members: ["West", "East"] });
    await refused(gateway.fetch("hake/cod", named("Ends")), "NOT_FOUND");
    await gateway.ask(APPROVE, { id: submitUnion.id });
    expect(await gateway.fetch("hake/cod", named("Ends"))).toMatchObject({
      region: { name: "Ends" },
      mean: near([(10 + 2 * 40) / 3]),
    });
    await refused(reader().request(UNION, { name: "All", members: ["Ends", "Île"] }), "BAD_INPUT", "itself a union");
  });

  test.each([
    ["West", ["Île", "East"], "CONFLICT"],
    ["A+B", ["Île", "East"], "BAD_INPUT"],
    ["One", ["East", "East"], "BAD_INPUT"],
    ["Far", ["East", "North"], "NOT_FOUND"],
  ])("%s of %j is refused", (name, members, code) => refused(reader().request(UNION, { name, members }), code));
});

test("only an admin lists and closes requests, and the sender sees the reply", async () => {
  const { id } = (await reader().request(REQUEST, { name: "Oxygen", note: "Near the floor" })).requestDataset;
  await refused(reader().request(LIST), "FORBIDDEN");
  await refused(reader().request(CLOSE, { id }), "FORBIDDEN");
  expect((await gateway.ask(LIST)).submissions).toEqual([{ name: "Oxygen", note: "Near the floor" }]);
  await refused(gateway.ask(APPROVE, { id }), "BAD_INPUT", "close the request");
  await gateway.ask(CLOSE, { id, reply: "Added." });
  expect((await gateway.ask(LIST)).submissions).toEqual([]);
  expect((await reader().request(FATE, { id })).submission).toEqual({ state: "CLOSED", reply: "Added." });
  await refused(reader().request(FATE, { id: "none" }), "NOT_FOUND");
  await refused(reader().request(REQUEST, { name: " " }), "BAD_INPUT");
});

describe("limits", () => {
  test("on size", async () => {
    const over = (mebibytes: number) => "x".repeat(mebibytes * 2 ** 20 + 1);
    await refused(submit("big", over(10)), "LIMIT_EXCEEDED", "10,485,760");
    await refused(submit("big", TABLE, over(1)), "LIMIT_EXCEEDED", "1,048,576");
    await refused(submit("big", TABLE, KEY, over(1)), "LIMIT_EXCEEDED", "1,048,576");
    await refused(reader().request(REQUEST, { name: "Oxygen", note: "x".repeat(2001) }), "LIMIT_EXCEEDED", "2,000");
  });

  test("on a template's rows", async () => {
    await gateway.addRegions("strips", {
      geojson: boxes(...range(600).map((i) => [`s${i}`, i / 10, 0, (i + 1) / 10, 1])),
    });
    const asked = '{ tableTemplate(regionSet: "strips", resolution: MONTHLY, fromYear: 1950, toYear: 2020) { csv } }';
    await refused(gateway.ask(asked), "LIMIT_EXCEEDED", "fewer years");
  });

  test("on how many wait", async () => {
    const { db } = gateway.catalog();
    await db.delete(submissions);
    for (const _ of range(LIMITS.pendingSubmissions)) await gateway.ask(REQUEST, { name: "Oxygen" }, TOKEN);
    await refused(reader().request(REQUEST, { name: "Oxygen" }), "LIMIT_EXCEEDED", "wait for an admin");
    await db.delete(submissions);
  });

  test("on rate, for all but an admin", async () => {
    const asked = await Promise.allSettled(
      Array.from({ length: 23 }, () => reader().request(REQUEST, { name: "Oxygen" })),
    );
    expect(asked.filter(({ status }) => status === "fulfilled")).toHaveLength(20);
    await refused(submit("late", TABLE), "LIMIT_EXCEEDED", "in an hour");
    await refused(submit("late", "no table"), "LIMIT_EXCEEDED", "in an hour");
    await gateway.ask(REQUEST, { name: "Oxygen" }, TOKEN);
  });
});

test("the command line lists, saves, approves and closes", async () => {
  const home = ["--home", prepareHome(scratch.path("home"))];
  const server = await serve(home);
  const run = (...args: string[]) => tidegate(["submissions", ...args, ...home]);
  await server.addRegions("areas", { geojson: AREAS });
  const table = (await server.ask(SUBMIT, { id: "cod", table: TABLE, description: KEY }, "")).submitTable.submission.id;
  const wish = (await server.ask(REQUEST, { name: "Oxygen" }, "")).requestDataset.id;
  expect((await run("list")).stdout).toMatch(
    new RegExp(`${wish} +REQUEST +PENDING +Oxygen\n${table} +TABLE +PENDING +cod`),
  );
  await run("save", table, scratch.path("cod"));
  expect(readFileSync(scratch.path("cod.table"), "utf8")).toBe(TABLE);
  expect((await run("approve", table)).stdout).toBe("Added cod.\n");
  expect((await server.fetch("cod/cod", named("East"))).mean).toEqual([40]);
  await run("close", wish, "--reply", "Added.");
  expect((await server.ask(FATE, { id: wish })).submission).toEqual({ state: "CLOSED", reply: "Added." });
  expect((await run("list")).stderr).toContain("Nothing is waiting.");
}, 120_000);
