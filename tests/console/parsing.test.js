import assert from "node:assert/strict";
import { test } from "node:test";

import { asFraction, asPercentage, coordinates, json, oneNumber, severalNames, severalNumbers } from "../../services/withstand_api/pages/console/form/parsing.js";

function reads(parse, cases) {
  for (const [text, value] of cases) assert.deepEqual(parse(text), value, text);
}

function refuses(parse, reason, texts) {
  for (const text of texts) assert.throws(() => parse(text), { reason }, String(text));
}

test("one number is read with a decimal comma, thousands marks or another script's digits", () => {
  reads(oneNumber, [
    ["48,5", 48.5],
    ["0,075", 0.075],
    ["−１２.５", -12.5],
    ["๔๘", 48],
    ["1,000,000", 1e6],
    ["1,234.5", 1234.5],
    ["1.000", 1],
    [" .5 ", 0.5],
    ["1e6", 1e6],
  ]);
});

test("one number is refused where it is none, or may be two", () => {
  refuses(oneNumber, "not-a-number", ["", "1,2,3", "4 5", "1e999", "0x10", "12 m", "20%"]);
  refuses(oneNumber, "ambiguous", ["1,000", "-48,500"]);
});

test("in a whole number a comma marks thousands, and a point that might is refused", () => {
  const whole = (text) => oneNumber(text, { whole: true });
  reads(whole, [["50,000", 50000]]);
  refuses(whole, "ambiguous", ["50.000", "1.000.000"]);
});

test("a list of numbers is parted by commas, spaces, lines or semicolons", () => {
  reads(severalNumbers, [
    ["10, 50, 100", [10, 50, 100]],
    ["10,50,100", [10, 50, 100]],
    ["10，50", [10, 50]],
    ["48.5,50.1", [48.5, 50.1]],
    ["48,5\t50,1\r\n52", [48.5, 50.1, 52]],
    ["48,5; 50,1", [48.5, 50.1]],
    ["48,55,53,\n55,63,40", [48, 55, 53, 55, 63, 40]],
    ["0.03 0.25 0.75 1", [0.03, 0.25, 0.75, 1]],
  ]);
});

test("a list is refused where a comma has two meanings, or a word is no number", () => {
  refuses(severalNumbers, "ambiguous", ["48,5", "48,5, 50,1", "10,50, 100", "48,5 50.1", "500 1,700", "300, 1,700", "1,000,000"]);
  assert.throws(() => severalNumbers("10 fifty 100"), { reason: "not-a-number", values: { text: "fifty" } });
});

test("names in a list may hold spaces", () => {
  reads(severalNames, [["North office, South ;\nEast，West,", ["North office", "South", "East", "West"]]]);
});

test("every tenth of a percent is sent as its fraction, and shown again as it was typed", () => {
  for (let tenths = 0; tenths <= 1000; tenths++) {
    const fraction = asFraction(tenths / 10, { minimum: 0, maximum: 1 });
    assert.equal(fraction, tenths / 1000);
    assert.equal(asPercentage(fraction), tenths / 10);
  }
});

test("a percentage is held to its schema's range, which is told in percent", () => {
  const range = { minimum: 0.001, maximum: 0.5 };
  assert.deepEqual([asFraction(0.1, range), asFraction(50, range)], [0.001, 0.5]);
  for (const outside of [0.09, 50.1]) {
    assert.throws(() => asFraction(outside, range), { reason: "percentage-out-of-range", values: { low: 0.1, high: 50 } });
  }
  refuses((percentage) => asFraction(percentage, { minimum: 0, exclusiveMinimum: true }), "percentage-out-of-range", [0, 101]);
});

test("coordinates are signed by a minus or by their side", () => {
  reads(coordinates, [
    ["25.05, 121.53", { latitude: 25.05, longitude: 121.53 }],
    ["25.05,121.53", { latitude: 25.05, longitude: 121.53 }],
    ["−16.8 179.9", { latitude: -16.8, longitude: 179.9 }],
    ["16.8°S; 80.2° w", { latitude: -16.8, longitude: -80.2 }],
    ["-16.8S 80E", { latitude: -16.8, longitude: 80 }],
    ["２２，１１４", { latitude: 22, longitude: 114 }],
  ]);
});

test("a name, one number or decimal commas are no coordinates", () => {
  for (const text of ["Taipei", "22.3", "22,3", "22,3 114,2", "121E 25N", ""]) assert.equal(coordinates(text), null, text);
});

test("JSON that was cut short is refused", () => {
  reads(json, [['{"a": [1]}', { a: [1] }]]);
  refuses(json, "not-json", ['{"a": [1]']);
});
