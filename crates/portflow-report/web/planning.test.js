// Groups and labels, the tabs for demand, prices and traffic, and the page on a phone.
import assert from "node:assert/strict";
import { onPage, page, picture, text } from "./pages.js";

/** A table's rows, each as its name and its figure. */
const rows = (id) =>
  page.$$eval(`#${id}-rows tr`, (all) =>
    all.map((row) => `${row.firstChild.textContent}: ${row.lastChild.textContent}`),
  );

onPage("towns", "hubs are not counted or found, and nodes go by their labels", async () => {
  assert.match(await text("#size"), /^5 nodes · 5 arcs · 2 ports/);
  assert.equal(
    await text("#detail"),
    "The limit is set by Birch ↔ Cedar (7G of 7G) and Elm (5) ↔ Ash (5G of 5G).",
  );
  for (const [wanted, found] of Object.entries({
    ced: /^Cedarid 3/,
    2: /^Birch/,
    west: /^No node/,
  })) {
    await page.fill("#find", wanted);
    assert.match(await text("#tooltip"), found);
  }
});

onPage("towns", "two ports that only pass flow through get a sentence, not a plot", async () => {
  assert.equal(
    await text("#tradeoff"),
    "Either fixes the other: west and east are equal, and west can carry 0 to 12G.",
  );
  assert.equal(await page.isVisible("#plot"), false);
});

onPage("towns", "an upgrade shows the flow with it built", async () => {
  assert.deepEqual(await rows("upgrade"), ["Elm (5) ↔ Ash: +∞", "Birch ↔ Cedar: +1G"]);
  const before = await picture();
  await page.click("#upgrade-rows tr:last-child");
  assert.equal(await text("#caption"), "With Birch ↔ Cedar raised by 1G. Greatest flow: 13G");
  assert.notEqual(await picture(), before);
});

/** Runs in the page. Long tables scroll downwards on purpose, and the labels of fields end in an ellipsis. */
function clipped() {
  const isCut = (box) =>
    box.getBoundingClientRect().right > innerWidth ||
    (box.scrollWidth > box.clientWidth + 1 && !box.matches("#fields label")) ||
    (box.scrollHeight > box.clientHeight + 1 && box.matches("h1, #story, #map, #legend"));
  const boxes = [...document.querySelectorAll("body *:not(svg *, option)")];
  return boxes
    .filter((box) => box.clientWidth > 0 && isCut(box))
    .map((box) => box.id || box.tagName);
}

for (const name of ["towns", "hostile", "infeasible", "check1"]) {
  onPage(name, `nothing of ${name} is clipped on a phone`, async () => {
    await page.setViewportSize({ width: 340, height: 640 });
    try {
      assert.deepEqual(await page.evaluate(clipped), []);
      for (const tab of await page.locator("#tabs button:visible").all()) {
        await tab.click();
        assert.deepEqual(await page.evaluate(clipped), []);
      }
    } finally {
      await page.setViewportSize({ width: 1200, height: 800 });
    }
  });
}
