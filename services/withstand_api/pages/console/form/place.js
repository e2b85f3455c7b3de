// The widget for a position: type a place's name or its coordinates, or click the map.

import { call } from "../api.js";
import { button, fill, h } from "../dom.js";
import { mapView, movablePin } from "../map/map.js";
import { inWords, position } from "../text.js";
import { t } from "../words.js";
import { changed, labelled } from "./field.js";
import { coordinates } from "./parsing.js";

const PAUSE_MS = 200;
const NEAR_KM = 30;

const fullName = ({ name, region, country }) => [...new Set([name, region, country])].filter(Boolean).join(", ");

export async function namedByNearest(at) {
  const { places: [town] = [] } = await call(`places?${new URLSearchParams(at)}`).catch(() => ({}));
  return { ...at, name: town?.distance_km <= NEAR_KM ? `${position(at)}, near ${town.name}` : position(at) };
}

// Its value is `{latitude, longitude, name}`. The page places `view.element`, the map.
export function placePicker(signal, title, value, { onchoice = null } = {}) {
  const input = h("input", { type: "search", value: value?.name, autocomplete: "off", placeholder: t("A town, or latitude, longitude") });
  const [found, others] = [h("p", { class: "found", role: "status" }), h("div", { class: "others" })];
  const view = mapView(signal, t("Map. Arrow keys move it, and Enter picks its middle."), { onpick });
  const movePin = movablePin(view);
  let [place, pending, timer, turn] = [undefined, null, null, 0];

  const widget = labelled({ title }, true, input, (path, reading) => {
    reading.waits.push(() => (timer ? search() : pending));
    if (!place) reading.faults.push({ field: path, message: t("Type a place, or click the map.") });
    return place;
  });

  function choose(chosen, matches = [], how = {}) {
    place = chosen && { latitude: chosen.latitude, longitude: chosen.longitude, name: fullName(chosen).slice(0, 80) };
    widget.slot.clear();
    movePin(place, how);
    fill(found, place && [h("b", {}, place.name), !place.name.includes("°") && ` ${position(place)}`]);
    const instead = (other) => () => {
      choose(other, matches);
      input.focus();
    };
    const rest = matches.filter((other) => other !== chosen);
    fill(others, rest.length > 0 && [h("span", {}, chosen ? t("Or:") : t("Choose…")), rest.map((other) => button(fullName(other), instead(other), { class: "chip" }))]);
    changed(input);
    onchoice?.(place);
  }

  // A later keystroke or click outruns an answer that is still on its way.
  function latest(asking, use) {
    const own = ++turn;
    clearTimeout(timer);
    timer = null;
    pending = asking.then((answer) => own === turn && use(answer), (error) => own === turn && widget.slot.show(inWords(error.message)));
    return pending;
  }

  function search() {
    const [text, at] = [input.value.trim(), coordinates(input.value.trim())];
    if (at && Math.abs(at.latitude) <= 90 && at.longitude >= -180 && at.longitude <= 360) return latest(namedByNearest(at), choose);
    return latest(text && !at ? call(`places?${new URLSearchParams({ q: text.slice(0, 100), limit: "4" })}`) : Promise.resolve({ places: [] }), ({ places }) => {
      // "Guam" begins Guamúchil, so a name that is only begun is offered and not taken.
      choose(places[0]?.is_whole_name ? places[0] : undefined, places);
      if (text && !places.length) fill(found, at ? t("Give the latitude first, then the longitude.") : t("No such place is known. Click the map, or type its latitude and longitude."));
    });
  }

  function onpick(at) {
    input.value = `${at.latitude}, ${at.longitude}`;
    choose({ ...at, name: position(at) }, [], { isClicked: true });
    latest(namedByNearest(at), (named) => choose(named, [], { isClicked: true }));
  }

  input.addEventListener("input", (event) => {
    if (!(event instanceof InputEvent)) return;
    [place, turn] = [undefined, turn + 1];
    clearTimeout(timer);
    timer = setTimeout(search, PAUSE_MS);
  });
  widget.element.append(found, others);
  if (value?.latitude !== undefined) choose(value);
  return { ...widget, view };
}
