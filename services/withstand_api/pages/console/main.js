// Shows the page that the address names.

import { analysesPage, formPage } from "./compose.js";
import { fault, fill, h } from "./dom.js";
import { jobPage, jobsPage } from "./jobs.js";
import { valuesPage } from "./published.js";

const PAGES = { "": [analysesPage, "#/"], new: [formPage, "#/"], jobs: [jobsPage, "#/jobs"], job: [jobPage, "#/jobs"], values: [valuesPage, "#/values"] };
const main = document.querySelector("#page");
let leaving;

async function show(event) {
  leaving?.abort();
  const { signal } = (leaving = new AbortController());
  const [name, ...rest] = location.hash.slice(2).split("/");
  const isKnown = Object.hasOwn(PAGES, name) && rest.every((part) => /^\w[\w.-]*$/.test(part));
  const [page, section] = PAGES[isKnown ? name : ""];
  const afterwards = [];
  const content = await page({ signal, later: (action) => afterwards.push(action) }, ...rest)
    .catch((error) => [h("h1", {}, "This page cannot be shown"), fault(error.message)]);
  if (signal.aborted) return;
  fill(main, content);
  document.title = `${main.querySelector("h1").textContent} · Withstand`;
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.getAttribute("href") === section ? "page" : null;
  if (event) main.focus();
  scrollTo(0, 0);
  afterwards.forEach((action) => action());
}

addEventListener("hashchange", show);
show();
