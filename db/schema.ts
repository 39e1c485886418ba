import {
  boolean,
  customType,
  doublePrecision,
  foreignKey,
  index,
  integer,
  jsonb,
  pgSchema,
  primaryKey,
  text,
  timestamp,
  uuid,
} from "drizzle-orm/pg-core";
import type { DatasetDefinition, DatasetIndex, VariableLabels } from "../src/engine/datasets/dataset-index.ts";
import type { Provenance } from "../src/engine/variables/provenance.ts";
import type { Notice } from "../src/errors.ts";
import type { Shape } from "../src/geometry/shape.ts";
import type { CalendarName } from "../src/units/calendar.ts";
import { packDoubles, packShape, unpackDoubles, unpackShape } from "./packed-arrays.ts";

/** A schema of its own lets the catalog share a database with other applications. */
export const tidegate = pgSchema("tidegate");

const doubles = customType<{ data: number[]; driverData: Buffer }>({
  dataType: () => "bytea",
  toDriver: packDoubles,
  fromDriver: (bytes) => Array.from(unpackDoubles(bytes)),
});

const shape = customType<{ data: Shape; driverData: Buffer }>({
  dataType: () => "bytea",
  toDriver: packShape,
  fromDriver: unpackShape,
});

const bytea = customType<{ data: Buffer }>({ dataType: () => "bytea" });

const tsvector = customType<{ data: string }>({ dataType: () => "tsvector" });

const entry = () => ({
  id: text().primaryKey(),
  /** New with every change, so that each process knows when its copy is stale. */
  revision: uuid().notNull().defaultRandom(),
  addedAt: timestamp("added_at", { withTimezone: true }).notNull().defaultNow(),
  title: text().notNull(),
  description: text(),
  author: text(),
  licence: text(),
  citation: text(),
  problems: jsonb().$type<Notice[]>().notNull(),
});

export const regionSets = tidegate.table("region_sets", {
  ...entry(),
  regionCount: integer("region_count").notNull(),
  unions: jsonb().$type<{ name: string; members: string[] }[]>().notNull().default([]),
});

export const regions = tidegate.table(
  "regions",
  {
    setId: text("set_id")
      .notNull()
      .references(() => regionSets.id, { onDelete: "cascade" }),
    position: integer().notNull(),
    name: text().notNull(),
    shape: shape().notNull(),
    areaKm2: doublePrecision("area_km2").notNull(),
    warnings: jsonb().$type<Notice[]>().notNull(),
  },
  (table) => [primaryKey({ columns: [table.setId, table.position] })],
);

export const datasets = tidegate.table(
  "datasets",
  {
    ...entry(),
    definition: jsonb().$type<DatasetDefinition>().notNull(),
    aboutFiles: jsonb("about_files").$type<DatasetIndex["about"]>().notNull(),
    sourceProblems: jsonb("source_problems").$type<Notice[]>().notNull(),
    trustedHosts: jsonb("trusted_hosts").$type<string[]>(),
    refreshSeconds: integer("refresh_seconds"),
    refreshDueAt: timestamp("refresh_due_at", { withTimezone: true }),
    refreshedAt: timestamp("refreshed_at", { withTimezone: true }).notNull().defaultNow(),
    /** Why the latest refresh failed. */
    refreshProblem: text("refresh_problem"),
    regionSetId: text("region_set_id").references(() => regionSets.id),
    fileCount: integer("file_count").notNull(),
    /** Null for an index, which holds everywhere. East may lie beyond 180. */
    west: doublePrecision(),
    south: doublePrecision(),
    east: doublePrecision(),
    north: doublePrecision(),
    /** ISO text in the dataset's own calendar. Null for one without time, or a climatology. */
    start: text(),
    end: text(),
    /** The same as numbers that sort alike in every calendar. */
    startKey: doublePrecision("start_key"),
    endKey: doublePrecision("end_key"),
    words: tsvector().notNull(),
  },
  (table) => [index("datasets_words").using("gin", table.words)],
);

const ofDataset = () => ({
  datasetId: text("dataset_id")
    .notNull()
    .references(() => datasets.id, { onDelete: "cascade" }),
  position: integer().notNull(),
});

const labels = () => ({
  name: text().notNull(),
  units: text(),
  longName: text("long_name"),
  standardName: text("standard_name"),
  classLabels: jsonb("class_labels").$type<VariableLabels["classLabels"]>(),
  levelCount: integer("level_count"),
  problem: text(),
});

/** Stamps and bounds are milliseconds from 1970-01-01 in the calendar. All null where there is no time. */
const steps = () => ({
  calendar: text().$type<CalendarName>(),
  stamps: doubles(),
  bounds: doubles(),
  climatology: boolean(),
});

/** For listing. It follows from the tables below. */
export const variables = tidegate.table(
  "variables",
  { ...ofDataset(), ...labels(), isDirection: boolean("is_direction"), expression: text() },
  (table) => [primaryKey({ columns: [table.datasetId, table.position] })],
);

/** Each is a GridDescription, as `packArrays` gives it. */
export const grids = tidegate.table(
  "grids",
  { ...ofDataset(), description: jsonb().notNull(), numbers: bytea().notNull() },
  (table) => [primaryKey({ columns: [table.datasetId, table.position] })],
);

export const files = tidegate.table(
  "files",
  { ...ofDataset(), location: text().notNull(), version: text(), listedAs: text("listed_as"), problem: text() },
  (table) => [primaryKey({ columns: [table.datasetId, table.position] })],
);

/** What each file holds of each variable. */
export const holdings = tidegate.table(
  "holdings",
  {
    ...ofDataset(),
    file: integer().notNull(),
    ...labels(),
    storedName: text("stored_name").notNull(),
    isUpward: boolean("is_upward"),
    grid: integer(),
    level: doublePrecision(),
    ...steps(),
  },
  (table) => [
    primaryKey({ columns: [table.datasetId, table.file, table.position] }),
    foreignKey({
      name: "holdings_file",
      columns: [table.datasetId, table.file],
      foreignColumns: [files.datasetId, files.position],
    }).onDelete("cascade"),
  ],
);

/** Tables are copied in whole, so that they outlive their files. */
export const tableValues = tidegate.table(
  "table_values",
  {
    ...ofDataset(),
    ...labels(),
    members: jsonb().$type<string[]>(),
    ...steps(),
    values: doubles().notNull(),
    missingFractions: doubles("missing_fractions").notNull(),
  },
  (table) => [primaryKey({ columns: [table.datasetId, table.position] })],
);

/** Station tables are copied in too. Each list has an item for every observation. */
export const observations = tidegate.table(
  "observations",
  {
    ...ofDataset(),
    ...labels(),
    lons: doubles().notNull(),
    lats: doubles().notNull(),
    depths: doubles(),
    times: doubles(),
    values: doubles().notNull(),
  },
  (table) => [primaryKey({ columns: [table.datasetId, table.position] })],
);

/** An operator's additions to the vocabulary. */
export const terms = tidegate.table("terms", {
  term: text().primaryKey(),
  standardNames: jsonb("standard_names").$type<string[]>().notNull(),
  names: jsonb().$type<string[]>().notNull(),
  units: jsonb().$type<string[]>().notNull(),
});

/** Weights and partial sums. Any of it can be computed again, so it has no format to keep. */
export const computed = tidegate.table("computed", {
  key: text().primaryKey(),
  /** No reference, since a refresh replaces the dataset's row and must keep these. */
  datasetId: text("dataset_id").notNull(),
  data: bytea().notNull(),
  bytes: integer().notNull(),
  usedAt: timestamp("used_at", { withTimezone: true }).notNull().defaultNow(),
});

export type JobState = "QUEUED" | "RUNNING" | "DONE" | "FAILED" | "CANCELLED";

export interface Notify {
  webhook?: string;
  email?: string;
  /** Where the gateway was reached, for the link to the result. */
  origin?: string;
}

export type SubmissionKind = "TABLE" | "UNION" | "REQUEST";
export type SubmissionState = "PENDING" | "APPROVED" | "CLOSED";

export const jobs = tidegate.table("jobs", {
  id: uuid().primaryKey(),
  kind: text().notNull(),
  state: text().$type<JobState>().notNull().default("QUEUED"),
  progress: doublePrecision().notNull().default(0),
  /** The private hosts that whoever submitted it may reach. Null: any. */
  hosts: jsonb().$type<string[]>(),
  notify: jsonb().$type<Notify>(),
  isNotified: boolean("is_notified").notNull().default(false),
  format: text(),
  bytes: doublePrecision(),
  error: jsonb().$type<Notice>(),
  warnings: jsonb().$type<Notice[]>().notNull().default([]),
  provenance: jsonb().$type<Provenance>(),
  submittedAt: timestamp("submitted_at", { withTimezone: true }).notNull().defaultNow(),
  finishedAt: timestamp("finished_at", { withTimezone: true }),
  expiresAt: timestamp("expires_at", { withTimezone: true }),
});

/** A job's order, its finished pieces and its result, each by name and cut into parts. */
export const jobParts = tidegate.table(
  "job_parts",
  {
    jobId: uuid("job_id")
      .notNull()
      .references(() => jobs.id, { onDelete: "cascade" }),
    name: text().notNull(),
    position: integer().notNull(),
    data: bytea().notNull(),
  },
  (table) => [primaryKey({ columns: [table.jobId, table.name, table.position] })],
);

/** What readers have sent in. A table's files stay with it once it is approved, as its record. */
export const submissions = tidegate.table("submissions", {
  id: uuid().primaryKey(),
  kind: text().$type<SubmissionKind>().notNull(),
  state: text().$type<SubmissionState>().notNull().default("PENDING"),
  name: text().notNull(),
  title: text(),
  regionSet: text("region_set"),
  members: jsonb().$type<string[]>(),
  table: bytea("table_file"),
  description: bytea("description_file"),
  script: text(),
  note: text(),
  contact: text(),
  warnings: jsonb().$type<Notice[]>().notNull().default([]),
  reply: text(),
  /** A digest of the sender's address, for the limit on rate. */
  client: text().notNull(),
  submittedAt: timestamp("submitted_at", { withTimezone: true }).notNull().defaultNow(),
});
