import { Ink } from './colours.js';

/** @typedef {{x: number, y: number, width: number, height: number}} Box */

const FONT = '11px Inter, system-ui, sans-serif';

/**
 * @param {HTMLCanvasElement} canvas
 */
export function contextOf(canvas) {
    const context = canvas.getContext('2d');
    if (!context) {
        throw new Error('this browser cannot draw on a canvas');
    }
    return context;
}

/** A canvas that is drawn on in CSS pixels, and stays sharp at any size and density. */
export class Surface {
    /**
     * @param {HTMLCanvasElement} canvas
     * @param {{revision: number}} scope told of a change of size
     */
    constructor(canvas, scope) {
        this.canvas = canvas;
        this.context = contextOf(canvas);
        this.width = 0;
        this.height = 0;
        /** @type {Map<string, CanvasPattern | string>} */
        this.hatches = new Map();
        new ResizeObserver(([{ contentRect }]) => {
            this.width = contentRect.width;
            this.height = contentRect.height;
            scope.revision++;
        }).observe(canvas);
    }

    /** Returns false while the canvas has no size. */
    clear() {
        const { canvas, context } = this;
        const width = Math.round(this.width * devicePixelRatio);
        const height = Math.round(this.height * devicePixelRatio);
        if (canvas.width !== width || canvas.height !== height) {
            canvas.width = width;
            canvas.height = height;
        }
        context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
        context.clearRect(0, 0, this.width, this.height);
        context.font = FONT;
        context.textBaseline = 'middle';
        return width > 0 && height > 0;
    }

    /**
     * A rectangle with its edges on whole pixels, and at least one of them across.
     * @param {string | CanvasPattern} fill
     * @param {number} x
     * @param {number} y
     * @param {number} width
     * @param {number} height
     */
    fill(fill, x, y, width, height) {
        const left = Math.round(x);
        const top = Math.round(y);
        this.context.fillStyle = fill;
        this.context.fillRect(left, top, Math.max(Math.round(x + width) - left, 1),
            Math.max(Math.round(y + height) - top, 1));
    }

    /**
     * @param {string} text
     * @param {number} x
     * @param {number} y
     * @param {CanvasTextAlign} [align]
     * @param {string} [colour]
     */
    text(text, x, y, align = 'left', colour = Ink.faint) {
        this.context.textAlign = align;
        this.context.fillStyle = colour;
        this.context.fillText(text, x, y);
    }

    /**
     * A line through points, broken where one is not a number.
     * @param {[number, number][]} points
     * @param {string} colour
     * @param {number} [floor] shade down to this y
     */
    line(points, colour, floor) {
        const { context } = this;
        /** @type {[number, number][][]} */
        const pieces = [[]];
        for (const point of points) {
            if (Number.isFinite(point[1])) {
                pieces[pieces.length - 1].push(point);
            } else {
                pieces.push([]);
            }
        }
        Object.assign(context, { strokeStyle: colour, fillStyle: colour, lineWidth: 1.5, lineJoin: 'round' });
        for (const piece of pieces.filter((one) => one.length > 0)) {
            context.beginPath();
            context.moveTo(piece[0][0] - 1, piece[0][1]);
            piece.forEach(([x, y]) => context.lineTo(x, y));
            context.stroke();
            if (floor !== undefined) {
                context.lineTo(piece[piece.length - 1][0], floor);
                context.lineTo(piece[0][0] - 1, floor);
                context.globalAlpha = 0.12;
                context.fill();
                context.globalAlpha = 1;
            }
        }
    }

    /**
     * Diagonal stripes.
     * @param {string} colour
     */
    hatch(colour) {
        let pattern = this.hatches.get(colour);
        if (!pattern) {
            const tile = Object.assign(document.createElement('canvas'), { width: 4, height: 4 });
            const context = contextOf(tile);
            context.fillStyle = colour;
            for (let i = 0; i < 8; i++) {
                context.fillRect((3 - (i >> 1) + (i & 1)) % 4, i >> 1, 1, 1);
            }
            pattern = this.context.createPattern(tile, 'repeat') || colour;
            this.hatches.set(colour, pattern);
        }
        return pattern;
    }

    /**
     * @param {Box} box
     * @param {() => void} draw
     */
    within(box, draw) {
        this.context.save();
        this.context.beginPath();
        this.context.rect(box.x, box.y, box.width, box.height);
        this.context.clip();
        draw();
        this.context.restore();
    }
}
