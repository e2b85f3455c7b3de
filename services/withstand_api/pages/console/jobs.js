// The list of jobs, and one job's progress.

import { call, once } from "./api.js";
import { typedFor } from "./compose.js";
import { badge, fault, fill, h, table, when } from "./dom.js";
import { result } from "./result.js";

const isOpen = ({ status }) => status === "accepted" || status === "running";
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

export async function jobsPage(_, after) {
  const [{ jobs, links }, { processes }] = await Promise.all([call(`jobs?limit=25${after ? `&after=${after}` : ""}`), once("processes")]);
  const titleOf = (job) => processes.find(({ id }) => id === job.processID)?.title ?? job.processID;
  const rows = jobs.map((job) => [h("a", { href: `#/job/${job.jobID}` }, titleOf(job)), badge(job.status), when(job.created)]);
  const next = links.find(({ rel }) => rel === "next");
  return [
    h("h1", {}, "Jobs"),
    h("div", { class: "panel" },
      rows.length ? table(["Analysis", "Status", "Posted"], rows, "Jobs", "words") : h("p", {}, "None yet. ", h("a", { href: "#/" }, "Choose an analysis.")),
      next && h("p", {}, h("a", { href: `#/jobs/${new URL(next.href).searchParams.get("after")}` }, "Older jobs"))),
  ];
}

export async function jobPage({ signal }, id) {
  let job = await call(`jobs/${id}`);
  const process = await once(`processes/${job.processID}`);
  const [state, body] = [h("span", {}, badge(job.status)), h("div")];
  const bar = h("progress", { max: 100, value: job.progress, "aria-label": "Progress" });
  const said = h("p", { role: "status" }, job.message);
  const dismiss = () => call(`jobs/${id}`, { method: "DELETE" }).catch((error) => body.append(fault(error.message)));

  async function follow() {
    if (isOpen(job)) fill(body, h("div", { class: "panel" }, bar, said, h("button", { type: "button", onclick: dismiss }, "Dismiss")));
    for (let wait = 200; isOpen(job) && !signal.aborted; wait = Math.min(wait * 1.1, 2000)) {
      await pause(wait);
      try {
        job = await call(`jobs/${id}`);
        bar.value = job.progress;
        said.textContent = `${job.message} (${job.progress}%)`;
        fill(state, badge(job.status));
      } catch (error) {
        if (error.status >= 400 && error.status < 429) throw error;
        said.textContent = `${error.message} The job is safe; trying again.`;
      }
    }
    if (signal.aborted) return;
    const again = h("a", { class: "button", href: `#/new/${process.id}/${id}` }, "Change inputs");
    if (job.status === "successful") fill(body, await result(id, process, again));
    else fill(body, h("div", { class: "panel" }, job.status === "failed" ? fault(job.message) : h("p", {}, "This job was dismissed."), typedFor(id) && again));
  }

  follow().catch((error) => fill(body, fault(error.message)));
  return [h("h1", {}, process.title), h("p", { class: "help" }, state, ` Posted ${when(job.created)} · job ${id}`), body];
}
