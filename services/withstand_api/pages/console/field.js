// What every part of a form shares: a label, help, and a place for its error.
//
// A widget is `{element, read(path, slots)}`. `read` gives its JSON value, or undefined where it is left out, and
// notes in `slots` where an error for `path` belongs.

import { fill, h, newId, prose } from "./dom.js";

export function errorSlot(control) {
  const element = h("p", { class: "error", id: newId(), hidden: true });
  control?.setAttribute("aria-describedby", `${element.id} ${control.getAttribute("aria-describedby") ?? ""}`);
  return {
    element,
    show(message) {
      element.append(element.hidden ? message : ` ${message}`);
      element.hidden = false;
      control?.setAttribute("aria-invalid", "true");
      for (let fold = element.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
    },
    clear() {
      fill(element).hidden = true;
      control?.removeAttribute("aria-invalid");
    },
    focus: () => (control ? control.focus() : element.scrollIntoView({ block: "center" })),
  };
}

export function labelled(schema, required, control, value, { wide = false, hint = "" } = {}) {
  const help = h("p", { class: "help", id: newId() }, prose(`${schema.description ?? ""} ${hint}`));
  control.id = newId();
  control.setAttribute("aria-describedby", help.id);
  if (required) control.setAttribute("aria-required", "true");
  const slot = errorSlot(control);
  const name = h("label", { for: control.id }, schema.title, required && h("span", { class: "needed", "aria-hidden": "true" }, " *"));
  const parts = control.type === "checkbox" ? h("div", { class: "tick" }, control, name) : [name, control];
  return {
    element: h("div", { class: wide ? "field wide" : "field" }, parts, slot.element, help),
    slot,
    read(path, slots) {
      slots.set(path, slot);
      return value(path, slots);
    },
  };
}

export const joined = (path, key) => (path ? `${path}.${key}` : String(key));

// Puts each error beside its field, or beside the nearest group that is on the page. Returns those with no place.
export function showErrors(errors, slots) {
  let first;
  const placeless = errors.filter(({ field = "", message }) => {
    const steps = field.split(".");
    const depth = steps.findLastIndex((_, i) => slots.has(steps.slice(0, i + 1).join("."))) + 1;
    if (!depth) return true;
    const slot = slots.get(steps.slice(0, depth).join("."));
    const within = steps.slice(depth).map((step) => (/^\d+$/.test(step) ? `item ${Number(step) + 1}` : step)).join(", ");
    slot.show(within ? `${within}: ${message}` : message);
    first ??= slot;
    return false;
  });
  first?.focus();
  return placeless;
}
