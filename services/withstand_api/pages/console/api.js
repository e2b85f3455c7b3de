// Calls the service. Paths are relative, so the console also works under a gateway's prefix.

const KEY = "withstand-key";
const dialog = document.querySelector("#key-dialog");
const forget = document.querySelector("#forget-key");
let asking = null;

forget.hidden = !sessionStorage.getItem(KEY);
forget.addEventListener("click", () => {
  sessionStorage.clear();
  location.reload();
});

export class Refusal extends Error {
  constructor(problem) {
    super(problem.detail);
    this.status = problem.status;
    this.errors = problem.errors ?? [];
  }
}

export async function request(path, { method = "GET", json, body, headers = {} } = {}) {
  for (;;) {
    const key = sessionStorage.getItem(KEY);
    const sent = { ...headers, ...(key && { Authorization: `Bearer ${key}` }), ...(json && { "Content-Type": "application/json" }) };
    let response;
    try {
      response = await fetch(path, { method, headers: sent, body: json ? JSON.stringify(json) : body, cache: "no-cache" });
    } catch {
      throw new Refusal({ status: 0, detail: "The service cannot be reached." });
    }
    if (response.ok) return response;
    const problem = await response.json().catch(() => ({ status: response.status, detail: `The service answered ${response.status}.` }));
    if (response.status !== 401 || !(await askForKey(key ? problem.detail : "Its operator gives one out."))) throw new Refusal(problem);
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
    const input = dialog.querySelector("input");
    dialog.querySelector("#key-reason").textContent = reason;
    dialog.returnValue = "";
    dialog.onclose = () => {
      const given = dialog.returnValue === "use";
      if (given) sessionStorage.setItem(KEY, input.value.trim());
      forget.hidden = !sessionStorage.getItem(KEY);
      input.value = "";
      asking = null;
      resolve(given);
    };
    dialog.showModal();
  });
  return asking;
}
