import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { packagePath } from "../../src/package-root.ts";
import { open } from "../support/browser.ts";
import { scratchFolder } from "../support/files.ts";
import { ninoIn } from "../support/nino.ts";
import { serve } from "../support/processes.ts";

const home = scratchFolder();

test("the example dashboard, opened as a file, shows the demo's numbers", async () => {
  const { url } = await serve(["--demo", "--home", home.path()]);
  const page = await open(`${pathToFileURL(packagePath("examples", "dashboard.html"))}?gateway=${url()}`, url());

  for (const id of ["demo-winds/UWND", "demo-winds/VWND", "demo-coads/SST", "demo-nino/nino12"]) {
    await page.getByLabel("Variable").selectOption(id);
    await page.getByText(`Monthly means of ${id}`).waitFor();
    expect(await page.locator("td").count()).toBe(5 * 12);
  }
  const cells = await page.getByRole("row", { name: "Haida Gwaii" }).locator("td").allTextContents();
  expect(cells).toEqual(ninoIn(1990).map((value) => value.toFixed(1)));
}, 120_000);
