import { fault, fill, h } from "./dom.js";
import { showErrors } from "./field.js";
import { members } from "./form.js";

// A small form whose answer appears below it.
export function asking(schema, words, ask) {
  const [form, answer] = [members(schema), h("div", { "aria-live": "polite" })];
  let slots = new Map();
  async function submit(event) {
    event.preventDefault();
    for (const slot of slots.values()) slot.clear();
    try {
      fill(answer, await ask(form.read("", (slots = new Map()))));
    } catch (error) {
      fill(answer, (showErrors(error.errors, slots).length > 0 || !error.errors.length) && fault(error.message));
    }
  }
  return h("form", { novalidate: true, onsubmit: submit }, form.element, h("div", { class: "actions" }, h("button", { class: "primary" }, words)), answer);
}
