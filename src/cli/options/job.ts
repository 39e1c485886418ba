import { type Command, InvalidArgumentError, Option } from "commander";

export interface JobFlags {
  job?: boolean;
  webhook?: string;
  email?: string;
}

export const addJobOptions = (command: Command): Command =>
  command
    .optionsGroup("As a job:")
    .option("--job", "leave the work to a worker, and print the job's id; the variables must be in the catalog")
    .option("--webhook <url>", "send a POST request here when the job ends")
    .option("--email <address>", "send mail here when the job ends");

export const jobsAtOnceOption = (): Option =>
  new Option("--jobs <number>", "how many jobs to run at once")
    .env("TIDEGATE_JOBS")
    .default(1)
    .argParser((text) => {
      if (/^\d{1,2}$/.test(text)) return Number(text);
      throw new InvalidArgumentError("Give a number from 0 to 99.");
    });
