import type { Command } from "commander";

export interface JobFlags {
  job?: boolean;
  webhook?: string;
  email?: string;
}

export const withJobOptions = (command: Command): Command =>
  command
    .optionsGroup("As a job:")
    .option("--job", "leave the work to a worker, and print the job's id; its variables must be in the catalog")
    .option("--webhook <url>", "is told when the job ends")
    .option("--email <address>", "likewise");
