// Numbers as the page writes them. What is not known is a dash.

const UNKNOWN = '–';
const grouped = new Intl.NumberFormat('en', { maximumFractionDigits: 0 });

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 */
export function clamp(value, low, high) {
    return Math.min(Math.max(value, low), high);
}

/**
 * The least of 1, 2 and 5 times a power of ten that is at least `value`.
 * @param {number} value
 */
export function roundUp(value) {
    const power = 10 ** Math.floor(Math.log10(value));
    return power * ([1, 2, 5].find((step) => step * power >= value) || 10);
}

/** @param {number} value */
export function count(value) {
    return Number.isFinite(value) ? grouped.format(value) : UNKNOWN;
}

/**
 * @param {number | null} value
 * @param {number} digits
 * @param {string} [unit]
 */
export function fixed(value, digits, unit) {
    if (value === null || !Number.isFinite(value)) {
        return UNKNOWN;
    }
    const text = value.toFixed(digits).replace(/^-(?=[0.]*$)/, '').replace('-', '−');
    return unit ? `${text} ${unit}` : text;
}

/**
 * @param {number | null} share
 * @param {number} [digits]
 */
export function percent(share, digits = 0) {
    return fixed(share === null ? null : 100 * share, digits, '%');
}

/**
 * To three figures, with a metric prefix.
 * @param {number | null} value
 * @param {string} unit
 */
export function metric(value, unit) {
    const size = Math.abs(Number(value));
    const power = size >= 999500 ? 2 : Number(size >= 999.5);
    const scaled = value === null ? NaN : value / 1000 ** power;
    const digits = power === 0 ? 0 : Number(Math.abs(scaled) < 99.95) + Number(Math.abs(scaled) < 9.995);
    return fixed(scaled, digits, ['', 'k', 'M'][power] + unit);
}

/** @param {number} milliseconds */
export function duration(milliseconds) {
    /** @type {[number, string][]} */
    const units = [[3600000, 'h'], [60000, 'min'], [1000, 's']];
    const [size, unit] = units.find((one) => milliseconds >= one[0]) || [1, 'ms'];
    const value = milliseconds / size;
    return `${Number(value.toFixed(value < 10 ? 1 : 0))} ${unit}`;
}

/**
 * Ascending numbers as [first, last] of each unbroken run.
 * @param {number[]} numbers
 */
export function runs(numbers) {
    /** @type {[number, number][]} */
    const found = [];
    for (const number of numbers) {
        const last = found[found.length - 1];
        if (last && last[1] === number - 1) {
            last[1] = number;
        } else {
            found.push([number, number]);
        }
    }
    return found;
}

/**
 * "3–5, 9"
 * @param {number[]} numbers
 */
export function ranges(numbers) {
    const texts = runs(numbers).map(([first, last]) => (first === last ? first : `${first}–${last}`));
    return texts.join(', ') || UNKNOWN;
}
