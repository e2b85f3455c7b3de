// A job's outputs, each to look into and to download.

import { fault, fill, h, help, list } from "../dom.js";
import { facts, rowsTable } from "../tables.js";
import { count, said } from "../text.js";
import { t } from "../words.js";

const PREVIEW_ROWS = 50;
const SHOWN_ELSEWHERE = ["summary", "warnings", "cautions", "report", "report_document"];
const FORMATS = { csv: "CSV", xlsx: "Excel", geojson: "GeoJSON", json: "JSON" };
const STANDINGS = { ours: t("Our choice"), restored: t("Reconstructed") };

/** @param {import("./records.js").Assumption} assumption */
function withStanding({ standing, statement }) {
  if (standing === "stated") return said(statement.text);
  return [h("b", {}, `${STANDINGS[standing]}: `), said(statement.text)];
}

async function assumptionLines(output) {
  const report = await output("report_document");
  if (report) return report.assumptions.map(withStanding);
  return (await output("assumptions")).map((line) => said(line));
}

async function preview(output, { name, title, kind, rows }) {
  if (name === "assumptions") {
    const lines = await assumptionLines(output);
    return lines.length ? list(lines) : help(t("None"));
  }
  if (kind === "object") return facts(await output(name));
  if (kind !== "table") return facts({ [name]: await output(name) });
  return [
    rowsTable(await output(name, `?limit=${PREVIEW_ROWS}`), t(title)),
    rows > PREVIEW_ROWS && help(t("The first {shown} of {count}.", { shown: PREVIEW_ROWS, count: count(rows) })),
  ];
}

function download(listed, output, address) {
  const { name, title, kind, formats } = listed;
  const links = formats.map((f) => h("a", { href: address(name, { f }), download: `${name}.${f}`, "aria-label": `${t(title)}: ${FORMATS[f]}` }, FORMATS[f]));
  const body = h("div");
  async function look() {
    if (body.hasChildNodes()) return;
    fill(body, await preview(output, listed).catch((error) => fault(said(error.message))));
  }
  return h("div", { class: "output" },
    h("div", { class: "formats" }, links.length ? links : h("a", { href: address(name), download: true }, t("Download"))),
    kind === "geojson" || kind === "file" ? h("span", {}, t(title)) : h("details", { ontoggle: look }, h("summary", {}, t(title)), body));
}

// `output(name, query)` fetches an output's value, and `address(name, query)` is a link to it.
export const downloads = (outputs, output, address) =>
  outputs.filter(({ name, kind, rows }) => !SHOWN_ELSEWHERE.includes(name) && kind !== "figure" && rows !== 0).map((listed) => download(listed, output, address));
