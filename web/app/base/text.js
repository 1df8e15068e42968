// Numbers and messages in the form in which people read them, and random ids.

/** 96 random bits in hexadecimal. `crypto.randomUUID` would need a secure context. */
export function randomId() {
  return Array.from(crypto.getRandomValues(new Uint8Array(12)), (byte) => byte.toString(16).padStart(2, '0')).join('');
}

const FOUR_DIGITS = new Intl.NumberFormat('en', { maximumSignificantDigits: 4 });
const THREE_DECIMALS = new Intl.NumberFormat('en', { maximumFractionDigits: 3 });
const INCH = 0.0254;

/** @param {number} value */
export const formatNumber = (value) => FOUR_DIGITS.format(value);

/**
 * Chooses the unit in which a length reads well, and gives a function that writes lengths of about that size in it.
 * @param {number} metres
 * @param {boolean} isImperial
 * @returns {(metres: number) => string}
 */
export function lengthFormat(metres, isImperial) {
  if (metres > 0 && metres < 1e-6) return (length) => `${formatNumber(length * 1e9)} nm`;
  if (isImperial && metres < 36 * INCH) return (length) => `${formatNumber(length / INCH)} in`;
  if (isImperial) {
    return (length) => {
      const hundredths = Math.round((100 * length) / INCH);
      return `${Math.floor(hundredths / 1200)} ft ${(hundredths % 1200) / 100} in`;
    };
  }
  if (metres < 0.9999) return (length) => `${formatNumber(length * 1e3)} mm`;
  if (metres < 1e4) return (length) => `${THREE_DECIMALS.format(length)} m`;
  return (length) => `${THREE_DECIMALS.format(length / 1e3)} km`;
}

/** @param {string} time In ISO 8601. */
export const formatTime = (time) =>
  new Date(time).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });

/** @param {number} bytes */
export const formatBytes = (bytes) =>
  bytes < 1e6 ? `${Math.round(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;

/**
 * @param {number} count
 * @param {string} noun In the singular.
 */
export const formatCount = (count, noun) => `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

/**
 * Drops the digits that lie far below `scale`, so that a coordinate reads well at any size and place.
 * @param {number} value
 * @param {number} scale
 */
export function rounded(value, scale) {
  const decimals = Math.min(100, Math.max(0, 4 - Math.floor(Math.log10(scale))));
  return Number(value.toFixed(decimals));
}

/**
 * Gives one of the server's messages a full stop, and a capital unless it begins with a file's or a field's name.
 * @param {string} message
 */
export const asSentence = (message) =>
  message.replace(/^[a-z](?=[a-z]* )/, (letter) => letter.toUpperCase()).replace(/[^.?!]$/, '$&.');
