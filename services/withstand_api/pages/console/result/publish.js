// Publishes a job's speeds as design values.

import { call } from "../api.js";
import { actions, button, dialog, fill, h, help } from "../dom.js";
import { gathered, grid } from "../form/layout.js";
import { question } from "../form/question.js";
import { typed } from "../form/values.js";
import { position } from "../text.js";
import { t } from "../words.js";

const slug = (words) => words.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().replace(/[^a-z0-9]+/g, "-").slice(0, 60).replace(/^-+|-+$/g, "");

// `site` is left out for a map.
export const publishButton = (job, site) => button(t("Publish…"), () => openDialog(job, site));

function openDialog(job, site) {
  const field = (title, description, value, required) => typed({ type: "string", title, description }, value, required);
  // The job's own title is private, and is never offered as the public one.
  const title = site?.name ?? "";
  const isPlaced = site?.latitude != null;
  const widgets = {
    title: field(t("Title"), "", title),
    name: field(t("Short name"), t("For addresses: letters, digits and dashes."), slug(title) || (isPlaced ? slug(position(site)) : ""), true),
    ...(site && !isPlaced && {
      latitude: typed({ type: "number", title: t("Latitude"), "x-unit": "°N", description: t("South is negative.") }, undefined, true),
      longitude: typed({ type: "number", title: t("Longitude"), "x-unit": "°E", description: t("West is negative.") }, undefined, true),
    }),
    ...(site && { radius_km: typed({ type: "number", title: t("Holds within"), "x-unit": "km", default: 25 }) }),
    note: field(t("Note"), t("What users of the values should know.")),
  };

  const taken = h("div", { role: "status" });
  const tellIfTaken = async () => {
    const name = widgets.name.control.value.trim();
    const { publications: [current] = [] } = await call(`design-values?${new URLSearchParams({ name })}`).catch(() => ({}));
    fill(taken, current && h("p", { class: "notice" }, t("This replaces “{title}”, version {version}.", current)));
  };
  widgets.name.control.addEventListener("input", tellIfTaken);
  if (widgets.name.control.value) tellIfTaken();

  const close = (words) => button(words, () => box.close());
  const { element } = question({
    read: gathered(widgets),
    verb: t("Publish"),
    beside: close(t("Cancel")),
    layout: (bar) => [help(t("Everyone who uses this service can then look them up."), isPlaced && ` ${position(site)}`), grid(Object.values(widgets)), taken, bar],
    async send(given) {
      const published = await call("design-values", { method: "POST", json: { ...given, job: { href: `/jobs/${job.jobID}` } } });
      const onward = h("a", { class: "button primary", href: "#/values" }, t("See it on the map"));
      element.replaceWith(h("p", { role: "status" }, t("Published as {name}, version {version}.", published)), actions(onward, close(t("Close"))));
      onward.focus();
    },
  });
  const box = dialog(t("Publish these design values"), element);
}
