// A form that is read, checked and sent; and one that posts a job.

import { call, once, Refusal } from "../api.js";
import { actions, button, fault, fill, h } from "../dom.js";
import { openWith } from "../drafts.js";
import { inWords } from "../text.js";
import { t } from "../words.js";
import { described, newReading, OTHER_STATION, showErrors } from "./field.js";
import { widget } from "./form.js";
import { typed } from "./values.js";

// `read` is a widget's. `layout(bar)` gives the form's content around its buttons, and `send(values)` may throw a Refusal.
export function question({ read, layout, verb, send, draft = null, beside = null }) {
  const [problem, go] = [h("div"), h("button", { class: "primary" }, verb)];
  let reading = newReading();
  let isBusy = false;

  function values() {
    reading = newReading();
    return read("", reading);
  }

  function setBusy(state) {
    isBusy = state;
    go.ariaDisabled = String(state); // not `disabled`, which would take the keyboard's focus away
  }

  function refuse({ message, errors = [] }) {
    const placeless = showErrors(errors, reading.slots).map((error) => described(error));
    fill(problem, fault(errors.length ? placeless.join(" ") || t("Some inputs need mending. Each is marked.") : inWords(message)));
  }

  async function submit(event) {
    event.preventDefault();
    if (isBusy) return;
    setBusy(true);
    try {
      values();
      fill(problem);
      for (const slot of reading.slots.values()) slot.clear();
      for (const wait of reading.waits) await wait();
      if (!element.isConnected) return; // the page was left meanwhile
      const given = values();
      draft?.save(given);
      if (reading.faults.length) throw new Refusal({ errors: reading.faults });
      await send(given);
    } catch (error) {
      refuse(error);
    }
    setBusy(false);
  }

  const keep = () => draft?.save(read("", newReading()));
  const bar = h("div", { class: "bar" }, problem, actions(go, beside));
  const element = h("form", { novalidate: true, onsubmit: submit, oninput: keep, onchange: keep }, layout(bar));
  return {
    element,
    refuse(refusal) {
      values(); // finds each field's place
      refuse(refusal);
    },
  };
}

export async function runJob(process, body) {
  const { jobID } = await call(`processes/${process}/execution`, { method: "POST", json: body });
  location.hash = `#/job/${jobID}`;
}

// A draft of a job's form is its request: `{title, inputs}`. `layout(bar, title)` places the buttons and the title's field.
// `name(inputs)` titles a job whose user did not, and `complete(inputs)` adds what the page decides for them.
export function jobForm({ process, draft, read, layout, verb = t("Run"), name, complete = (inputs) => inputs, beside }) {
  const title = typed({ title: t("Job title"), description: t("To find it again."), type: "string" }, draft.saved?.title);
  const form = question({
    read: (path, reading) => ({ title: title.read("title", reading), inputs: read(path, reading) }),
    layout: (bar) => layout(bar, title),
    send: async ({ title: words, inputs }) => runJob(process, { title: words ?? (await name(inputs))?.slice(0, 200), inputs: complete(inputs) }),
    verb,
    draft,
    beside,
  });
  form.element.addEventListener(OTHER_STATION, () => (title.control.value = ""));
  return form;
}

// A front door: some inputs of an analysis in the console's words, and a way on to all the others with what was typed.
export async function door(process, draft) {
  const { inputs: described } = await once(`assets/processes/${process}.json`);
  const saved = draft.saved?.inputs ?? {};
  const at = (path) => path.split(".").reduce((value, step) => value?.[step], saved);
  const schemaAt = (path) => {
    const [first, ...steps] = path.split(".");
    return steps.reduce((schema, step) => (schema.anyOf?.at(-1) ?? schema).properties[step], described[first].schema);
  };
  const widgets = {};
  return {
    saved,
    widgets,
    /**
     * @param {string} path
     * @param {string} title without its unit, which the schema gives
     * @param {string} description
     * @param {Omit<import("./field.js").Schema, "required"> & {required?: boolean}} changes to the input's schema
     */
    field(path, title, description = "", changes = {}) {
      const { required = false, ...schema } = changes;
      widgets[path] = widget({ ...schemaAt(path), title, description, ...schema }, at(path), required);
      return widgets[path];
    },
    form({ read, layout, name, verb = t("Run"), complete = (inputs) => inputs }) {
      const onward = () => openWith(`#/new/${process}`, { title: draft.saved?.title, inputs: complete(read("", newReading())) });
      return jobForm({ process, draft, read, layout, name, verb, complete, beside: button(t("All settings"), onward, { class: "quiet" }) }).element;
    },
  };
}
