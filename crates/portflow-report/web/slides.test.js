// The present view, printed and saved.
import assert from "node:assert/strict";
import { onPage, page, text } from "./pages.js";

/** Runs in the page. */
function sheet() {
  const slide = document.querySelector("#sheet > svg");
  const colours = (selector) =>
    [...slide.querySelectorAll(selector)].flatMap((mark) =>
      ["fill", "stroke"].flatMap((paint) => mark.getAttribute(paint) ?? []),
    );
  return {
    paper: colours(":scope > rect"),
    key: colours(".entry > :first-child"),
    map: colours(".map *"),
    words: slide.textContent,
  };
}

onPage("valley", "a print from dark mode is light, and matches its legend", async () => {
  await page.click("#type-rows th");
  await page.evaluate(() => (document.documentElement.dataset.theme = "dark"));
  await page.pdf();
  const { paper, key, map, words } = await page.evaluate(sheet);
  assert.deepEqual(paper, ["rgb(255, 255, 255)"]);
  assert.ok(key.includes("rgb(207, 42, 60)"), "the bottleneck has the light theme's red");
  assert.deepEqual(
    key.filter((colour) => !map.includes(colour)),
    [],
  );
  assert.ok(words.includes(await text("#caption")) && words.includes("Transport model"));
});

/** Runs in the page. It gives the file that a button saves, without the browser's download. */
function saved(id) {
  return new Promise((done) => {
    HTMLAnchorElement.prototype.click = () => {};
    URL.createObjectURL = (file) => {
      if (file.type === "image/png") createImageBitmap(file).then(({ width }) => done(width));
      else file.text().then(done);
      return "";
    };
    document.getElementById(id).click();
  });
}

onPage("day", "the present view is saved as SVG and as PNG", async () => {
  const svg = await page.evaluate(saved, "save-svg");
  for (const words of [await text("#caption"), "level of battery", "island.json"])
    assert.ok(svg.includes(words), words);
  assert.doesNotMatch(svg, /var\(|NaN|undefined/);
  assert.equal(await page.evaluate(saved, "save-png"), 2560);
});

onPage("hostile", "names stay text in a saved picture", async () => {
  const svg = await page.evaluate(saved, "save-svg");
  assert.ok(svg.includes("&lt;/script&gt;") && !svg.includes("<b id"));
  assert.equal(await page.evaluate(saved, "save-png"), 2560);
});
