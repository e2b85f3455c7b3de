// Any analysis's form, made from its schema.

import { call, once } from "../api.js";
import { button, h, heading, help, panel } from "../dom.js";
import { members } from "../form/form.js";
import { grid } from "../form/layout.js";
import { jobForm, runJob } from "../form/question.js";
import { analysisName, jobName } from "../job-names.js";
import { said } from "../text.js";
import { t } from "../words.js";

// OGC clients may wrap an input as {"value": ...}.
const isWrapped = (input) => input?.value !== undefined && Object.keys(input).every((name) => ["value", "mediaType", "encoding", "schema"].includes(name));

export async function inputsOf(job) {
  const { inputs = {} } = await call(`jobs/${job}/request`);
  return Object.fromEntries(Object.entries(inputs).map(([name, input]) => [name, isWrapped(input) ? input.value : input]));
}

// An example is run as it is. Its values never enter a form, where they could pass for the user's own.
export function generatedForm(process, draft, { inputs = {}, name = null, note = null, withExample = false } = {}) {
  const described = Object.entries(process.inputs);
  const schema = {
    properties: Object.fromEntries(described.map(([key, input]) => [key, input.schema])),
    required: described.filter(([, input]) => input.minOccurs).map(([key]) => key),
  };
  const fields = members(schema, draft.saved?.inputs ?? inputs, process.example.inputs);
  const runExample = () => runJob(process.id, { title: `${t("Example")}: ${analysisName(process.id)}`, inputs: process.example.inputs }).catch(form.refuse);
  const form = jobForm({
    process: process.id,
    draft,
    name: name ?? ((given) => given.title ?? given.building?.name ?? given.site?.name),
    read: fields.read,
    beside: withExample && button(t("Run an example instead"), runExample, { class: "quiet" }),
    layout: (bar, titleField) => [
      panel(null, note && h("p", { class: "notice" }, note), help(t("A blank field takes its default; * marks what is needed.")), fields.element, grid(titleField)),
      h("div", { class: "sticky" }, bar),
    ],
  });
  return form;
}

export async function formPage({ later, draft }, id, jobId) {
  const [process, job, inputs] = await Promise.all([once(`assets/processes/${id}.json`), jobId && call(`jobs/${jobId}`), jobId && inputsOf(jobId)]);
  const note = job && t("This starts from the job “{name}”. If you change its file or its site, check every other field too.", { name: jobName(job) });
  // The title is not carried over: it may name a site or a setting that is about to change.
  const form = generatedForm(process, draft, { inputs, note, withExample: !job });
  if (job?.errors && !draft.saved) later(() => form.refuse(job));
  return [heading(analysisName(id), said(process.description)), form.element];
}
