// The pages that the command writes, against what it prints. cases.js made both.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { count, fill, onPage, page, picture, rows, text } from "./pages.js";

const wordsOf = (name) => name.match(/[\p{L}\d]+/gu);
/** The last number of a range such as `[0, 40]`, or else the first. */
const numberIn = (figure) =>
  Number(
    figure
      .replace(/^\[[^ ]+ /, "")
      .replace(/(?<=\d),(?=\d)/g, "")
      .match(/-?\d[\d.]*/)?.[0] ?? Infinity,
  );

/** Runs in the page. It chooses each end of the first types, and reads the table of its cut. */
function cutsOfTypes() {
  return [...document.querySelectorAll("#type-rows button")].slice(0, 30).map((end) => {
    end.click();
    const terms = [...document.querySelectorAll("#term-rows td:last-child")];
    return { end: end.textContent, terms: terms.map((cell) => cell.textContent) };
  });
}

for (const { name, heads } of JSON.parse(readFileSync(join(process.env.PAGES, "cases.json")))) {
  onPage(name, `${name} ranks as the command does, and its cuts add up`, async () => {
    for (const { panel, lines } of heads) {
      const listed = await rows(panel);
      assert.ok(lines.length > 0, `the command has no list for ${panel}`);
      for (const [place, line] of lines.entries()) {
        const [[theirName, theirs], [ourName, ours]] = [
          line.split(" : "),
          listed[place].split(": "),
        ];
        const context = `${panel}: "${listed[place]}", against "${line}"`;
        const named = wordsOf(theirName);
        assert.ok(
          wordsOf(ourName).every((word) => ["port", ...named].includes(word)),
          context,
        );
        const [one, other] = [theirs, ours].map(numberIn);
        assert.ok(one === other || Math.abs(one - other) <= 1e-4 * Math.abs(one), context);
      }
    }
    if (name === "case2869") {
      const worst = (await rows("flow-fatal")).slice(0, 2).join();
      assert.match(worst, /893\.43 stranded.*777\.45 stranded/);
    }
    if ((await text("#size")).includes("DC power flow")) return;
    const cuts = (await page.evaluate(cutsOfTypes)).filter(({ end }) => !end.includes("∞"));
    assert.equal(cuts.length > 0, ["valley", "guarantee", "case118-areas"].includes(name));
    for (const { end, terms } of cuts) {
      const sum = terms.reduce((sum, term) => sum + numberIn(term), 0);
      assert.ok(Math.abs(sum - numberIn(end)) < 1e-6, `${terms} do not add up to ${end}`);
    }
  });
}

onPage("valley", "a term that is subtracted says so, at the bound that holds it", async () => {
  await page.click("#type-rows tr::-p-text(wind - mill)");
  assert.equal(await text("#caption"), "Greatest value of wind - mill: 40");
  assert.equal(
    await text("#detail"),
    "The limit is set by wind (60 of 60), less mill (20, its least).",
  );
});

onPage("lines", "under physics there are loadings, and no types to decide by", async () => {
  await page.click("#tab-loadings");
  assert.equal((await rows("loadings-fullest"))[0], "direct: 100%");
  assert.equal(await count("#fields input"), 0);
});

onPage("day", "the slider goes through the steps, with the stores' levels", async () => {
  const opening = await picture();
  await fill("#moment", 1);
  assert.match(await text("#caption"), /\. An hour costs/);
  assert.match(await text("#timeline"), /level of battery: \d/);
  assert.notEqual(await picture(), opening);
  await page.click("#steps-worst tbody tr");
  assert.equal(await picture(), opening);
});

onPage("screen", "a loss can be chosen, and shows the overload that it adds", async () => {
  const [lost, loading] = (await rows("screen-losses"))[0].split(": ");
  await page.click("#screen-losses tbody tr");
  assert.match(await text("#caption"), new RegExp(`^Without ${lost}\\. \\d lines? overloaded`));
  assert.ok((await text("#detail")).includes(`(${loading}, from`));
});

onPage("guarantee", "a guarantee stands beside the plain range", async () => {
  assert.match(await text("#guarantee-guarantees tbody tr"), /0 to 132\.5 with none lost/);
  assert.match(await text("#caption"), /^Without .*against 132\.5 with none lost/);
});

onPage("domain", "each edge of a domain names its line and its loss", async () => {
  const edges = await page.$$eval("#domain-rows th", (all) =>
    all.map((edge) => [...edge.children].map((part) => part.textContent)),
  );
  assert.ok(
    edges.every(([name]) => /^\w ↔ \w, after losing \w ↔ \w$/.test(name)),
    `${edges}`,
  );
  assert.deepEqual(edges.map(([, corners]) => corners.split(" to ")[0]).sort(), [
    "(-100; 0)",
    "(-100; 100)",
    "(0; -100)",
    "(0; 100)",
    "(100; -100)",
    "(100; 0)",
  ]);
  await fill("#domain-up", 0);
  assert.match(await text("#domain-note"), /different port/);
});
