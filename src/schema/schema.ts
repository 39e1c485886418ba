import { builder } from "./builder.ts";
import "./dataset-changes.ts";
import "./fetch.ts";

export const schema = builder.toSchema();
