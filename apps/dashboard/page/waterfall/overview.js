// The scroll bar: the downlink load over all that the page holds, with the part in view marked.
import { BIN_TICKS } from '../data/entries.js';
import { Ink } from '../lib/colours.js';
import { findAs } from '../lib/dom.js';
import { duration } from '../lib/numbers.js';
import { Surface } from '../lib/surface.js';

export class Overview {
    /**
     * @param {HTMLElement} root
     * @param {import('../data/scope.js').Scope} scope
     */
    constructor(root, scope) {
        this.scope = scope;
        const canvas = findAs(root, '.overview', HTMLCanvasElement);
        this.surface = new Surface(canvas, scope);
        /** @param {PointerEvent} event */
        const seek = (event) => {
            const tick = this.start + (event.offsetX / this.surface.width) * this.ticks;
            scope.moveTo(tick + scope.span / 2);
        };
        canvas.addEventListener('pointerdown', (event) => {
            canvas.setPointerCapture(event.pointerId);
            seek(event);
        });
        canvas.addEventListener('pointermove', (event) => canvas.hasPointerCapture(event.pointerId) && seek(event));
    }

    get ticks() { return Math.max(this.scope.history.end - this.scope.history.start, this.scope.span); }
    get start() { return this.scope.history.end - this.ticks; }

    update() {
        const { scope, surface } = this;
        if (!surface.clear()) {
            return;
        }
        const { width, height } = surface;
        const pixels = width / this.ticks;
        surface.fill(Ink.lane, 0, 0, width, height);
        if (scope.history.empty) {
            return;
        }
        for (const bin of scope.history.bins.between(this.start - BIN_TICKS, scope.history.end)) {
            const tall = (height * bin.dlPrbs) / bin.dlCapacity;
            surface.fill('#1c3d5c', (bin.tick - this.start) * pixels, height - tall, BIN_TICKS * pixels, tall);
        }
        const end = scope.paused ? scope.end : scope.history.end;
        const left = Math.min((end - scope.span - this.start) * pixels, width - 4);
        const across = Math.max(scope.span * pixels, 4);
        surface.fill('#ffffff1c', left, 0, across, height);
        Object.assign(surface.context, { strokeStyle: Ink.faint, lineWidth: 1 });
        surface.context.strokeRect(Math.round(left) + 0.5, 0.5, Math.round(across) - 1, height - 1);
        const held = duration(scope.history.end - scope.history.start);
        surface.text(`Drag to scroll back through ${held}`, 8, height / 2, 'left', Ink.text);
    }
}
