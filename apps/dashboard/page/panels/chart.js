// What the line and bar charts share: a scale, a legend, and a tooltip for each column.
import { Ink } from '../lib/colours.js';
import { facts, find, findAs, hideTip, make, setChildren, showTip, swatch } from '../lib/dom.js';
import { roundUp } from '../lib/numbers.js';
import { Surface } from '../lib/surface.js';

/** @typedef {{name: string, colour: string, values: number[]}} Trace */

export class Chart {
    /**
     * @param {HTMLElement} root
     * @param {import('../data/scope.js').Scope} scope
     * @param {(value: number) => string} write for the tooltip
     * @param {(value: number) => string} mark for the scale
     */
    constructor(root, scope, write, mark) {
        this.legend = find(root, '.legend');
        this.surface = new Surface(findAs(root, 'canvas', HTMLCanvasElement), scope);
        this.write = write;
        this.mark = mark;
        this.box = { x: 0, y: 0, width: 1, height: 1 };
        this.top = 1;
        /** @type {Trace[]} */
        this.traces = [];
        /** @type {string[]} */
        this.columns = [];
        this.surface.canvas.addEventListener('pointermove', (event) => this.point(event));
        this.surface.canvas.addEventListener('pointerleave', hideTip);
    }

    get columnWidth() { return this.box.width / this.columns.length; }
    get floor() { return this.box.y + this.box.height; }

    /** @param {number} column its middle */
    x(column) { return this.box.x + (column + 0.5) * this.columnWidth; }
    /** @param {number} value */
    y(value) { return this.floor - (Math.min(value, this.top) / this.top) * this.box.height; }

    /** @param {MouseEvent} event */
    point(event) {
        const column = Math.floor((event.offsetX - this.box.x) / this.columnWidth);
        if (column >= 0 && column < this.columns.length) {
            const values = facts(this.traces.map((trace) => [trace.name, this.write(trace.values[column])]));
            showTip(event, [make('strong', '', this.columns[column]), values]);
        } else {
            hideTip();
        }
    }

    /**
     * Draws the scale. Returns false if the canvas has no size.
     * @param {string[]} columns their names
     * @param {Trace[]} traces
     * @param {number} leastTop
     * @param {number} [greatestTop]
     */
    begin(columns, traces, leastTop, greatestTop = Infinity) {
        const { surface } = this;
        this.columns = columns;
        this.traces = traces;
        setChildren(this.legend, traces.map((trace) => make('li', '', swatch(trace.colour), trace.name)));
        if (!surface.clear()) {
            return false;
        }
        const highest = Math.max(leastTop, ...traces.flatMap((trace) => trace.values).filter(Number.isFinite));
        const step = roundUp(Math.min(highest, greatestTop) / 5);
        const steps = Math.ceil(Math.min(highest, greatestTop) / step);
        this.top = steps * step;
        this.box = { x: 38, y: 8, width: surface.width - 38, height: surface.height - 26 };
        for (let i = 0; i <= steps; i++) {
            surface.fill(Ink.grid, this.box.x, this.y(i * step), this.box.width, 1);
            surface.text(this.mark(i * step), this.box.x - 6, this.y(i * step), 'right');
        }
        return true;
    }

    drawLines() {
        for (const { values, colour } of this.traces) {
            this.surface.line(values.map((value, column) => [this.x(column), this.y(value)]), colour, this.floor);
        }
    }

    drawBars() {
        const width = Math.min((0.8 * this.columnWidth) / this.traces.length, 36);
        this.traces.forEach(({ values, colour }, i) => values.forEach((value, column) => {
            if (value > 0) {
                const x = this.x(column) + (i - this.traces.length / 2) * width;
                this.surface.fill(colour, x, this.y(value), width, this.floor - this.y(value));
            }
        }));
    }

    /**
     * @param {string} text
     * @param {number} x
     * @param {CanvasTextAlign} align
     */
    label(text, x, align) {
        this.surface.text(text, x, this.floor + 11, align);
    }
}
