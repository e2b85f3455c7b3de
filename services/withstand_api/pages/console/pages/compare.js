// Finished jobs side by side: their answers, the inputs that differ, and the tables that they share.

import { call } from "../api.js";
import { h, heading, help, panel } from "../dom.js";
import { jobName } from "../job-names.js";
import { cautionsView } from "../result/cautions.js";
import { table } from "../tables.js";
import { choice, label, said, shown } from "../text.js";
import { t, titled } from "../words.js";

const [LETTERS, MOST_ROWS, LONGEST_LIST] = ["ABCD", 30, 12];

function leaves(value, path = []) {
  const isBranch = value && typeof value === "object" && (!Array.isArray(value) || value.length > LONGEST_LIST || typeof value[0] === "object");
  return isBranch ? Object.entries(value).flatMap(([key, inner]) => leaves(inner, [...path, key])) : [[path.join("."), value]];
}

// As [path, ...each one's value], for every path at which the inputs do not all agree.
export function differing(inputs) {
  const flat = inputs.map((each) => new Map(leaves(each)));
  const paths = new Set(flat.flatMap((each) => [...each.keys()]));
  return [...paths].map((path) => [path, ...flat.map((each) => each.get(path))]).filter(([, ...values]) => new Set(values.map((value) => JSON.stringify(value))).size > 1);
}

function inputsTable(jobs) {
  const rows = differing(jobs.map(({ provenance }) => provenance.inputs));
  const named = (path) => path.split(".").filter((step) => step !== "href").map((step) => (/^\d+$/.test(step) ? Number(step) + 1 : label(step))).join(" › ");
  const file = (path, { provenance }) => provenance.datasets.find(({ input }) => `${input}.href` === path)?.name;
  const cells = ([path, ...values]) => [named(path), ...values.map((value, i) => file(path, jobs[i]) ?? (typeof value === "string" ? choice(value) : shown(value)))];
  // An input that differs all through, such as a list of bridges, takes one row.
  const brief = [...Map.groupBy(rows, ([path]) => path.split(".")[0])].flatMap(([name, own]) =>
    own.length > MOST_ROWS ? [[label(name), ...jobs.map(({ provenance }) => (name in provenance.inputs ? t("differs") : "–"))]] : own.map(cells));
  return rows.length ? table([t("Input"), ...jobs.map((_, i) => LETTERS[i])], brief, t("Inputs that differ"), "words left") : h("p", {}, t("The inputs are the same."));
}

// Tables of one title become one, in which rows that begin alike stand together.
function joinedTables(jobs) {
  const all = jobs.flatMap(({ summary }, i) => summary.tables.map((each) => ({ ...each, letter: LETTERS[i] })));
  return [...Map.groupBy(all, ({ title }) => title)].map(([title, tables]) => {
    const columns = [...new Set(tables.flatMap((each) => each.columns))];
    const rows = tables.flatMap((each) => each.rows.map((row) => [each.letter, ...columns.map((name) => row[each.columns.indexOf(name)] ?? "–")]));
    const together = [...Map.groupBy(rows, (row) => row[1]).values()].flat();
    const notes = [...Map.groupBy(tables.filter(({ note }) => note), ({ note }) => note)];
    return panel(titled(title),
      table([t("Job"), ...columns.map(titled)], together, titled(title)),
      notes.map(([note, own]) => help(h("b", {}, `${own.map(({ letter }) => letter).join(", ")}: `), said(note))));
  });
}

export async function comparePage(_, ...ids) {
  const load = async (id) => {
    const [job, summary, cautions, provenance] = await Promise.all(["", "/results/summary", "/results/cautions", "/results/provenance"].map((path) => call(`jobs/${id}${path}`)));
    return { job, summary, cautions, provenance };
  };
  const jobs = await Promise.all(ids.slice(0, LETTERS.length).map(load));
  const card = ({ job, summary, cautions }, i) =>
    panel([h("span", { class: "letter" }, LETTERS[i]), " ", h("a", { href: `#/job/${job.jobID}` }, jobName(job))], h("p", {}, said(summary.headline)), cautionsView(cautions));
  return [heading(t("Compare jobs")), h("div", { class: "halves" }, jobs.map(card)), panel(t("Inputs that differ"), inputsTable(jobs)), joinedTables(jobs)];
}
