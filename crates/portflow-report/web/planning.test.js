// Groups and labels, the tabs for demand, prices and traffic, and the page on a phone.
import assert from "node:assert/strict";
import {
  PHONE,
  fill,
  isVisible,
  onPage,
  page,
  painted,
  picture,
  press,
  rows,
  text,
} from "./pages.js";

onPage("towns", "hubs are not counted or found, and nodes go by their labels", async () => {
  assert.match(await text("#size"), /^5 nodes · 5 arcs · 2 ports/);
  assert.equal(
    await text("#detail"),
    "The limit is set by Birch ↔ Cedar (7G of 7G) and Elm (5) ↔ Ash (5G of 5G).",
  );
  for (const [wanted, found] of Object.entries({
    ced: /^Cedarid 3/,
    2: /^Birch/,
    "birch - cedar": /^Birch ↔ Cedar/,
    "4->3": /^Cedar ↔ Elm/,
    west: /^No node/,
  })) {
    await fill("#find", wanted);
    assert.match(await text("#tooltip"), found);
  }
  await fill("#find", "elm");
  await press("#find", "Enter");
  assert.deepEqual([await text("#found"), await text("#tooltip div")], ["2 of 2", "Elm (5)"]);
});

onPage("towns", "two ports that only pass flow through get a sentence, not a plot", async () => {
  assert.equal(
    await text("#tradeoff"),
    "Either fixes the other: west and east are equal, and west can carry 0 to 12G.",
  );
  assert.equal(await isVisible("#plot"), false);
});

onPage("towns", "an upgrade shows the flow with it built", async () => {
  assert.deepEqual(await rows("flow-upgrades"), ["Elm (5) ↔ Ash: +∞", "Birch ↔ Cedar: +1G"]);
  const before = await picture();
  await page.click("#flow-upgrades tbody tr:last-child");
  assert.equal(await text("#caption"), "With Birch ↔ Cedar raised by 1G. Greatest flow: 13G");
  assert.notEqual(await picture(), before);
});

onPage("short", "the demand tab has who goes short, outages and upgrades", async () => {
  assert.equal(await isVisible("#demand-short"), false);
  await page.click("#tab-demand");
  assert.equal(await text("#headline"), "Unserved4");
  assert.equal(await isVisible("#flow-witness"), false);
  assert.deepEqual(await rows("demand-short"), ["village: 4 of 12"]);
  assert.match(await text("#detail"), /city ↔ village \(8 of 8\)/);
  const before = await picture();
  await page.click("#demand-losses tbody tr");
  assert.equal(await text("#caption"), "Without plant ↔ city. Unserved: 32 of a demand of 82");
  assert.notEqual(await picture(), before);
  await page.click("#demand-cures tbody tr");
  assert.match(await text("#caption"), /raised by 4\. The whole demand of 82 is served/);
  await page.click("#back");
  assert.equal(await text("#caption"), "Unserved: 4 of a demand of 82");
});

onPage("county", "the prices tab ranks congested arcs, and each node has its price", async () => {
  await page.click("#tab-prices");
  assert.equal(await text("#headline"), "Least cost1700");
  assert.deepEqual(await rows("prices-congested"), ["plant ↔ city: 40"]);
  await fill("#find", "village");
  assert.match(await text("#tooltip"), /price 50/);
});

onPage("short", "a reload keeps the tab, and prices say why there are none", async () => {
  await page.click("#tab-prices");
  await page.reload();
  await painted();
  assert.equal(await text("#headline"), "No prices");
  assert.match(await text("#prices-unpriced"), /serves every demand.*Demand tab/);
});

onPage("chain", "choosing an outage brings it into view, and long names differ", async () => {
  await page.click("#tab-demand");
  const whole = await picture();
  await page.click("#demand-losses tbody tr");
  assert.match(await text("#caption"), /^Without Substati…298 ↔ Substati…299\. Unserved: 1 of/);
  // Nothing but the map's tooltips says what is in view.
  await painted();
  await page.hover("#canvas");
  assert.match(await text("#tooltip"), /number 29[89]/);
  await page.click("#back");
  assert.equal(await picture(), whole);
});

onPage("tolls", "the cost curve is read corner by corner", async () => {
  await page.click("#tab-prices");
  await fill("#corner", 1);
  assert.equal(
    await text("#reading"),
    "A flow of 4 costs 4. Its last unit costs 1. The next costs 3.",
  );
});

onPage("traffic", "traffic ranks the fullest arcs, and points them out", async () => {
  assert.equal(await isVisible("#tabs"), false);
  assert.equal(await text("#headline"), "Peak load150%");
  assert.match(await text("#traffic-fullest p"), /the least possible.*do not fit/);
  assert.deepEqual(await rows("traffic-upgrades"), ["b ↔ c: 0.25", "a ↔ c: 0.25"]);
  await page.click("#traffic-fullest tbody tr:last-child");
  assert.match(await text("#tooltip"), /^c ↔ d.*3 of 10, and 1 back30%/);
});

/** Runs in the page. Long tables scroll downwards on purpose, and the labels of fields end in an ellipsis. */
function clipped() {
  const isCut = (box) =>
    box.getBoundingClientRect().right > innerWidth ||
    (box.scrollWidth > box.clientWidth + 1 && !box.matches(".fields label")) ||
    (box.scrollHeight > box.clientHeight + 1 && box.matches("h1, #story, #map, #legend"));
  const boxes = [...document.querySelectorAll("body *:not(svg *, option)")];
  return boxes
    .filter((box) => box.clientWidth > 0 && isCut(box))
    .map((box) => box.id || box.tagName);
}

for (const name of ["towns", "hostile", "short", "tolls", "traffic", "check1", "day", "risk"]) {
  onPage(
    name,
    `nothing of ${name} is clipped on a phone`,
    async () => {
      assert.deepEqual(await page.evaluate(clipped), []);
      for (const tab of await page.$$("#tabs:not([hidden]) button")) {
        await tab.click();
        assert.deepEqual(await page.evaluate(clipped), []);
      }
    },
    PHONE,
  );
}
