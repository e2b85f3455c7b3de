// Reads values as people type and paste them. It imports nothing and touches no page, so that Node.js can test it.
//
// A comma may be a decimal mark, a thousands mark or a separator. Where it could be more than one, nothing is guessed.

/** @typedef {"not-a-number" | "ambiguous" | "percentage-out-of-range" | "not-json"} Reason */
/** @typedef {{latitude: number, longitude: number}} Position */

export class Unreadable extends Error {
  /**
   * @param {Reason} reason
   * @param {Record<string, string | number>} values for the sentence that tells the user
   */
  constructor(reason, values = {}) {
    super(reason);
    this.reason = reason;
    this.values = values;
  }
}

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const DECIMAL_COMMA = /^[-+]?\d+,\d+$/;
const THOUSANDS_BY_COMMA = /^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/;
const THOUSANDS_BY_POINT = /^[1-9]\d{0,2}(\.\d{3})+$/;
const COORDINATES = /^([-+]?\d+(?:\.\d+)?)\s*°?\s*([NS]?)(?:\s*[,;]\s*|\s+)([-+]?\d+(?:\.\d+)?)\s*°?\s*([EW]?)$/i;
const THAI_DIGITS = "๐๑๒๓๔๕๖๗๘๙";

/** With ASCII's digits and signs. @param {string} text */
function plain(text) {
  const narrow = text.normalize("NFKC").replaceAll("−", "-");
  return narrow.replace(/[๐-๙]/g, (digit) => String(THAI_DIGITS.indexOf(digit))).trim();
}

/** @param {string} text */
function strictNumber(text) {
  if (!NUMBER.test(text) || !Number.isFinite(Number(text))) throw new Unreadable("not-a-number", { text });
  return Number(text);
}

/** @param {string} typed */
export function oneNumber(typed, { whole = false } = {}) {
  const text = plain(typed);
  if (whole && THOUSANDS_BY_POINT.test(text)) throw new Unreadable("ambiguous", { text });
  if (THOUSANDS_BY_COMMA.test(text)) {
    if (DECIMAL_COMMA.test(text) && !whole) throw new Unreadable("ambiguous", { text });
    return strictNumber(text.replaceAll(",", ""));
  }
  if (DECIMAL_COMMA.test(text)) return strictNumber(text.replace(",", "."));
  return strictNumber(text);
}

/** @param {string} word */
const hasOneComma = (word) => word.split(",").length === 2;

/** Whether its commas may be anything but separators. @param {string} word */
function isAmbiguous(word) {
  if (/,0\d/.test(word)) return true;
  return hasOneComma(word) && (DECIMAL_COMMA.test(word) || THOUSANDS_BY_COMMA.test(word));
}

/** @param {string} typed */
export function severalNumbers(typed) {
  const text = plain(typed.replace(/[，、]/g, ", "));
  const words = text.split(/,?[\s;]+|,$/).filter((word) => word && word !== ",");
  const withCommas = words.filter((word) => word.includes(","));
  if (!withCommas.length) return words.map(strictNumber);

  // Where only spaces, lines or semicolons part the values, the commas within them are decimal marks.
  const isPartedWithoutCommas = words.length > 1 && !/\.|,(\s|$)/.test(text);
  if (isPartedWithoutCommas && withCommas.every((word) => hasOneComma(word) && !THOUSANDS_BY_COMMA.test(word))) {
    return words.map((word) => strictNumber(word.replace(",", ".")));
  }
  const ambiguous = withCommas.find(isAmbiguous);
  if (ambiguous) throw new Unreadable("ambiguous", { text: ambiguous });
  return words.flatMap((word) => word.split(",")).map(strictNumber);
}

/** @param {string} typed */
export const severalNames = (typed) => typed.split(/\s*[,;，\n]\s*/).filter(Boolean);

/** Without the error of binary fractions: 100 × 0.07 is 7.000000000000001. @param {number} number */
const rounded = (number) => Number(number.toPrecision(12));

/** @param {number} fraction */
export const asPercentage = (fraction) => rounded(100 * fraction);

/**
 * The range is checked here because the service's refusal would speak of fractions, which the user never saw.
 * @param {number} percentage
 * @param {{minimum?: number, maximum?: number, exclusiveMinimum?: boolean}} range of the fraction, from its schema
 */
export function asFraction(percentage, { minimum = 0, maximum = 1, exclusiveMinimum = false }) {
  const fraction = rounded(percentage / 100);
  if (fraction < minimum || fraction > maximum || (exclusiveMinimum && fraction === minimum)) {
    throw new Unreadable("percentage-out-of-range", { low: asPercentage(minimum), high: asPercentage(maximum) });
  }
  return fraction;
}

/** @param {string} degrees @param {string} side N, S, E, W or nothing */
function signed(degrees, side) {
  if (/[SW]/i.test(side)) return -Math.abs(Number(degrees));
  return Number(degrees);
}

/**
 * Null where the text is no pair of coordinates, and may be a place's name.
 * @param {string} typed
 * @returns {Position | null}
 */
export function coordinates(typed) {
  const text = plain(typed);
  const parts = text.match(COORDINATES);
  // "22,3" is one number with a decimal comma more likely than it is a position.
  if (!parts || DECIMAL_COMMA.test(typed.trim())) return null;
  return { latitude: signed(parts[1], parts[2]), longitude: signed(parts[3], parts[4]) };
}

/** @param {string} typed @returns {unknown} */
export function json(typed) {
  try {
    return JSON.parse(typed);
  } catch {
    throw new Unreadable("not-json");
  }
}
