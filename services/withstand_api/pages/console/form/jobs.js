// The widget for an earlier job.

import { call } from "../api.js";
import { h } from "../dom.js";
import { jobName } from "../job-names.js";
import { inWords, when } from "../text.js";
import { t } from "../words.js";
import { labelled } from "./field.js";

// Lists are fetched when their control first comes into view, since most pickers on a form are never opened.
export function whenSeen(element, action) {
  const observer = new IntersectionObserver((seen) => {
    if (!seen.some((entry) => entry.isIntersecting)) return;
    observer.disconnect();
    action();
  });
  observer.observe(element);
}

export function offer(select, href, words) {
  const option = [...select.options].find((each) => each.value === href) ?? select.appendChild(h("option", { value: href }));
  option.textContent = words;
}

export const finishedJobs = async (processes) => (await call(`jobs?status=successful&limit=100&processID=${processes}`)).jobs;

export const jobWords = (job) => `${jobName(job)} (${when(job.created)})`;

export function jobPicker(schema, value, required, processes) {
  const select = h("select", {}, h("option", { value: "" }, t("None")), value && h("option", { value: value.href, selected: true }, t("As before")));
  const widget = labelled(schema, required, select, () => (select.value ? { href: select.value } : undefined), { wide: true });
  // An older job may be beyond the list, and one that is gone is refused by name when the form is run.
  if (value) call(`jobs/${value.href.match(/jobs\/([\w-]+)/)?.[1]}`).then((job) => offer(select, value.href, jobWords(job)), () => {});
  whenSeen(select, async () => {
    try {
      for (const job of await finishedJobs(processes)) offer(select, `/jobs/${job.jobID}`, jobWords(job));
    } catch (error) {
      widget.slot.show(inWords(error.message));
    }
  });
  return widget;
}
