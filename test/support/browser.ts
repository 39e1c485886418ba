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
  const problems = [];
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  page.on("pageerror", (error) => problems.push(error.message));
  page.on(
    "request",
    (request) => request.url() !== address && new URL(request.url()).origin !== site && problems.push(request.url()),
  );
  onTestFinished(async () => {
    await browser.close();
    expect(problems).toEqual([]);
  });
  await page.goto(address);
  return page;
}

/** Clicks a button, and returns the text of the file that the click downloads. */
export async function downloaded(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), button.click()]);
  return readFileSync(await download.path(), "utf8");
}
