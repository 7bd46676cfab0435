// Load, throughput and active users over up to ten minutes.
import { BIN_TICKS } from '../data/entries.js';
import { Ink } from '../lib/colours.js';
import { find } from '../lib/dom.js';
import { count, duration, metric, percent } from '../lib/numbers.js';
import { Chart } from './chart.js';

/** @typedef {import('../data/entries.js').Bin} Bin */
/** @typedef {(bin: Bin) => number} Measure */

/** The charts widen through these as history gathers: [ticks across, bins to a column]. */
const RANGES = [[2000, 1], [5000, 1], [10000, 1], [30000, 5], [60000, 5], [120000, 10], [300000, 25], [600000, 50]];

export class Trends {
    /**
     * @param {HTMLElement} root
     * @param {import('../data/scope.js').Scope} scope
     */
    constructor(root, scope) {
        this.scope = scope;
        this.load = new Chart(find(root, '.load'), scope, (value) => percent(value, 1), percent);
        this.throughput = new Chart(find(root, '.throughput'), scope, (value) => metric(value, 'bit/s'),
            (value) => metric(value, '').replace(/\.0+ |(\.\d)0 /, '$1 '));
        this.users = new Chart(find(root, '.activity'), scope, count, count);
        this.start = 0;
        this.ticks = 1;
        /** @type {Bin[][]} */
        this.columns = [];
    }

    gather() {
        const { bins } = this.scope.history;
        const end = bins.empty ? 0 : bins.tick(bins.end - 1) + BIN_TICKS;
        const held = bins.empty ? 0 : end - bins.tick(bins.first);
        const [ticks, perColumn] = RANGES.find(([across]) => across >= held) || RANGES[RANGES.length - 1];
        const width = perColumn * BIN_TICKS;
        this.ticks = ticks;
        this.start = Math.ceil(end / width) * width - ticks;
        this.columns = Array.from({ length: ticks / width }, () => []);
        for (const bin of bins.between(this.start, end)) {
            this.columns[Math.floor((bin.tick - this.start) / width)].push(bin);
        }
    }

    /**
     * @param {Measure} above
     * @param {Measure} below
     */
    ratios(above, below) {
        /** @type {(bins: Bin[], measure: Measure) => number} */
        const sum = (bins, measure) => bins.reduce((total, bin) => total + measure(bin), 0);
        return this.columns.map((bins) => sum(bins, above) / (sum(bins, below) || NaN));
    }

    /**
     * Both links, for the cell; when following a user, the cell's fade behind the user's.
     * @param {'Prbs' | 'Bits'} quantity
     * @param {Measure[]} per the downlink's divisor and the uplink's
     */
    traces(quantity, per) {
        const { trail } = this.scope;
        /** @type {{key: 'dlPrbs' | 'dlBits' | 'ulPrbs' | 'ulBits', name: string, colour: string}[]} */
        const links = [
            { key: `dl${quantity}`, name: 'down', colour: Ink.downlink },
            { key: `ul${quantity}`, name: 'up', colour: Ink.uplink },
        ];
        const traces = links.map(({ key, name, colour }, i) =>
            ({ name, colour: trail ? `${colour}50` : colour, values: this.ratios((bin) => bin[key], per[i]) }));
        if (!trail) {
            return traces;
        }
        return traces.concat(links.map(({ key, name, colour }, i) => ({
            name: `${trail.rnti} ${name}`,
            colour,
            values: this.ratios((bin) => {
                const tally = trail.bins.get(bin.tick);
                return bin.tick + BIN_TICKS <= trail.start ? NaN : Number(tally ? tally[key] : 0);
            }, per[i]),
        })));
    }

    /**
     * @param {Chart} chart
     * @param {import('./chart.js').Trace[]} traces
     * @param {number} leastTop
     * @param {number} [greatestTop]
     */
    draw(chart, traces, leastTop, greatestTop) {
        const { scope, columns, ticks } = this;
        const names = columns.map((_, i) => `${duration(ticks * (1 - i / columns.length))} ago`);
        if (!chart.begin(names, traces, leastTop, greatestTop)) {
            return;
        }
        const { box, surface } = chart;
        chart.drawLines();
        if (scope.history.bins.empty) {
            surface.text('Too little signal to chart', box.x + box.width / 2, box.y + box.height / 2, 'center');
        }
        chart.label(`−${duration(ticks)}`, box.x, 'left');
        chart.label(`−${duration(ticks / 2)}`, box.x + box.width / 2, 'center');
        chart.label('latest', box.x + box.width, 'right');
        if (scope.paused) {
            const x = box.x + Math.min((scope.end - this.start) / ticks, 1) * box.width;
            surface.fill(Ink.text, x - 1, box.y, 1, box.height);
        }
    }

    /** Marks when the followed user was scheduled, along the foot of the users' chart. */
    drawPresence() {
        const { trail } = this.scope;
        const chart = this.users;
        this.columns.forEach((bins, column) => {
            if (trail && bins.some((bin) => trail.bins.has(bin.tick))) {
                const x = chart.x(column - 0.5);
                chart.surface.fill(this.scope.palette.user(trail.rnti).css, x, chart.floor - 5, chart.columnWidth, 5);
            }
        });
    }

    update() {
        this.gather();
        /** @type {Measure} */
        const seconds = (bin) => bin.milliseconds / 1000;
        this.draw(this.load, this.traces('Prbs', [(bin) => bin.dlCapacity, (bin) => bin.ulCapacity]), 0.05, 1);
        this.draw(this.throughput, this.traces('Bits', [seconds, seconds]), 50000);
        const values = this.ratios((bin) => bin.users, () => 1);
        this.draw(this.users, [{ name: 'in the last second', colour: Ink.users, values }], 5);
        this.drawPresence();
    }
}
