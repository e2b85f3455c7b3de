// The bridges to inspect, office by office. Each office's list prints on its own sheets, which say what they are for.

import { call } from "../api.js";
import { actions, button, fill, h, heading, help } from "../dom.js";
import { chosen } from "../form/values.js";
import { jobName } from "../job-names.js";
import { priorityBadge } from "../result/bridges.js";
import { cautionsView, checkBox, stopBox } from "../result/cautions.js";
import { table } from "../tables.js";
import { percent, said, when } from "../text.js";
import { t } from "../words.js";

export async function officesPage(_, id) {
  const paths = ["", "/results/inspection_list?limit=1000000", "/results/summary", "/results/cautions"];
  const [job, rows, { headline }, cautions] = await Promise.all(paths.map((path) => call(`jobs/${id}${path}`)));
  const offices = Map.groupBy(rows, ({ office }) => office ?? t("No office named"));
  const columns = [t("Order"), t("Priority"), t("Bridge"), t("Route"), t("Chance of interruption"), t("Position"), t("Inspected")];
  const cells = (row) => [
    String(row.order),
    priorityBadge(row.priority),
    h("span", {}, h("b", {}, row.name ?? row.id), row.name && ` ${row.id}`, row.reason && help(said(row.reason))),
    row.route ?? "–",
    row.priority ? percent(row.interruption_probability) : "–",
    row.latitude == null ? "–" : `${row.latitude.toFixed(4)}, ${row.longitude.toFixed(4)}`,
    h("span", { class: "box" }),
  ];
  const sheet = ([office, own]) =>
    h("section", { class: "panel sheet" },
      h("h2", {}, office),
      h("p", { class: "help on-paper" }, `${jobName(job)} · ${when(job.created)} · `, said(headline)),
      h("div", { class: "on-paper" }, stopBox(cautions), checkBox(cautions)),
      table(columns, own.map(cells), office, "words"));

  const which = chosen({ title: t("Office"), enum: [...offices.keys()], names: Object.fromEntries([...offices.keys()].map((name) => [name, name])), unset: t("All offices") });
  const sheets = h("div");
  const draw = () => fill(sheets, [...offices].filter(([office]) => ["", office].includes(which.control.value)).map(sheet));
  which.control.addEventListener("change", draw);
  draw();
  return [
    h("div", { class: rows.length ? "on-screen" : "" },
      heading(t("Lists for each office"), h("a", { href: `#/job/${id}` }, jobName(job))),
      h("p", {}, said(headline)),
      rows.length ? h("div", { class: "tools" }, which.element, actions(button(t("Print"), () => print(), { class: "primary" }))) : h("p", {}, t("No bridge is listed."))),
    sheets,
    h("div", { class: "on-screen" }, cautionsView(cautions)),
  ];
}
