// One receiver's whole input: its spectrum, and under each carrier the cells that are on it.
import { Ink, enodebColour } from '../lib/colours.js';
import { arrange, find, findAs, instantiate, setText } from '../lib/dom.js';
import { clamp, fixed, percent, roundUp } from '../lib/numbers.js';
import { Surface } from '../lib/surface.js';
import { carrier, cellName, level, plural } from '../lib/words.js';
import { open } from './selection.js';

/** @typedef {import('../data/types.js').Cell} Cell */
/** @typedef {import('../data/types.js').State} State */
/** @typedef {{offset: number, width: number, cells: Cell[]}} Carrier in Hz */

const PRB_HZ = 180e3;
/** Room for the labels, in pixels. input.css gives the lanes the same left margin. */
const LEFT = 34;
const TOP = 34;
const BOTTOM = 20;
const LEAST_RANGE_DB = 30;
const GREATEST_RANGE_DB = 70;

/** @param {Cell[]} cells */
function carriersOf(cells) {
    return [...new Set(cells.map((cell) => cell.offset_khz))].sort((a, b) => a - b).map((khz) => {
        const own = cells.filter((cell) => cell.offset_khz === khz).sort((a, b) => a.pci - b.pci);
        const prbs = Math.max(...own.map((cell) => (cell.identity ? cell.identity.n_prb : 6)));
        return { offset: 1e3 * khz, width: prbs * PRB_HZ, cells: own };
    });
}

export class Band {
    constructor() {
        this.root = instantiate('#band');
        this.revision = 0;
        this.surface = new Surface(findAs(this.root, 'canvas', HTMLCanvasElement), this);
        /** @type {Map<number, HTMLElement>} by the cell's id */
        this.tags = new Map();
        /** @type {Carrier[]} */
        this.carriers = [];
        this.width = 1;
        this.centre = 0;
        /** @type {number[]} */
        this.power = [];
        new ResizeObserver(() => this.draw()).observe(this.surface.canvas);
    }

    /** @param {number} offset */
    share(offset) { return 0.5 + offset / this.width; }
    /** @param {number} offset */
    x(offset) { return LEFT + this.share(offset) * (this.surface.width - LEFT); }

    /** @param {number} offset */
    megahertz(offset) {
        const text = fixed((this.centre + offset) / 1e6, 1);
        return this.centre === 0 && offset > 0 ? `+${text}` : text;
    }

    drawFrequencyAxis() {
        const { surface, centre, width } = this;
        const step = Math.max(roundUp((80 * width) / surface.width), 1e5);
        for (let hz = Math.ceil((centre - width / 2) / step) * step; hz < centre + width / 2; hz += step) {
            const x = this.x(hz - centre);
            surface.fill(Ink.grid, x, surface.height - BOTTOM, 1, 4);
            if (x > LEFT + 20 && x < surface.width - 20) {
                surface.text(this.megahertz(hz - centre), x, surface.height - 8, 'center');
            }
        }
        surface.text('MHz', 0, surface.height - 8);
    }

    /** @param {Carrier} one */
    drawCarrier({ offset, width, cells }) {
        const { surface } = this;
        const [left, right] = [this.x(offset - width / 2), this.x(offset + width / 2)];
        surface.fill(`${Ink.downlink}14`, left, TOP, right - left, surface.height - TOP - BOTTOM);
        surface.fill(Ink.downlink, left, TOP, right - left, 2);
        const [{ identity }] = cells;
        const about = identity ? [carrier(identity), identity.earfcn !== undefined && `EARFCN ${identity.earfcn}`] : [];
        const lines = [
            [`${this.megahertz(offset)} MHz`, this.megahertz(offset)],
            [about.filter(Boolean).join(' · '), String(about[0] || '')],
        ];
        lines.forEach((choices, line) => {
            const text = choices.find((one) => surface.context.measureText(one).width < right - left);
            surface.text(text || '', (left + right) / 2, 8 + 15 * line, 'center', line ? Ink.faint : Ink.text);
        });
    }

    drawPower() {
        const { surface, power } = this;
        const floor = surface.height - BOTTOM;
        const high = 10 * Math.ceil((Math.max(...power) + 3) / 10);
        const range = clamp(high - 10 * Math.floor(Math.min(...power) / 10), LEAST_RANGE_DB, GREATEST_RANGE_DB);
        /** @param {number} db */
        const y = (db) => TOP + Math.min((high - db) / range, 1) * (floor - TOP);
        for (let db = high - 10; db > high - range; db -= (floor - TOP) / range < 2 ? 20 : 10) {
            surface.fill(Ink.grid, LEFT, y(db), surface.width - LEFT, 1);
            surface.text(fixed(db, 0), LEFT - 6, y(db), 'right');
        }
        surface.text('dBFS', 0, TOP - 11);
        surface.line(power.map((db, bin) => [this.x(((bin + 0.5) / power.length - 0.5) * this.width), y(db)]),
            Ink.downlink, floor);
    }

    draw() {
        const { surface } = this;
        if (!surface.clear()) {
            return;
        }
        surface.fill(Ink.lane, LEFT, TOP, surface.width - LEFT, surface.height - TOP - BOTTOM);
        if (this.power.length > 0) {
            this.drawPower();
        }
        this.carriers.forEach((one) => this.drawCarrier(one));
        this.drawFrequencyAxis();
    }

    /**
     * @param {Cell} cell
     * @param {Carrier} on
     * @param {State} state
     * @param {Cell[]} opened
     */
    fillTag(cell, on, state, opened) {
        const tag = this.tags.get(cell.id) || instantiate('#tag');
        setText(find(tag, 'b'), String(cell.pci));
        setText(find(tag, '.operator'), cell.sib1 ? cell.sib1.plmns[0] : '');
        setText(find(tag, '.level'), level(cell));
        setText(find(tag, '.share'), percent(cell.dl_total_load));
        find(tag, '.gauge i').style.width = `${Math.min(100 * Number(cell.dl_total_load), 100)}%`;
        tag.title = `${cellName(cell)}: its operator, RSRP and downlink load. Click to open it`;
        tag.style.setProperty('--link', enodebColour(cell, state));
        tag.style.gridRow = String(on.cells.indexOf(cell) + 1);
        tag.style.marginLeft = `${100 * this.share(on.offset - on.width / 2)}%`;
        tag.style.width = `${(100 * on.width) / this.width}%`;
        tag.classList.toggle('open', opened.includes(cell));
        tag.onclick = () => open([cell], state);
        return tag;
    }

    /**
     * @param {import('../data/types.js').Source} source
     * @param {Cell[]} cells its own
     * @param {State} state
     * @param {Cell[]} opened
     */
    update({ name, spectrum }, cells, state, opened) {
        this.carriers = carriersOf(cells);
        this.power = spectrum ? spectrum.power_dbfs : [];
        this.width = spectrum ? spectrum.rate_hz :
            2.1 * Math.max(...this.carriers.map(({ offset, width }) => Math.abs(offset) + width / 2));
        const centres = cells.map(({ identity, offset_khz: khz }) =>
            (identity && identity.frequency_hz ? identity.frequency_hz - 1e3 * khz : 0));
        this.centre = (spectrum && spectrum.frequency_hz) || centres.find(Boolean) || 0;
        const about = [
            spectrum && `${fixed(this.width / 1e6, 2, 'MHz')} wide`,
            this.centre > 0 && `around ${fixed(this.centre / 1e6, 1, 'MHz')}`,
        ].filter(Boolean).join(', ');
        setText(find(this.root, 'h2'), cells.length === 0 ? 'No cell yet' :
            `${plural(cells.length, 'cell')} on ${plural(this.carriers.length, 'carrier')}`);
        setText(find(this.root, 'header small'), about);
        setText(find(this.root, '.source'), name);
        this.tags = new Map(this.carriers.flatMap((on) =>
            on.cells.map((cell) => [cell.id, this.fillTag(cell, on, state, opened)])));
        arrange(find(this.root, '.tags'), [...this.tags.values()]);
        this.draw();
    }
}
