// The door for a map from a table of stations.

import { fill, h, heading, help, panel } from "../dom.js";
import { changed, described } from "../form/field.js";
import { gathered, grid } from "../form/layout.js";
import { door } from "../form/question.js";
import { dropZone } from "../form/upload.js";
import { mapView, point } from "../map/map.js";
import { stationDots } from "../map/speeds.js";
import { cautionsView } from "../result/cautions.js";
import { table as tableOf } from "../tables.js";
import { count, inWords, position, shown, stem, withUnit } from "../text.js";
import { t } from "../words.js";
import { DOORS } from "./home.js";
import { anemometerFields, codeField, readStationTable, stationTabs } from "./station.js";

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

function listing({ stations }) {
  const row = ({ name, id, latitude, longitude, annual_maxima: maxima, ...own }) =>
    [name ?? id, position({ latitude, longitude }), count(own.years ?? maxima.length), (own.mean ?? mean(maxima)).toFixed(1), shown(own.anemometer?.height_m)];
  return tableOf([t("Station"), t("Position"), t("Years"), t("Mean of the maxima"), withUnit(t("Anemometer's height"), "m")], stations.map(row), t("Stations"), "limited");
}

export async function stationsPage({ signal, draft }) {
  const { saved, widgets, field, form } = await door("wind-map", draft);
  const [view, understood] = [mapView(signal, t("Map of the stations")), h("div")];
  const unit = field("unit", t("Unit of the speeds"), "", { required: true });
  const anemometer = anemometerFields(field, "anemometer");
  let [table, dots, pending] = [undefined, null, null];

  const description = t("Columns for name, latitude and longitude. Then a column for each year; or year and speed; or mean, sd and years.");
  const zone = dropZone({ title: t("A table of stations"), description, multiple: false }, true, (_, reading) => {
    reading.waits.push(() => pending);
    reading.slots.set("stations", zone.slot);
    // What a station's anemometer lacks is given once, for all of them.
    for (const i of table?.stations.keys() ?? []) reading.slots.set(`stations.${i}.anemometer`, anemometer[1].slot);
    if (!table) reading.faults.push({ field: "table", message: t("This is needed.") });
    return table;
  }, ([file]) => {
    zone.slot.clear();
    if (table) for (const { control } of [unit, ...anemometer]) control.value = "";
    show(undefined);
    pending = readStationTable(file).then(show, (error) => zone.slot.show(error.errors.map((each) => described(each, [])).join(" ") || inWords(error.message)));
  });
  widgets.table = zone;

  function show(found) {
    table = found;
    dots?.remove();
    zone.showName(table?.file);
    if (table) {
      const east = table.stations[0].longitude;
      unit.control.value ||= table.unit ?? "";
      dots = stationDots(table.stations, east).addTo(view.map);
      view.fit(table.stations.map((station) => point(station, east)));
    }
    const read = table && t("{count} stations, from the columns {columns}.", { count: count(table.stations.length), columns: table.columns.join(", ") });
    const unread = table?.other_columns.length > 0 && t("Not read: {columns}.", { columns: table.other_columns.join(", ") });
    fill(understood, table && [help(read, " ", unread), cautionsView(table.cautions), h("div", { class: "halves" }, listing(table), view.element)]);
    changed(zone.element);
  }
  show(saved.table);

  const asked = [field("title", t("Map's title")), codeField(field), field("return_period", t("Return period"), t("By default, the code's."))];
  return [
    heading(DOORS.station[0]),
    stationTabs("#/stations"),
    form({
      read: gathered(widgets),
      // What the reader left out of the table travels with the map, as its note.
      complete: ({ table: given, ...inputs }) => ({ ...inputs, stations: given?.stations, note: given?.cautions.map(({ text }) => text).join(" ").slice(0, 600) || undefined }),
      name: (inputs) => inputs.title ?? stem(table.file),
      layout: (bar) => [
        panel(null, zone.element, understood),
        panel(t("About the stations"), grid(unit, anemometer), grid(asked)),
        h("div", { class: "sticky" }, bar),
      ],
    }),
  ];
}
