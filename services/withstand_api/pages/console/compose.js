// The pages before a job: choosing an analysis, and its form.

import { call, once } from "./api.js";
import { fault, fill, h, prose } from "./dom.js";
import { showErrors } from "./field.js";
import { members } from "./form.js";

// An analysis that is not named here comes under the first heading.
const TOPICS = [
  ["Wind hazard", /./],
  ["Wind on structures", /pressure|response|balance/],
  ["Bridges in earthquakes", /^bridge/],
];

export async function analysesPage() {
  const { processes } = await once("processes");
  const topicOf = ({ id }) => TOPICS.findLast(([, pattern]) => pattern.test(id));
  const card = ({ id, title, description }) =>
    h("li", {}, h("a", { class: "card", href: `#/new/${id}` }, h("h3", {}, title), h("p", {}, prose(description.split(/(?<=[a-z)]{3}\.) /)[0]))));
  return [
    h("h1", {}, "What must it withstand?"),
    h("p", { class: "lead" }, "Choose an analysis. Each opens with a working example, and ends in a report that you can file."),
    TOPICS.map((topic) => [h("h2", {}, topic[0]), h("ul", { class: "cards" }, processes.filter((each) => topicOf(each) === topic).map(card))]),
  ];
}

// What was typed for a job stays in this tab, so that its form can be opened again even if the job failed.
export const typedFor = (job) => JSON.parse(sessionStorage.getItem(`inputs-${job}`));

async function startingPoint(process, job) {
  if (!job) return { inputs: process.example.inputs, errors: [] };
  const { errors = [] } = await call(`jobs/${job}`);
  return { inputs: typedFor(job) ?? (await call(`jobs/${job}/results/provenance`)).inputs, errors };
}

export async function formPage({ later }, id, job) {
  const process = await once(`processes/${id}`);
  const described = Object.entries(process.inputs);
  const schema = {
    properties: Object.fromEntries(described.map(([name, input]) => [name, input.schema])),
    required: described.filter(([, input]) => input.minOccurs).map(([name]) => name),
  };
  const start = await startingPoint(process, job);
  const [holder, problem, run] = [h("div"), h("div"), h("button", { class: "primary" }, "Run")];
  let form;
  let slots = new Map();

  const begin = (inputs) => {
    form = members(schema, inputs, process.example.inputs);
    fill(holder, form.element);
    fill(problem);
  };
  const refuse = (message, errors) => {
    const placeless = showErrors(errors, slots);
    fill(problem, fault(placeless.length || !errors.length ? message : "Some inputs need mending. Each is marked above."));
  };
  async function submit(event) {
    event.preventDefault();
    for (const slot of slots.values()) slot.clear();
    fill(problem);
    run.disabled = true;
    try {
      const inputs = form.read("", (slots = new Map()));
      const { jobID } = await call(`processes/${id}/execution`, { method: "POST", json: { inputs } });
      location.hash = `#/job/${jobID}`;
      sessionStorage.setItem(`inputs-${jobID}`, JSON.stringify(inputs));
    } catch (error) {
      error.slot?.show(error.message);
      error.slot?.focus();
      refuse(error.message, error.errors ?? []);
    }
    run.disabled = false;
  }

  begin(start.inputs);
  if (start.errors.length) {
    later(() => {
      form.read("", slots);
      refuse(start.errors.map(({ message }) => message).join(" "), start.errors);
    });
  }
  const reset = (words, inputs) => h("button", { type: "button", onclick: () => begin(inputs) }, words);
  return [
    h("h1", {}, process.title),
    h("p", { class: "lead" }, prose(process.description)),
    h("form", { class: "panel", novalidate: true, onsubmit: submit },
      h("p", { class: "help" }, job ? "It starts from the earlier job." : "It starts from a working example.", " A blank field takes its default; * marks what is needed."),
      holder,
      h("div", { class: "bar" }, problem, h("div", { class: "actions" }, run, reset("Example", process.example.inputs), reset("Blank form", {})))),
  ];
}
