// How well the receiver hears the cell, what to do if it does not, and what has happened lately.
import { EventKind } from '../data/entries.js';
import { Ink } from '../lib/colours.js';
import { find, findAs, instantiate, make, setChildren, setText } from '../lib/dom.js';
import { count, duration, fixed, metric, percent } from '../lib/numbers.js';
import { Surface } from '../lib/surface.js';
import { gapReason, power } from '../lib/words.js';

/** @typedef {import('../data/entries.js').Reading} Reading */
/** @typedef {import('../data/scope.js').Scope} Scope */
/**
 * A measure comes from the status records, with a sparkline of at least `range`, or from the scope.
 * @typedef {object} Measure
 * @property {string} name
 * @property {(reading: Reading) => number} [read]
 * @property {number} [range]
 * @property {(scope: Scope) => number} [value]
 * @property {(value: number, scope: Scope) => string} write
 * @property {(value: number, scope: Scope) => string | false} advise
 */

const SPARKLINE_TICKS = 20000;
/** A second's worth, so that fading does not make the advice flicker. */
const READINGS_AVERAGED = 10;
const EXPLAINED_TICKS = 5000;
const MAX_EVENTS = 40;

/** @param {number[]} values */
function mean(values) {
    const known = values.filter(Number.isFinite);
    return known.reduce((sum, value) => sum + value, 0) / known.length;
}

/** @type {Measure[]} */
const MEASURES = [
    { name: 'SNR', read: (reading) => reading.snrDb, range: 6, write: (value) => fixed(value, 1, 'dB'),
        advise: (value) => value < 6 && 'The signal is weak, so grants will be missed. Move the antenna.' },
    { name: 'RSRP', read: (reading) => reading.rsrpDbfs, range: 6, write: (value, { cell }) => power(value, cell, 1),
        advise: () => false },
    { name: 'RSRQ', read: (reading) => reading.rsrqDb, range: 6, write: (value) => fixed(value, 1, 'dB'),
        advise: () => false },
    { name: 'RSSI', read: (reading) => reading.rssiDbfs, range: 6, write: (value, { cell }) => power(value, cell, 1),
        advise: () => false },
    { name: 'Level', read: (reading) => reading.levelDbfs, range: 6, write: (value) => fixed(value, 1, 'dBFS'),
        advise: (value) => value < -50 && 'The input is faint. Raise the gain.' },
    { name: 'Clipping', read: (reading) => reading.clipping, range: 0.002, write: (value) => percent(value, 2),
        advise: (value) => value > 0.001 && 'The input clips. Lower the gain.' },
    { name: 'Carrier offset', read: (reading) => reading.cfoHz, range: 100, write: (value) => metric(value, 'Hz'),
        advise: () => false },
    { name: 'Clock offset', read: (reading) => reading.clockPpm, range: 1, write: (value) => fixed(value, 2, 'ppm'),
        advise: () => false },
    { name: 'CPU', read: (reading) => reading.cpuLoad, range: 0.2, write: (value) => percent(value),
        advise: (_value, { cell }) => cell.status !== null && cell.status.effort > 0 &&
            'The receiver is short of CPU, and is skipping work to keep up.' },
    { name: 'PRBs explained', value: ({ history, end }) =>
        mean(history.readings.between(end - EXPLAINED_TICKS, end).map((reading) => reading.prbExplained)),
    write: (value) => percent(value, 1),
    advise: (value) => value < 0.9 && 'Some of this cell’s data has no grant, so its load reads low.' },
    { name: 'Unexplained CCEs', value: ({ summary }) => summary.unexplained / summary.cces,
        write: (value) => percent(value, 1),
        advise: (value) => value > 0.1 &&
            'Many CCEs have power but no DCI: grants are missed, a neighbour is strong, or the cell fills them.' },
    { name: 'Gaps', value: ({ cell }) => cell.gaps,
        write: (value, { cell }) => (value > 0 ? `${count(value)}, ${duration(1000 * cell.gap_s)}` : '0'),
        advise: (_value, { history, end }) => history.events.between(end - 10000, end)
            .some((event) => event.kind === EventKind.gap) && 'Signal was lost in the last ten seconds.' },
];

export class Health {
    /**
     * @param {HTMLElement} root
     * @param {Scope} scope
     */
    constructor(root, scope) {
        this.root = root;
        this.scope = scope;
        this.tiles = MEASURES.map((measure) => {
            const tile = instantiate('#measure');
            const canvas = findAs(tile, 'canvas', HTMLCanvasElement);
            canvas.hidden = !measure.read;
            setText(find(tile, 'span'), measure.name);
            find(root, '.measures').append(tile);
            return { measure, tile, surface: new Surface(canvas, scope) };
        });
    }

    /**
     * @param {Surface} surface
     * @param {number[]} values
     * @param {number} leastRange
     */
    static drawSparkline(surface, values, leastRange) {
        const known = values.filter(Number.isFinite);
        if (!surface.clear() || known.length < 2) {
            return;
        }
        const [low, high] = [Math.min(...known), Math.max(...known)];
        const scale = (surface.height - 3) / Math.max(high - low, leastRange);
        surface.line(values.map((value, i) => [(i * surface.width) / (values.length - 1),
            surface.height / 2 - (value - (low + high) / 2) * scale]), Ink.faint);
    }

    update() {
        const { scope } = this;
        const end = scope.paused ? scope.end : Infinity;
        const readings = scope.history.readings.between(scope.end - SPARKLINE_TICKS, end);
        const advice = [];
        for (const { measure, tile, surface } of this.tiles) {
            const values = measure.read ? readings.map(measure.read) : [];
            const value = measure.value ? measure.value(scope) : mean(values.slice(-READINGS_AVERAGED));
            const warning = measure.advise(value, scope);
            setText(find(tile, 'b'), measure.write(value, scope));
            tile.dataset.tone = warning ? 'warn' : '';
            Health.drawSparkline(surface, values, Number(measure.range));
            if (warning) {
                advice.push(make('li', '', warning));
            }
        }
        setChildren(find(this.root, '.advice'), advice);
        const { status } = scope.cell;
        const notes = status === null ? [] : [`${count(status.samples_lost)} samples lost`];
        if (status !== null && status.doppler_hz !== null) {
            notes.push(`Doppler ${metric(status.doppler_hz, 'Hz')}`,
                `delay spread ${fixed(status.delay_spread_us, 2, 'µs')}`);
        }
        setText(find(this.root, '.health .hint'), notes.join(', '));
        this.updateEvents();
    }

    /** @param {import('../data/entries.js').CellEvent} event */
    describe({ kind, subject, value }) {
        if (kind === EventKind.gap) {
            return `Gap of ${duration(value)}: ${gapReason(subject, this.scope.state.names)}`;
        }
        if (kind === EventKind.restart) {
            return 'The receiver started again';
        }
        // A step of timing advance is 16 Ts there and back: 78 m.
        const distance = value < 0 ? '' : `, timing advance ${value} (${fixed(value * 0.07812, 1, 'km')})`;
        return `User ${subject} arrived${distance}`;
    }

    updateEvents() {
        const { history, followed, end } = this.scope;
        const events = history.events.between(-Infinity, end + 1).filter(({ kind, subject }) =>
            followed === null || kind !== EventKind.randomAccess || subject === followed);
        const items = events.slice(-MAX_EVENTS).reverse().map((event) =>
            make('li', event.kind === EventKind.randomAccess ? '' : 'trouble',
                make('time', '', fixed(history.timeAt(event.tick), 2, 's')), this.describe(event)));
        const none = make('li', 'hint', 'No gaps or arrivals yet.');
        setChildren(find(this.root, '.events ol'), items.length > 0 ? items : [none]);
    }
}
