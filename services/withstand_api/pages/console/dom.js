// Builds elements. Text only ever enters the page as text nodes, so no user's name can become markup.

/** @typedef {Node | string | number | boolean | null | undefined | Content[]} Content what is falsy, but for 0, is left out */
/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} Attributes */

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes
 * @param {Content[]} children
 */
function made(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.replace(/^on/, ""), value);
    else if (value === true) element.setAttribute(name, "");
    else if (value !== false && value != null) element.setAttribute(name, String(value));
  }
  return fill(element, children);
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {...Content} children
 */
export const h = (tag, attributes = {}, ...children) => made(document.createElement(tag), attributes, children);

/** @param {string} tag @param {Attributes} attributes @param {...Content} children */
export const svg = (tag, attributes = {}, ...children) => made(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @param {Content} content @returns {(Node | string)[]} */
function nodesOf(content) {
  if (Array.isArray(content)) return content.flatMap(nodesOf);
  if (content instanceof Node) return [content];
  return content || content === 0 ? [String(content)] : [];
}

/**
 * A control with a `data-key` keeps the keyboard's focus when it is drawn again.
 * @template {Element} E
 * @param {E} element
 * @param {...Content} children
 */
export function fill(element, ...children) {
  const key = element.contains(document.activeElement) && document.activeElement?.getAttribute("data-key");
  element.replaceChildren(...nodesOf(children));
  const successor = key && element.querySelector(`[data-key="${key}"]`);
  if (successor instanceof HTMLElement) successor.focus({ preventScroll: true });
  return element;
}

let counter = 0;
export const newId = () => `field-${++counter}`;

/** @param {Content[]} items */
export const list = (items) => h("ul", {}, items.map((item) => h("li", {}, item)));

/** @param {Content} text */
export const fault = (text) => h("p", { class: "fault", role: "alert" }, text);

/** @param {...Content} text */
export const help = (...text) => h("p", { class: "help" }, text);

/** @param {Content} words @param {() => unknown} onclick @param {Attributes} attributes */
export const button = (words, onclick, attributes = {}) => h("button", { type: "button", onclick, ...attributes }, words);

/** @param {...Content} controls */
export const actions = (...controls) => h("div", { class: "actions" }, controls);

/** @param {Content} title @param {...Content} body */
export const panel = (title, ...body) => h("section", { class: "panel" }, title && h("h2", {}, title), body);

/** @param {Content} title @param {Content} [lead] */
export const heading = (title, lead) => [h("h1", {}, title), lead && h("p", { class: "lead" }, lead)];

/** Links to sibling pages. @param {string} name @param {[address: string, words: string][]} links @param {string} current */
export const tabs = (name, links, current) =>
  h("nav", { class: "tabs", "aria-label": name }, links.map(([href, words]) => h("a", { href, "aria-current": href === current && "page" }, words)));

/** Opens over the page, and is gone once it is closed or the page is left. @param {string} title @param {...Content} body */
export function dialog(title, ...body) {
  const id = newId();
  const element = h("dialog", { "aria-labelledby": id }, h("h2", { id }, title), body);
  element.addEventListener("close", () => element.remove());
  document.body.append(element);
  element.showModal();
  return element;
}

/** @param {Blob} blob @param {string} name */
export function saveFile(blob, name) {
  const href = URL.createObjectURL(blob);
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
