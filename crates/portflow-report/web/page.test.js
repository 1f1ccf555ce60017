// The map, and the panels about ports.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import {
  PHONE,
  count,
  fill,
  isVisible,
  onPage,
  page,
  painted,
  picture,
  press,
  text,
  using,
} from "./pages.js";

async function region(across, up) {
  await fill("#across", across);
  await fill("#up", up);
  return text("#corners");
}

onPage("mill", "a row shows the cut of either end, by mouse or keyboard", async () => {
  assert.equal(
    await text("#detail"),
    "The limit is set by a → b (10 of 10) and a → c (1.5 of 1.5).",
  );
  const overview = await picture();
  await press("#type-rows tr:nth-child(3) button", "Enter");
  assert.equal(await text("#caption"), "Least value of -mill: -5.5");
  assert.match(await text("#detail"), /b ↔ c \(4 of 4\) and a → c/);
  assert.notEqual(await picture(), overview);
  await page.click("#type-rows th");
  assert.equal(await text("#caption"), "Greatest value of plant: 11.5");
  await page.click("#back");
  assert.equal(await picture(), overview);
});

onPage("mill", "an outage shows what is left", async () => {
  await page.click("#flow-outages tr::-p-text(a → c)");
  assert.equal(await text("#caption"), "Without a → c. Greatest flow: 10");
  await page.click("#flow-fatal tr::-p-text(a → b)");
  assert.match(await text("#caption"), /^Without a → b\. Unserved: 0.5 of a demand of 2/);
});

onPage("mill", "the picture pans, zooms, fits, changes theme and has tooltips", async () => {
  const fitted = await picture();
  await page.hover("#canvas");
  const drag = async () => {
    await page.mouse.down();
    await page.mouse.move(100, 300);
    await page.mouse.up();
  };
  for (const move of [
    () => page.mouse.wheel({ deltaY: -200 }),
    drag,
    () => press("#canvas", "ArrowLeft"),
    () => page.click("#zoom-in"),
  ]) {
    await move();
    assert.notEqual(await picture(), fitted);
    await press("#canvas", "0");
    assert.equal(await picture(), fitted);
  }
  await page.click("#theme");
  assert.notEqual(await picture(), fitted);
  await fill("#find", "C");
  await painted();
  await page.hover("#canvas");
  assert.equal(await text("#tooltip"), "c");
});

onPage("mill", "the region has exact corners, in order", async () => {
  assert.equal(
    await region(1, 2),
    "0 ≤ town ≤ 9.5; 2 ≤ mill ≤ 5.5; 2 ≤ town + mill ≤ 11.5. Corners: (9.5, 2), (6, 5.5), (0, 5.5), (0, 2).",
  );
  assert.equal(
    await text("#tradeoff"),
    "They compete: alone, town can reach 9.5 and mill 5.5, but together only 11.5.",
  );
  await region(0, 2);
  assert.equal(await text("#tradeoff"), "They depend on each other: plant must be at least mill.");
  await region(1, 1);
  assert.match(await text("#tradeoff"), /two different/);
});

onPage("mill", "the region opens on the ports that compete", async () => {
  assert.match(await text("#tradeoff"), /^They compete: alone, town/);
  assert.ok(await isVisible("#plot"));
});

onPage("degenerate", "a region can be a line, a quadrant or a point", async () => {
  assert.match(await region(0, 1), /a \+ b = 0\. The region goes on/);
  assert.match(await region(2, 3), /0 ≤ c ≤ ∞; 1 ≤ d ≤ ∞.* Corners: \(0, 1\)\. The region goes on/);
  assert.equal(await region(4, 5), "e = 3; f = 3; e - f = 0. Corners: (3, 3).");
  await page.click("#type-rows th");
  assert.equal(await text("#caption"), "Greatest value of a: unlimited");
});

/** Runs in the page. */
function tryAll(trials) {
  const fields = document.querySelectorAll("#fields input");
  return trials.map(({ values }) => {
    values.forEach((value, port) => (fields[port].value = value));
    fields[0].dispatchEvent(new Event("input", { bubbles: true }));
    const { dataset, textContent } = document.getElementById("verdict");
    return [dataset.answer, textContent];
  });
}

test("verdicts and their reasons are the solver's", async () => {
  const seen = { yes: 0, no: 0, none: 0 };
  for (const { page: name, trials } of JSON.parse(
    readFileSync(join(process.env.PAGES, "checks.json")),
  )) {
    await using(name, async () => {
      for (const [place, [answer, words]] of (await page.evaluate(tryAll, trials)).entries()) {
        const { values, satisfied, reason } = trials[place];
        const context = `${name} at ${values}: "${words}", against "${reason}"`;
        assert.equal(
          answer,
          values.some(Boolean) ? ["no", "yes"][Number(satisfied)] : "none",
          context,
        );
        assert.ok(
          reason
            ? words.replace(/(?<=\d),(?=\d)/g, "").includes(` ${reason}`)
            : !words.includes("range"),
          context,
        );
        seen[answer] += 1;
      }
    });
  }
  assert.ok(seen.yes > 50 && seen.no > 50, JSON.stringify(seen));
});

onPage("mill", "a value is a finite number, in any spelling", async () => {
  const spellings = {
    "1.15E1": "yes",
    " -23 / -2 ": "yes",
    "+.5": "no",
    "≈11.5": "yes",
    "0.00001M": "yes",
    "18G": "no",
    "10,000": "no",
    "10,000/1,000": "yes",
    "11.500000000000000000001": "no",
  };
  for (const bad of ["inf", "1/0", "1,5", "0,500", "G", ".", "1e9999", "1/2/3", "0x10", "3/"])
    spellings[bad] = "invalid";
  const verdicts = await page.evaluate(
    tryAll,
    Object.keys(spellings).map((value) => ({ values: [value] })),
  );
  assert.deepEqual(
    verdicts.map(([answer]) => answer),
    Object.values(spellings),
  );
});

onPage("hostile", "names are text", async () => {
  const name = "</script><b id=evil>";
  await page.click("#type-rows th");
  await fill("#fields input", "99");
  await press("#canvas", "n");
  for (const place of [
    "h1",
    "#type-rows th",
    "#caption",
    "#tooltip",
    "#verdict",
    "#corners",
    "#flow-outages",
  ]) {
    assert.ok((await text(place)).includes(name), place);
  }
  assert.equal(await page.title(), name);
  assert.equal(await count("b"), 0);
});

onPage("paper", "the reassembly steps to a boundary of just the ports", async () => {
  await page.click("#peelings");
  assert.match(await text("#legend"), /peeling 1.*peeling 2/);
  await page.click("#next");
  assert.match(await text("#caption"), /^Merge 1 of \d+: a boundary of 4 arcs/);
  await press("#step", "End");
  assert.match(await text("#caption"), /^Merge (\d+) of \1: a boundary of 2 arcs/);
});

onPage(
  "paper",
  "on a phone, the steps of the reassembly are beside their picture",
  async () => {
    await page.click("#next");
    const [top, bottom] = await page.evaluate(() => [
      document.getElementById("canvas").getBoundingClientRect().top,
      document.getElementById("next").getBoundingClientRect().bottom,
    ]);
    assert.ok(bottom - top < PHONE.height, `${top} to ${bottom}`);
  },
  PHONE,
);

onPage("mill", "the keyboard reaches each arc of a node, and follows it", async () => {
  const told = [];
  for (const key of ["n", "a", "a", "Enter"]) {
    await press("#canvas", key);
    told.push(await text("#tooltip div"));
  }
  assert.deepEqual(told, ["a", "plant", "a → b", "b"]);
});

onPage("infeasible", "an infeasible network shows its witness", async () => {
  assert.match(await text("#caption"), /node a must take in at least 7.*shortfall is 2/);
  assert.deepEqual([await isVisible("#flow-witness"), await isVisible("#types")], [true, false]);
});

onPage("empty", "an empty network has a page, which names its model", async () => {
  assert.match(await text("#size"), /0 nodes/);
  assert.match(await text("#about"), /transport model[^]*outer bound/);
});

onPage("large", "10,000 nodes say what is left out, and never guess", async () => {
  assert.match(await text("#types-note"), /30 ports is too large.*Cuts are left out/);
  assert.match(await text("#omitted"), /labels left out/);
  const trials = [["1"], ["1e9", "1", "1"], ["1", "1", "1"]].map((values) => ({ values }));
  assert.deepEqual(
    (await page.evaluate(tryAll, trials)).map(([answer]) => answer),
    ["yes", "no", "unknown"],
  );
  await page.click("#filters button::-p-text(p29)");
  assert.equal(await count("#type-rows tr"), 1);
  const fitted = await picture();
  await press("#canvas", "+");
  assert.notEqual(await picture(), fitted);
  await fill("#find", "5000");
  assert.match(await text("#tooltip"), /^5000/);
});
