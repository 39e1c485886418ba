import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { packagePath } from "../../src/package-root.ts";
import { scratchFolder } from "../support/files.ts";
import { ninoIn } from "../support/nino.ts";
import { serve } from "../support/processes.ts";

const home = scratchFolder();

test("the example dashboard, opened as a file, shows the demo's numbers", async () => {
  const { url } = await serve(["--demo", "--home", home.path()]);
  const browser = await chromium.launch({ executablePath: "/usr/bin/chromium", args: ["--no-sandbox"] });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const errors: string[] = [];
  page.on("pageerror", ({ message }) => errors.push(message));
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  await page.goto(`${pathToFileURL(packagePath("examples", "dashboard.html"))}?gateway=${url()}`);

  for (const id of ["demo-winds/UWND", "demo-winds/VWND", "demo-coads/SST", "demo-nino/nino12"]) {
    await page.getByLabel("Variable").selectOption(id);
    await page.getByText(`Monthly means of ${id}`).waitFor();
    expect(await page.locator("td").count()).toBe(5 * 12);
  }
  const cells = await page.getByRole("row", { name: "Haida Gwaii" }).locator("td").allTextContents();
  expect(cells).toEqual(ninoIn(1990).map((value) => value.toFixed(1)));
  expect(errors).toEqual([]);
}, 120_000);
