// A map that pans and zooms: the service's own coasts, borders and names, under the operator's tiles if any are named.
//
// Leaflet takes a string as HTML. Whatever it is to show is therefore given to it as an element.

import { h } from "../dom.js";
import { setup, t } from "../words.js";

export const { L } = window;
const WORLD = L.latLngBounds([-40, -100], [55, 160]);

const asHtml = (text) => h("span", {}, text).outerHTML;

// `onpick({latitude, longitude})` follows a click, or Enter for the middle of the map.
export function mapView(signal, name, { onpick = null } = {}) {
  const element = h("div", { class: onpick ? "map picks" : "map", role: "group", "aria-label": name });
  const zooms = { minZoom: 1, maxZoom: setup.tiles ? 18 : 13, zoomAnimation: false };
  const map = L.map(element, { ...zooms, renderer: L.canvas({ tolerance: 4 }), zoomControl: false, scrollWheelZoom: Boolean(onpick), trackResize: false });
  map.setView([0, 0], 1).attributionControl.setPrefix("Leaflet");
  L.control.zoom({ zoomInTitle: t("Zoom in"), zoomOutTitle: t("Zoom out") }).addTo(map);
  L.control.scale({ imperial: false, position: "topright" }).addTo(map);
  const layers = [L.tileLayer("assets/map/{z}/{x}/{y}.svg", { attribution: asHtml(setup.map_credit), maxNativeZoom: 13 })];
  // Tile servers commonly ask who calls them. The origin alone tells no job's address.
  if (setup.tiles) layers.push(L.tileLayer(setup.tiles.url, { attribution: asHtml(setup.tiles.attribution), referrerPolicy: "strict-origin" }));

  if (onpick) {
    const pick = (point) => onpick({ latitude: rounded(point.lat), longitude: rounded(point.wrap().lng) });
    map.on("click", ({ latlng }) => Math.abs(latlng.lat) < 85 && pick(latlng));
    element.addEventListener("keydown", ({ key, target }) => key === "Enter" && target === element && pick(map.getCenter()));
  } else {
    // The wheel scrolls the page until the map has been chosen.
    map.on("focus", () => map.scrollWheelZoom.enable());
    map.on("blur", () => map.scrollWheelZoom.disable());
  }

  // Leaflet can fit a view only once the element is on the page and has a size.
  let [isSized, waiting] = [false, () => map.fitBounds(WORLD)];
  const whenSized = (action) => {
    if (isSized) action();
    else waiting = action;
  };
  const observer = new ResizeObserver(() => {
    if (!element.clientWidth) return;
    map.invalidateSize();
    if (isSized) return;
    isSized = true;
    waiting();
    for (const layer of layers) layer.addTo(map);
  });
  observer.observe(element);
  signal.addEventListener("abort", () => observer.disconnect());

  return {
    element,
    map,
    fit: (points, maxZoom = 9) => points.length && whenSized(() => map.fitBounds(L.latLngBounds(points), { maxZoom, padding: [28, 28], animate: false })),
  };
}

const rounded = (degrees) => Number(degrees.toFixed(4));

/**
 * Leaflet's position, in the turn of the globe nearest to `east`, so that nothing jumps at the date line.
 * @returns {[latitude: number, longitude: number]}
 */
export const point = ({ latitude, longitude }, east = longitude) => [latitude, longitude + 360 * Math.round((east - longitude) / 360)];

// From [colour, words, shape].
export const legend = (title, entries) =>
  h("div", { class: "legend" }, title && h("b", {}, title), entries.map(([colour, words, shape = "dot"]) => h("span", {}, h("i", { class: shape, style: `--colour: ${colour}` }), words)));

export const popup = (layer, content) => layer.bindPopup(() => h("div", {}, content()), { maxWidth: 230, minWidth: 170, autoPanPaddingTopLeft: [50, 30] });

// A site or an epicentre, with its name beside it.
export function pin(at, name, shape = "site") {
  const icon = L.divIcon({ html: h("span", { class: `pin ${shape}` }), className: "", iconSize: [22, 22] });
  const marker = L.marker(at, { icon, keyboard: false, interactive: false });
  return name ? marker.bindTooltip(h("span", {}, name), { permanent: true, direction: "top", offset: [0, -10] }) : marker;
}

// Gives a function that moves one pin, and brings it into view unless the map was just clicked there.
export function movablePin({ map, fit }, shape) {
  let marker;
  return (place, { isClicked = false } = {}) => {
    marker?.remove();
    marker = place && pin(point(place, isClicked ? map.getCenter().lng : undefined), place.name, shape).addTo(map);
    if (place && !isClicked) fit([point(place)], 7);
  };
}
