// A finished job: its answer first, then its figures, tables and downloads.

import { call } from "../api.js";
import { actions, h, help, panel } from "../dom.js";
import { table } from "../tables.js";
import { said } from "../text.js";
import { language, t, titled } from "../words.js";
import { bridgesAnswer, libraryAnswer } from "./bridges.js";
import { downloads } from "./downloads.js";
import { surfaceAnswer } from "./surface.js";
import { answerPanel } from "./cautions.js";
import { designWindAnswer, stationAnswer } from "./wind.js";

const LINK_LIFE_S = 12 * 3600;

const plainAnswer = ({ headline, cautions, buttons }) => answerPanel(headline, cautions, buttons());

// Any other analysis leads with its headline.
const ANSWERS = {
  "design-wind": designWindAnswer,
  "station-extremes": stationAnswer,
  "wind-map": surfaceAnswer,
  "bridge-scenario": bridgesAnswer,
  "bridge-estimate": bridgesAnswer,
  "bridge-library": libraryAnswer,
};

export async function result({ signal, job, process }) {
  const base = `jobs/${job.jobID}/results`;
  // Pictures and downloads cannot send a key, so they go by a signed link.
  const [{ token }, summary, cautions, { outputs }] = await Promise.all([
    call(`jobs/${job.jobID}/links`, { method: "POST", json: { expires_in_s: LINK_LIFE_S } }),
    call(`${base}/summary`),
    call(`${base}/cautions`),
    call(`jobs/${job.jobID}/outputs`),
  ]);
  const address = (name, query = {}) => `${base}/${name}?${new URLSearchParams({ token, ...query })}`;
  // A table's rows or an object; nothing, where the job has none.
  const output = async (name, query = "") => (outputs.some((each) => each.name === name) ? call(`${base}/${name}${query}`) : undefined);
  const figures = new Map(outputs.filter(({ kind }) => kind === "figure").map(({ name, title }) => [name, figure(address(name), t(title), process.outputs[name]?.description)]));
  const pdf = h("a", { class: "button", href: address("report.pdf", { lang: language }), download: true }, t("Download PDF"));

  const answer = await (ANSWERS[process.id] ?? plainAnswer)({
    signal,
    job,
    cautions,
    headline: h("p", { class: "headline" }, said(summary.headline)),
    buttons: (...first) => actions(first, pdf),
    output,
    // A figure that the answer takes is not shown again below.
    takeFigure: (name) => [figures.get(name), figures.delete(name)][0],
  });
  return [
    answer,
    summary.tables.length > 0 && panel(null, summary.tables.map(summaryTable)),
    h("div", { class: "halves" }, [...figures.values()]),
    panel(t("Report and data"),
      actions(h("a", { class: "button", href: address("report.html", { lang: language }), target: "_blank" }, t("Open the report"))),
      downloads(outputs, output, address)),
  ];
}

const summaryTable = ({ title, columns, rows, note }) => [h("h2", {}, titled(title)), table(columns.map(titled), rows, titled(title)), note && help(said(note))];

const figure = (href, title, description) =>
  h("figure", {}, h("a", { href, target: "_blank" }, h("img", { src: href, alt: title })), h("figcaption", {}, h("b", {}, `${title}. `), said(description)));
