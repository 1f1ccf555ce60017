// Opens the pages in the folder PAGES, in the browser that KIND names.
import assert from "node:assert/strict";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { launch } from "./browser.js";

export const DESKTOP = { width: 1200, height: 800 };
export const PHONE = { width: 340, height: 640 };

const browser = await launch(process.env.KIND);
export const page = await browser.newPage();
page.setDefaultTimeout(120_000);
after(() => browser.close());

const faults = [];
page.on("pageerror", (error) => faults.push(error.message));
page.on("console", (message) => faults.push(message.text()));
page.on("request", (request) => {
  if (!request.isNavigationRequest() && !/^(data|blob):/.test(request.url()))
    faults.push(request.url());
});
// The page's own policy would block a request before it could be seen.
await page.evaluateOnNewDocument(() =>
  addEventListener("securitypolicyviolation", ({ blockedURI }) => console.error(blockedURI)),
);

export const text = (selector) => page.$eval(selector, (found) => found.textContent);
export const count = (selector) => page.$$eval(selector, (all) => all.length);
export const isVisible = (selector) => page.$eval(selector, (found) => found.checkVisibility());
export const painted = () =>
  page.evaluate(
    () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))),
  );

/** A ranking's rows, each as its name and its figure. */
export const rows = (id) =>
  page.$$eval(`#${id} tbody tr`, (all) =>
    all.map((row) => `${row.querySelector("th span").textContent}: ${row.lastChild.textContent}`),
  );

export const fill = (selector, value) =>
  page.$eval(
    selector,
    (field, value) => {
      field[field.matches("select") ? "selectedIndex" : "value"] = value;
      for (const type of ["input", "change"])
        field.dispatchEvent(new Event(type, { bubbles: true }));
    },
    value,
  );

export async function press(selector, key) {
  await page.focus(selector);
  await page.keyboard.press(key);
}

export async function picture() {
  await painted();
  return page.$eval("#canvas", (canvas) => canvas.toDataURL());
}

/** Opens a page and uses it. Any error, console message or request fails the test. */
export async function using(name, use, viewport = DESKTOP) {
  if (page.viewport()?.width !== viewport.width) await page.setViewport(viewport);
  await page.goto(pathToFileURL(join(process.env.PAGES, `${name}.html`)).href);
  await painted();
  await use();
  await painted();
  assert.deepEqual(faults.splice(0), []);
}

export const onPage = (name, title, use, viewport) => test(title, () => using(name, use, viewport));
