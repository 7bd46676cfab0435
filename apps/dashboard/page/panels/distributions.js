// The MCS and aggregation levels of all users, or of the one followed.
import { LEVELS } from '../data/summary.js';
import { Ink } from '../lib/colours.js';
import { find, setText } from '../lib/dom.js';
import { percent } from '../lib/numbers.js';
import { Chart } from './chart.js';

/** @param {number[]} counts */
function total(counts) {
    return counts.reduce((sum, one) => sum + one, 0);
}

/**
 * @param {number[]} counts
 * @param {number} [whole]
 */
function shares(counts, whole = total(counts)) {
    return counts.map((one) => one / whole);
}

export class DistributionPanels {
    /**
     * @param {HTMLElement} root
     * @param {import('../data/scope.js').Scope} scope
     */
    constructor(root, scope) {
        this.scope = scope;
        this.roots = [find(root, '.mcs'), find(root, '.levels')];
        this.mcs = new Chart(this.roots[0], scope, (value) => percent(value, 1), percent);
        this.levels = new Chart(this.roots[1], scope, (value) => percent(value, 1), percent);
    }

    /**
     * @param {Chart} chart
     * @param {string} name
     * @param {number[]} columns
     * @param {import('./chart.js').Trace[]} traces
     */
    static draw(chart, name, columns, traces) {
        if (chart.begin(columns.map((column) => `${name} ${column}`), traces, 0.05)) {
            chart.drawBars();
            const every = Math.ceil(22 / chart.columnWidth);
            columns.forEach((column, i) => i % every === 0 && chart.label(String(column), chart.x(i), 'center'));
        }
    }

    update() {
        const { followed, summary } = this.scope;
        const { dlMcs, ulMcs, pdcchLevels, epdcchLevels } = summary.distributions;
        for (const root of this.roots) {
            setText(find(root, 'h3 small'), followed === null ? 'all users' : `user ${followed}`);
        }
        DistributionPanels.draw(this.mcs, 'MCS', dlMcs.map((_, mcs) => mcs), [
            { name: 'down', colour: Ink.downlink, values: shares(dlMcs) },
            { name: 'up', colour: Ink.uplink, values: shares(ulMcs) },
        ]);
        const all = total(pdcchLevels) + total(epdcchLevels);
        const traces = [{ name: 'PDCCH', colour: Ink.users, values: shares(pdcchLevels, all) }];
        if (total(epdcchLevels) > 0) {
            traces.push({ name: 'EPDCCH', colour: Ink.epdcch, values: shares(epdcchLevels, all) });
        }
        DistributionPanels.draw(this.levels, 'Level', LEVELS.slice(0, traces.length > 1 ? 6 : 4), traces);
    }
}
