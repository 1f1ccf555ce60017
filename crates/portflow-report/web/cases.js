// Has the command PORTFLOW write pages to the folder PAGES, beside what it prints for the same questions.
import { spawnSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../../..", import.meta.url));
const corpus = resolve(root, process.env.PORTFLOW_CORPUS ?? "../shared", "data");

const [SAVINGS, DEAREST] = ["would save:", "highest first:"];

/** Each ranking is its panel, the command that lists it, and how the line before that list ends. */
const grid = (physics = "") => [
  ["demand-losses", `outages --serve ${physics}`, ""],
  ["prices-congested", `cost ${physics}`, SAVINGS],
  ["prices-dearest", `cost ${physics}`, DEAREST],
];
const transfer = [
  ["flow-outages", "outages", ""],
  ["flow-upgrades", "outages --upgrades"],
];
const fullest = (tab, question) => [[`${tab}-fullest`, question, "fullest arcs:"]];
const CASE118 = "data/matpower/pglib_opf_case118_ieee.m";
const SIOUX = "data/tntp/SiouxFalls_net.tntp --demands data/tntp/SiouxFalls_trips.tntp";
const EQUILIBRIUM = "route --objective equilibrium";

/** Each is a page's name, its input, the command that writes it, and its rankings. */
const CASES = [
  ["valley", "fixtures/valley.json", "report", [transfer[1]]],
  ["lines", "fixtures/triangle.json", "report --physics", grid("--physics").slice(1)],
  ["day", "fixtures/island.json --series fixtures/island-day.csv", "cost --physics", []],
  [
    "risk",
    "fixtures/island.json --series fixtures/island-day.csv",
    "risk",
    [["risk-nodes", "risk", "nodes:"]],
  ],
  ["screen", "fixtures/ring.json", "screen", []],
  ["guarantee", "fixtures/valley.json --set mill=0:70", "report --survive 1", []],
  ["domain", "PAGES/zones.json", "type --facets --secure", []],
  ["build", "fixtures/growth.json", "build --survive 1", []],
  [
    "roads",
    "fixtures/town_net.tntp --demands fixtures/town_trips.tntp",
    EQUILIBRIUM,
    fullest("roads", EQUILIBRIUM),
  ],
  ["case118-areas", `${CASE118} --in 10 --in 89 --out 59 --port 80`, "report", transfer],
  ["case118-physics", `${CASE118} --supplies`, "report --physics", grid("--physics")],
  [
    "case2869",
    "data/matpower/pglib_opf_case2869_pegase.m --supplies",
    "report --show flow",
    grid(),
  ],
  [
    "sioux",
    SIOUX,
    "report",
    [...fullest("traffic", "route"), ["traffic-upgrades", "route", "for each unit:"]],
  ],
];

function run(line, ...more) {
  const words = line.split(" ").filter(Boolean);
  const placed = words.map((word) =>
    word.replace(/^data(?=\/)/, () => corpus).replace(/^PAGES/, () => process.env.PAGES),
  );
  const options = { cwd: root, encoding: "utf8" };
  const { status, stdout, stderr } = spawnSync(process.env.PORTFLOW, [...placed, ...more], options);
  if (status !== 0 && status !== 1) throw new Error(`portflow ${line}: ${stderr}`);
  return stdout.split("\n");
}

// Three equal lines in a ring. After one's loss, the two others carry what their ends put in.
const ring = ["a", "b", "c"].flatMap((node, place, all) => [
  { name: node.toUpperCase(), to: node, lower: "-inf", upper: "inf", direction: "both" },
  { from: node, to: all[(place + 1) % 3], lower: -100, upper: 100, reactance: 1 },
]);
writeFileSync(join(process.env.PAGES, "zones.json"), JSON.stringify({ arcs: ring }));

if (!existsSync(corpus)) console.log(`There is no ${corpus}, so real networks are left out.`);
const cases = CASES.filter(([, input]) => existsSync(corpus) || !input.includes("data/"));
const written = cases.map(([name, input, command, rankings]) => {
  run(`${command} ${input}`, "-o", join(process.env.PAGES, `${name}.html`));
  const heads = rankings.map(([panel, question, before]) => {
    const lines = run(`${question} ${input}`);
    const isBefore = (line) => (before ? line.endsWith(before) : line === before);
    const list = lines.slice(lines.findIndex(isBefore) + 1).slice(0, 3);
    const end = list.findIndex((line) => !line.includes(" : "));
    return { panel, lines: end < 0 ? list : list.slice(0, end) };
  });
  return { name, heads };
});
writeFileSync(join(process.env.PAGES, "cases.json"), JSON.stringify(written));
