// What every part of a form shares: a label, help, and a place for its error.

import { fill, h, newId } from "../dom.js";
import { inWords, label, said, withUnit } from "../text.js";
import { t } from "../words.js";

/**
 * An input's JSON Schema. `names` and `unset` are the console's own: the words for its choices, and for none.
 * @typedef {{
 *   type?: string, format?: string, title?: string, description?: string, default?: any, enum?: any[],
 *   minimum?: number, maximum?: number, exclusiveMinimum?: boolean, "x-unit"?: string, "x-shown-as"?: "percent",
 *   items?: Schema, minItems?: number, maxItems?: number, anyOf?: Schema[],
 *   properties?: Record<string, Schema>, required?: string[],
 *   names?: Record<string, string>, unset?: string, usual?: any,
 * }} Schema
 */

/**
 * One of a refusal's `errors`, or the console's own.
 * @typedef {{message: string, id?: string, field?: string, file?: string, line?: number, column?: string | number}} Fault
 */

/** @typedef {ReturnType<typeof errorSlot>} Slot */
/** @typedef {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} Control */

/**
 * @typedef {object} Reading
 * @property {Map<string, Slot>} slots where an error for each path belongs
 * @property {Fault[]} faults
 * @property {(() => unknown)[]} waits what must finish before sending
 */

/**
 * Gives a widget's JSON value, or undefined where it is left out. Text that cannot be read is given as typed, so that a
 * draft keeps it, and is noted among the reading's faults.
 * @typedef {(path: string, reading: Reading) => any} Read
 */

/** @typedef {{element: HTMLElement, read: Read, slot?: Slot, control?: Control}} Widget */

const LONGEST_NARROW_HELP = 120;

// What was said of one station must not pass for the next: a form hears of the change by this event, and forgets it.
export const OTHER_STATION = "otherstation";

/** @returns {Reading} */
export const newReading = () => ({ slots: new Map(), faults: [], waits: [] });

/** Tells the form of a change that no keystroke made. @param {Element} element */
export const changed = (element) => element.dispatchEvent(new Event("input", { bubbles: true }));

/** What an input points at, if it names an upload or an earlier job. @param {Schema} schema */
export function linkOf({ format = "" }) {
  const [target, accepted] = format.split(":");
  if (target !== "dataset" && target !== "job") return null;
  return { target, accepted };
}

/** @param {Schema} schema */
export const isPercentage = (schema) => (schema["x-shown-as"] ?? schema.items?.["x-shown-as"]) === "percent";

/** With the unit in which it is typed. @param {Schema} schema */
export const titleOf = (schema) => withUnit(schema.title ?? "", isPercentage(schema) ? "%" : schema["x-unit"]);

/** @param {Control} [control] */
export function errorSlot(control) {
  const element = h("p", { class: "error", id: newId(), hidden: true });
  control?.setAttribute("aria-describedby", `${element.id} ${control.getAttribute("aria-describedby") ?? ""}`);
  return {
    element,
    /** @param {string} message */
    show(message) {
      if (!element.textContent.includes(message)) element.append(element.hidden ? message : ` ${message}`);
      element.hidden = false;
      control?.setAttribute("aria-invalid", "true");
      unfold(element);
    },
    clear() {
      fill(element).hidden = true;
      control?.removeAttribute("aria-invalid");
    },
    focus: () => (control ? control.focus() : element.scrollIntoView({ block: "center" })),
  };
}

/** Opens every fold that hides it. @param {Element} element */
function unfold(element) {
  const fold = element.parentElement?.closest("details");
  if (!fold) return;
  fold.open = true;
  unfold(fold);
}

/** @param {Schema} schema @param {boolean} isWide */
function fieldClass({ description = "" }, isWide) {
  if (isWide) return "field wide";
  return description.length > LONGEST_NARROW_HELP ? "field broad" : "field";
}

/**
 * @template {Control} C
 * @param {Schema} schema
 * @param {boolean} required
 * @param {C} control
 * @param {Read} read
 */
export function labelled(schema, required, control, read, { wide = false, hint = "" } = {}) {
  const help = h("p", { class: "help", id: newId() }, schema.description && said(schema.description), hint && ` ${hint}`);
  control.id = newId();
  control.setAttribute("aria-describedby", help.id);
  if (required && control.type !== "file") control.setAttribute("aria-required", "true");
  const slot = errorSlot(control);
  const name = h("label", { for: control.id, class: required && "needed" }, titleOf(schema));
  const parts = control.type === "checkbox" ? h("div", { class: "tick" }, control, name) : [name, control];
  return {
    element: h("div", { class: fieldClass(schema, wide) }, parts, slot.element, help),
    control,
    slot,
    /** @type {Read} */
    read(path, reading) {
      reading.slots.set(path, slot);
      return read(path, reading);
    },
  };
}

/** @param {string} path @param {string | number} key */
export const joined = (path, key) => (path ? `${path}.${key}` : String(key));

/**
 * The slot of a field, or of the nearest group that is on the page, with the steps that lead on from there.
 * @param {Map<string, Slot>} slots
 * @param {string} field
 */
function nearestSlot(slots, field) {
  const steps = field.split(".");
  for (let depth = steps.length; depth > 0; depth--) {
    const slot = slots.get(steps.slice(0, depth).join("."));
    if (slot) return { slot, steps: steps.slice(depth) };
  }
  return null;
}

/**
 * Puts each error in its place, and the keyboard at the first. Returns those with no place.
 * @param {Fault[]} errors
 * @param {Map<string, Slot>} slots
 */
export function showErrors(errors, slots) {
  const placeless = [];
  let first = null;
  for (const error of errors) {
    const place = nearestSlot(slots, error.field ?? "");
    if (!place) {
      placeless.push(error);
      continue;
    }
    const { slot, steps } = place;
    slot.show(described(error, steps));
    if (!first || first.element.compareDocumentPosition(slot.element) & Node.DOCUMENT_POSITION_PRECEDING) first = slot;
  }
  first?.focus();
  return placeless;
}

// Refusals that the service words for programs, by their ids.
const REFUSALS = new Map([
  ["input.required", t("This is needed.")],
  ["input.not-a-number", t("This is not a number.")],
  ["input.not-an-integer", t("This is not a number.")],
]);

/** @param {string} [field] */
const stepsOf = (field) => (field && field !== "body" ? field.split(".") : []);

/**
 * @param {Fault} error
 * @param {string[]} steps those of its field that its place on the page does not already tell
 */
export function described({ id = "", field, message, file, line, column }, steps = stepsOf(field)) {
  const within = steps.map((step) => (/^\d+$/.test(step) ? t("item {number}", { number: Number(step) + 1 }) : label(step)));
  const place = [...within, file, line && t("line {line}", { line }), column && t("column {column}", { column })].filter(Boolean).join(", ");
  const words = REFUSALS.get(id) ?? inWords(message);
  return place ? `${place}: ${words}` : words;
}
