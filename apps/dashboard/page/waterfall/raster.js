// A lane seen from afar: a pixel for each PRB of a few subframes. Columns are painted once, into a
// ring, so a frame costs what is new in it, however many DCIs are in view.
import { MAX_DELAY } from '../data/history.js';
import { DIMMED, epdcchColour, grantColour } from '../lib/colours.js';
import { contextOf } from '../lib/surface.js';

const COLUMNS = 2048;
const ROWS = 100;

/** @param {number} column */
function wrap(column) {
    return ((column % COLUMNS) + COLUMNS) % COLUMNS;
}

/**
 * Splits columns at the ring's end.
 * @param {number} from
 * @param {number} to
 * @param {(column: number, count: number) => void} visit
 */
function eachPiece(from, to, visit) {
    for (let column = from; column < to;) {
        const count = Math.min(to - column, COLUMNS - wrap(column));
        visit(column, count);
        column += count;
    }
}

export class Raster {
    /**
     * @param {import('../data/scope.js').Scope} scope
     * @param {number} link
     */
    constructor(scope, link) {
        this.scope = scope;
        this.link = link;
        this.canvas = Object.assign(document.createElement('canvas'), { width: COLUMNS, height: ROWS });
        this.context = contextOf(this.canvas);
        /** Ticks to a column. */
        this.stride = 1;
        /** What the ring holds: these columns, painted in this style. */
        this.from = 0;
        this.to = 0;
        this.style = '';
    }

    /**
     * @param {CanvasRenderingContext2D} context
     * @param {import('../lib/surface.js').Box} box
     */
    draw(context, box) {
        const { scope } = this;
        this.stride = Math.max(1, Math.ceil(scope.span / Math.min(1.25 * box.width, COLUMNS - 2)));
        const from = Math.floor(scope.start / this.stride);
        const to = Math.ceil(scope.end / this.stride);
        this.refresh(from, to);

        const pixels = (box.width / scope.span) * this.stride;
        /** @param {number} column */
        const x = (column) => Math.round(box.x + (column - scope.start / this.stride) * pixels);
        context.imageSmoothingEnabled = false;
        eachPiece(from, to, (column, count) => context.drawImage(this.canvas, wrap(column), 0, count, scope.nPrb,
            x(column), box.y, x(column + count) - x(column), box.height));
    }

    /**
     * @param {number} from
     * @param {number} to
     */
    refresh(from, to) {
        const { scope } = this;
        const style = [this.stride, scope.nPrb, scope.followed, scope.colouring, scope.palette.revision].join();
        if (style !== this.style || from >= this.to || to <= this.from) {
            this.style = style;
            this.from = from;
            this.to = from;
        }
        eachPiece(from, this.from, (column, count) => this.paint(column, count));
        eachPiece(this.to, to, (column, count) => this.paint(column, count));
        this.from = from;
        // The newest columns can still gain a transmission that is reported late.
        this.to = Math.max(from, Math.min(to, Math.floor((scope.history.end - MAX_DELAY) / this.stride)));
    }

    /**
     * Where grants share a pixel, the last one or the followed one gives the colour, and their
     * number the strength: a half-used band must not look full.
     * @param {number} first
     * @param {number} count
     */
    paint(first, count) {
        const { scope, stride } = this;
        const { nPrb } = scope;
        const image = this.context.createImageData(count, nPrb);
        const pixels = new Uint32Array(image.data.buffer);
        const uses = new Uint16Array(pixels.length);
        const style = { followed: scope.followed, colouring: scope.colouring, palette: scope.palette };
        scope.history.eachUse(this.link, first * stride, (first + count) * stride, (dci, prbsOf, tick) => {
            const column = Math.floor(tick / stride) - first;
            const colour = prbsOf === 'epdcch' ? epdcchColour(dci, style) : grantColour(dci, style);
            const weight = dci.rnti === style.followed ? stride : 1;
            for (const prb of prbsOf === 'epdcch' ? dci.epdcchPrbs : dci.prbs(0)) {
                const at = (nPrb - 1 - prb) * count + column;
                if (at >= 0 && (colour !== DIMMED || uses[at] === 0)) {
                    pixels[at] = colour.pixel;
                }
                uses[at] += weight;
            }
        });
        for (let at = 0; at < pixels.length; at++) {
            if (uses[at] > 0) {
                pixels[at] |= Math.round(70 + 185 * Math.min(uses[at] / stride, 1)) << 24;
            }
        }
        this.context.putImageData(image, wrap(first), 0);
    }
}
