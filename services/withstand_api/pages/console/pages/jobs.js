// The list of jobs: to search, compare and delete.

import { call } from "../api.js";
import { actions, button, fault, fill, h, heading, panel } from "../dom.js";
import { showAgain } from "../drafts.js";
import { analysisName, badge, jobName } from "../job-names.js";
import { said, when } from "../text.js";
import { t } from "../words.js";
import { deleteJobs } from "./job.js";

const PAUSE_MS = 200;
const MOST_COMPARED = 4;

export async function jobsPage({ draft }) {
  const search = h("input", { type: "search", value: draft.saved?.q, maxlength: 200, "aria-label": t("Search by title"), placeholder: t("Search by title") });
  const [rows, foot] = [h("ul", { class: "listing" }), h("div", { role: "status" })];
  const ticked = new Map();
  let [turn, timer] = [0, null];

  const compare = button(t("Compare"), () => (location.hash = `#/compare/${[...ticked.keys()].join("/")}`));
  const remove = button(t("Delete"), () => deleteJobs([...ticked.values()], showAgain));
  function allow() {
    compare.disabled = ticked.size < 2 || ticked.size > MOST_COMPARED || [...ticked.values()].some(({ status }) => status !== "successful");
    remove.disabled = !ticked.size;
  }

  function row(job) {
    const tick = ({ target }) => {
      if (target.checked) ticked.set(job.jobID, job);
      else ticked.delete(job.jobID);
      allow();
    };
    return h("li", {},
      h("input", { type: "checkbox", checked: ticked.has(job.jobID), onchange: tick, "aria-label": t("Select {name}", { name: jobName(job) }) }),
      h("div", {}, h("a", { href: `#/job/${job.jobID}` }, jobName(job)), h("p", { class: "help" }, job.title && `${analysisName(job.processID)} · `, when(job.created))),
      badge(job.status));
  }

  async function load(after) {
    const [own, q] = [++turn, search.value.trim()];
    const query = new URLSearchParams({ limit: "25", status: "accepted,running,successful,failed", ...(q && { q }), ...(after && { after }) });
    const { jobs, links } = await call(`jobs?${query}`);
    if (own !== turn) return;
    fill(rows, after && [...rows.children], jobs.map(row));
    const next = links.find(({ rel }) => rel === "next");
    const none = q ? t("No job has that in its title.") : [t("None yet."), " ", h("a", { href: "#/" }, t("Start one."))];
    fill(foot, next ? actions(button(t("Older jobs"), () => reload(new URL(next.href).searchParams.get("after")), { "data-key": "older" })) : !rows.children.length && h("p", {}, none));
  }
  const reload = (after) => load(after).catch((error) => fill(foot, fault(said(error.message))));

  search.addEventListener("input", () => {
    draft.save({ q: search.value });
    clearTimeout(timer);
    timer = setTimeout(reload, PAUSE_MS);
  });
  allow();
  await load();
  return [heading(t("Jobs"), t("Tick two to four finished jobs to compare them.")), panel(null, h("div", { class: "tools" }, search, compare, remove), rows, foot)];
}
