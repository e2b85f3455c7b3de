// Shows the page that the address names, within the console's frame.

import { forgetKey } from "./api.js";
import { fault, fill, h } from "./dom.js";
import { draftOfPage } from "./drafts.js";
import { buildingPage } from "./pages/building.js";
import { comparePage } from "./pages/compare.js";
import { formPage } from "./pages/compose.js";
import { homePage } from "./pages/home.js";
import { jobPage } from "./pages/job.js";
import { jobsPage } from "./pages/jobs.js";
import { libraryPage } from "./pages/library.js";
import { officesPage } from "./pages/offices.js";
import { valuesPage } from "./pages/published.js";
import { quakePage } from "./pages/quake.js";
import { stationPage } from "./pages/station.js";
import { stationsPage } from "./pages/stations.js";
import { windPage } from "./pages/wind.js";
import { said } from "./text.js";
import { chooseLanguage, language, setup, t } from "./words.js";

const SECTIONS = { wind: t("Wind"), station: t("Station"), quake: t("Earthquake"), jobs: t("Jobs"), values: t("Published") };
// Each page, and the section that it belongs to.
const PAGES = {
  "": [homePage],
  new: [formPage],
  wind: [windPage, "wind"],
  building: [buildingPage, "wind"],
  station: [stationPage, "station"],
  stations: [stationsPage, "station"],
  quake: [quakePage, "quake"],
  library: [libraryPage, "quake"],
  offices: [officesPage, "quake"],
  jobs: [jobsPage, "jobs"],
  job: [jobPage, "jobs"],
  compare: [comparePage, "jobs"],
  values: [valuesPage, "values"],
};

const main = document.querySelector("main");
const links = Object.entries(SECTIONS).map(([name, words]) => h("a", { href: `#/${name}` }, words));
const languages = Object.entries(setup.languages).map(([tag, name]) => h("option", { value: tag, lang: tag, selected: tag === language }, name));
main.before(h("header", { class: "top" },
  h("a", { class: "brand", href: "#/" }, h("img", { src: "assets/console/mark.svg", alt: "", width: 28, height: 28 }), "Withstand"),
  h("nav", { "aria-label": t("Main") }, links),
  h("select", { "aria-label": t("Language"), onchange: ({ target }) => chooseLanguage(target.value) }, languages)));
main.after(h("footer", {},
  h("span", {}, `Withstand ${setup.version}`),
  h("a", { href: "docs" }, t("API reference")),
  forgetKey,
  language !== "en" && h("span", {}, t("Model-translated. The service's own sentences stay in English."))));

let leaving;

async function show(event) {
  leaving?.abort();
  for (const open of document.querySelectorAll("dialog")) open.close();
  leaving = new AbortController();
  const { signal } = leaving;
  const [name, ...rest] = location.hash.slice(2).split("/");
  const isKnown = Object.hasOwn(PAGES, name) && rest.every((part) => /^\w[\w.-]*$/.test(part));
  const [page, section] = PAGES[isKnown ? name : ""];
  const afterwards = [];
  main.inert = true; // the last page stays in view until this one is ready, and must not be used meanwhile
  const content = await page({ signal, draft: draftOfPage(), later: (action) => afterwards.push(action) }, ...rest)
    .catch((error) => [h("h1", {}, t("This page cannot be shown")), fault(said(error.message))]);
  if (signal.aborted) return;
  fill(main, content).inert = false;
  document.title = `${main.querySelector("h1").textContent} · Withstand`;
  for (const link of links) link.ariaCurrent = link.hash === `#/${section}` ? "page" : null;
  if (event) main.focus();
  scrollTo(0, 0);
  for (const action of afterwards) action();
}

addEventListener("hashchange", show);
show();
