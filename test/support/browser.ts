import { readFileSync } from "node:fs";
import { chromium } from "playwright-core";
import { expect, onTestFinished } from "vitest";

/** Opens an address in Debian's Chromium. The test fails on a console error or a request to another site. */
export async function open(address, site = new URL(address).origin) {
  const browser = await chromium.launch({
    executablePath: "/usr/bin/chromium",
    args: ["--no-sandbox", "--enable-unsafe-swiftshader"],
  });
  const page = await browser.newPage({ viewport: { width: 1280, height: 860 } });
  const faults = [];
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on(
    "request",
    (request) => request.url() !== address && new URL(request.url()).origin !== site && faults.push(request.url()),
  );
  onTestFinished(async () => {
    await browser.close();
    expect(faults).toEqual([]);
  });
  await page.goto(address);
  return page;
}

/** The text of the file that a click downloads. */
export async function downloaded(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), button.click()]);
  return readFileSync(await download.path(), "utf8");
}
