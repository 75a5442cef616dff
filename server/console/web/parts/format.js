// Numbers and ids as text.

/** @import {Interval} from "../api/messages.js" */
/** @typedef {(value: number | string | undefined) => string} Format */

/**
 * @param {Intl.NumberFormatOptions} options
 * @returns {Format}
 */
function formatOf(options) {
  const format = new Intl.NumberFormat("en", options);
  return (value) => format.format(Number(value ?? 0));
}

export const whole = formatOf({ maximumFractionDigits: 0 });
export const decimal = formatOf({ minimumFractionDigits: 1, maximumFractionDigits: 1 });
export const percent = formatOf({
  style: "percent",
  maximumSignificantDigits: 3,
  minimumSignificantDigits: 3,
});
const threeDigits = formatOf({ minimumSignificantDigits: 3, maximumSignificantDigits: 3 });

/** @type {Format} */
export const significant = (value) =>
  (Number.isInteger(value) || Number(value) >= 100 ? whole : threeDigits)(value);

/**
 * A centrality is a multiple of ½, but that digit means nothing in an estimate.
 * @param {Interval} answer
 */
export function centralityFormat({ exact }) {
  return exact ? decimal : whole;
}

/**
 * Such as "1 neighbour" or "1,200 neighbours".
 * @param {number | string | undefined} count
 * @param {string} one
 */
export function counted(count, one, many = `${one}s`) {
  return `${whole(count)} ${Number(count) === 1 ? one : many}`;
}

/**
 * Marks a value that is only an estimate.
 * @param {string} value
 * @param {Interval} answer
 */
export function marked(value, { exact }) {
  return exact ? value : `≈\u202f${value}`;
}

/**
 * @param {Interval} answer
 * @param {Format} format
 */
export function interval({ lower, upper, exact }, format) {
  return exact ? "exact" : `95% interval: ${format(lower)} to ${format(upper)}`;
}

/** @param {number} seconds */
export function duration(seconds) {
  const units = Object.entries({ day: 86_400, hour: 3600, minute: 60 });
  const [unit, length] = units.find(([, each]) => seconds % each === 0) ?? ["second", 1];
  return counted(seconds / length, unit);
}

/** @param {string | undefined} seconds Since 1970. */
export function moment(seconds) {
  return `${new Date(Number(seconds ?? 0) * 1000).toISOString().slice(0, 19).replace("T", " ")} UTC`;
}

/**
 * Turns a message of the daemon's into a sentence. One that starts with a name keeps its case.
 * @param {string} message
 */
export function sentence(message) {
  return printable(message)
    .replace(/^(the|no|graph) /, (word) => word[0].toUpperCase() + word.slice(1))
    .replace(/\.?$/, ".");
}

/** @param {string} character */
function escaped(character) {
  const code = character.charCodeAt(0).toString(16);
  return code.length > 2 ? `\\u${code.padStart(4, "0")}` : `\\x${code.padStart(2, "0")}`;
}

/**
 * Escapes control characters and changes of writing direction, as the command line does.
 * @param {string} id
 */
export function withoutControls(id) {
  return id.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, escaped);
}

/**
 * Escapes those, and the invisible characters that would make two ids look alike.
 * @param {string} id
 */
export function printable(id) {
  return withoutControls(id).replace(/[\u200b\u200e\u200f\ufeff]/gu, escaped);
}

const ruler = /** @type {CanvasRenderingContext2D} */ (
  document.createElement("canvas").getContext("2d")
);

/**
 * @param {string} text
 * @param {string} size Of the font, with any weight before it.
 */
export function widthOf(text, size) {
  ruler.font = `${size} ${getComputedStyle(document.body).fontFamily}`;
  return ruler.measureText(text).width;
}

/**
 * Cuts out the middle of an id that is too wide, since ids often differ only at one end.
 * @param {string} id
 * @param {number} width In pixels.
 * @param {string} size
 */
export function fitted(id, width, size) {
  let text = printable(id);
  const letters = [...text];
  for (let kept = Math.min(letters.length, 48); widthOf(text, size) > width; --kept) {
    const end = Math.floor(kept / 4);
    text = `${letters.slice(0, kept - end).join("")}…${letters.slice(letters.length - end).join("")}`;
  }
  return text;
}
