// Writes schema.graphql from the schema that the source defines.
import { writeFileSync } from "node:fs";
import { printSchema } from "graphql";
import { schema } from "../src/schema/schema.ts";

writeFileSync("schema.graphql", `${printSchema(schema)}\n`);
