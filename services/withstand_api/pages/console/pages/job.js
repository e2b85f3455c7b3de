// One job: its progress, and then its result or its failure.

import { call, once, request } from "../api.js";
import { confirmThen } from "../confirm.js";
import { actions, button, fault, fill, h, list, panel } from "../dom.js";
import { described } from "../form/field.js";
import { analysisName, badge, isOpen, jobName } from "../job-names.js";
import { result } from "../result/result.js";
import { said, when } from "../text.js";
import { t } from "../words.js";
import { differing } from "./compare.js";
import { inputsOf } from "./compose.js";

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

export function deleteJobs(jobs, afterwards) {
  const words = { question: t("Delete for good?"), consequence: t("The results and the report are removed. What was published from them stays."), verb: t("Delete") };
  confirmThen({ ...words, about: list(jobs.map(jobName)) }, async () => {
    for (const { jobID } of jobs) await request(`jobs/${jobID}`, { method: "DELETE" });
    afterwards();
  });
}

export async function jobPage({ signal }, id) {
  let job = await call(`jobs/${id}`);
  const process = await once(`assets/processes/${job.processID}.json`);
  const [state, own, body] = [h("span", {}, badge(job.status)), h("span"), h("div")];
  const bar = h("progress", { max: 100, value: job.progress, "aria-label": t("Progress") });
  const progress = h("p", { role: "status" }, said(job.message));
  const stop = () => call(`jobs/${id}`, { method: "DELETE" }).catch((error) => body.append(fault(said(error.message))));

  async function follow() {
    if (isOpen(job)) fill(body, panel(null, bar, progress, button(t("Stop"), stop)));
    for (let wait = 200; isOpen(job) && !signal.aborted; wait = Math.min(wait * 1.1, 2000)) {
      await pause(wait);
      try {
        job = await call(`jobs/${id}`);
        bar.value = job.progress;
        fill(progress, said(job.message), ` (${job.progress}%)`);
        fill(state, badge(job.status));
      } catch (error) {
        if (error.status >= 400 && error.status < 429) throw error;
        fill(progress, `${error.message} ${t("The job is safe; trying again.")}`);
      }
    }
    if (signal.aborted) return;
    if (job.status === "dismissed") return fill(body, panel(null, h("p", {}, t("This job was stopped or deleted."))));
    const isExample = !differing([await inputsOf(id), process.example.inputs]).length;
    fill(own,
      h("a", { href: `#/new/${process.id}${isExample ? "" : `/${id}`}` }, isExample ? t("Start your own") : t("Run again…")),
      button(t("Delete"), () => deleteJobs([job], () => (location.hash = "#/jobs")), { class: "quiet" }));
    const failure = () => panel(null,
      fault(h("span", { lang: "en" }, job.errors?.map((error) => described(error)).join(" ") ?? job.message)),
      actions(h("a", { class: "button primary", href: `#/new/${process.id}/${id}` }, t("Mend the inputs"))));
    fill(body, job.status === "successful" ? await result({ signal, job, process }) : failure());
  }

  follow().catch((error) => fill(body, fault(said(error.message))));
  const about = [job.title && analysisName(process.id), when(job.created)].filter(Boolean).join(" · ");
  return [h("h1", { class: "job" }, jobName(job)), h("p", { class: "help meta" }, state, h("span", {}, about), own), body];
}
