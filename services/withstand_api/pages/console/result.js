// A finished job: its answer, figures and downloads.

import { call } from "./api.js";
import { facts, fault, fill, h, list, prose, rowsTable, table, warnings } from "./dom.js";
import { estimateForm } from "./estimate.js";
import { publishForm } from "./published.js";

const PREVIEW_ROWS = 50;
const LINK_LIFE_S = 12 * 3600;
const SHOWN_ELSEWHERE = ["summary", "warnings", "assumptions", "report"];

export async function result(id, process, again) {
  const base = `jobs/${id}/results`;
  // Pictures and downloads cannot send a key, so they go by a signed link.
  const [{ token }, summary, cautions, assumptions, { outputs }] = await Promise.all([
    call(`jobs/${id}/links`, { method: "POST", json: { expires_in_s: LINK_LIFE_S } }),
    ...["summary", "warnings", "assumptions"].map((name) => call(`${base}/${name}`)),
    call(`jobs/${id}/outputs`),
  ]);
  const address = (name, form) => `${base}/${name}?token=${token}${form ? `&f=${form}` : ""}`;
  const others = outputs.filter(({ name }) => !SHOWN_ELSEWHERE.includes(name));

  const figure = ({ name, title }) =>
    h("figure", {},
      h("a", { href: address(name), target: "_blank" }, h("img", { src: address(name), alt: title })),
      h("figcaption", {}, h("b", {}, `${title}. `), prose(process.outputs[name]?.description)));

  return [
    h("section", { class: "panel" },
      h("p", { class: "headline" }, summary.headline),
      h("div", { class: "actions" },
        h("a", { class: "button primary", href: address("report"), target: "_blank" }, "Open the report"),
        h("a", { class: "button", href: address("report"), download: `${process.id}-report.html` }, "Save the report"),
        again),
      warnings(cautions),
      summary.tables.map(({ title, columns, rows, note }) => [h("h2", {}, title), table(columns, rows, title), note && h("p", { class: "help" }, note)])),
    process.id === "bridge-library" && (await estimateForm(id)),
    h("div", { class: "figures" }, others.filter(({ kind }) => kind === "figure").map(figure)),
    h("section", { class: "panel" },
      h("h2", {}, "Data and downloads"),
      others.filter(({ kind, rows }) => kind !== "figure" && rows !== 0).map((output) => download(base, output, address)),
      assumptions.length > 0 && h("details", { class: "output" }, h("summary", {}, "Assumptions"), list(assumptions))),
    await publishForm(id, process.id),
  ];
}

function download(base, { name, title, kind, rows, formats }, address) {
  const words = { csv: "CSV", xlsx: "Excel", geojson: "GeoJSON", json: "JSON" };
  const links = formats.map((form) => h("a", { href: address(name, form), download: `${name}.${form}`, "aria-label": `${title} as ${words[form]}` }, words[form]));
  const body = h("div");
  const preview = async () => {
    if (body.hasChildNodes()) return;
    try {
      const value = await call(`${base}/${name}${kind === "table" ? `?limit=${PREVIEW_ROWS}` : ""}`);
      const cut = rows > PREVIEW_ROWS && h("p", { class: "help" }, `The first ${PREVIEW_ROWS} of ${rows.toLocaleString("en")} rows. The downloads have them all.`);
      fill(body, kind === "table" ? [rowsTable(value, title), cut] : facts(kind === "object" ? value : { [name]: value }));
    } catch (error) {
      fill(body, fault(error.message));
    }
  };
  const canPreview = kind !== "geojson" && kind !== "file";
  return h("div", { class: "output" },
    h("div", { class: "formats" }, links.length ? links : h("a", { href: address(name), download: true }, "Download")),
    canPreview ? h("details", { ontoggle: preview }, h("summary", {}, title), body) : h("span", {}, title));
}
