import { builder } from "./builder.ts";
import "./dataset-changes.ts";
import "./fetch.ts";
import "./remote.ts";

export const schema = builder.toSchema();
