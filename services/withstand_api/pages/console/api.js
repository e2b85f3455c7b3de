// Calls the service. Paths are relative, so the console also works under a gateway's prefix.

import { actions, button, dialog, h, help } from "./dom.js";
import { t } from "./words.js";

const KEY = "withstand-key";
let asking = null;

function forget() {
  sessionStorage.clear();
  location.reload();
}

export const forgetKey = button(t("Forget key"), forget, { class: "quiet", hidden: !sessionStorage.getItem(KEY) });

export class Refusal extends Error {
  constructor(problem) {
    super(problem.detail);
    this.status = problem.status;
    this.errors = problem.errors ?? [];
    this.problem = problem;
  }
}

/** @param {string} path @param {{method?: string, json?: object, body?: BodyInit, headers?: Record<string, string>}} options */
export async function request(path, { method = "GET", json, body, headers = {} } = {}) {
  for (;;) {
    const key = sessionStorage.getItem(KEY);
    const sent = { ...headers, ...(key && { Authorization: `Bearer ${key}` }), ...(json && { "Content-Type": "application/json" }) };
    let response;
    try {
      response = await fetch(path, { method, headers: sent, body: json ? JSON.stringify(json) : body, cache: "no-cache" });
    } catch {
      throw new Refusal({ status: 0, detail: t("The service cannot be reached.") });
    }
    if (response.ok) return response;
    const { status } = response;
    const problem = await response.json().catch(() => ({ status, detail: t("The service answered {status}.", { status }) }));
    if (status !== 401 || !(await askForKey(key ? problem.detail : t("Its operator gives one out.")))) throw new Refusal(problem);
  }
}

export const call = async (path, options) => (await request(path, options)).json();

const remembered = new Map();

// For what does not change while the page is open.
export async function once(path) {
  if (!remembered.has(path)) remembered.set(path, await call(path));
  return remembered.get(path);
}

function askForKey(reason) {
  asking ??= new Promise((resolve) => {
    const input = h("input", { id: "key", type: "password", autocomplete: "off", required: true, pattern: "\\s*[!-~]+\\s*" });
    const box = dialog(t("This service needs a key"),
      h("form", { method: "dialog" },
        help(reason),
        h("label", { for: "key" }, t("API key")),
        input,
        help(t("It is kept in this tab only.")),
        actions(h("button", { class: "primary", value: "use" }, t("Use this key")), h("button", { formnovalidate: true }, t("Cancel")))));
    box.addEventListener("close", () => {
      const given = box.returnValue === "use";
      if (given) sessionStorage.setItem(KEY, input.value.trim());
      forgetKey.hidden = !sessionStorage.getItem(KEY);
      asking = null;
      resolve(given);
    });
  });
  return asking;
}
