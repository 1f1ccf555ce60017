// Opens the pages that tests/report/browser.rs wrote to the folder PAGES.
import assert from "node:assert/strict";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { launch } from "./browser.js";

const browser = await launch();
export const page = await browser.newPage({
  viewport: { width: 1200, height: 800 },
  offline: true,
});
after(() => browser.close());

const faults = [];
page.on("pageerror", (error) => faults.push(error.message));
page.on("console", (message) => faults.push(message.text()));
page.on("request", (request) => request.isNavigationRequest() || faults.push(request.url()));

export const text = (selector) => page.textContent(selector);
export const painted = () =>
  page.evaluate(
    () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))),
  );

export async function picture() {
  await painted();
  return page.$eval("#canvas", (canvas) => canvas.toDataURL());
}

/** Opens a page and uses it. Any error, console message or request fails the test. */
export async function using(name, use) {
  await page.goto(pathToFileURL(join(process.env.PAGES, `${name}.html`)).href);
  await painted();
  await use();
  await painted();
  assert.deepEqual(faults.splice(0), []);
}

export const onPage = (name, title, use) => test(title, () => using(name, use));
