// Mouse, touch and wheel on the waterfall.

const DRAG_PIXELS = 5;
/** A double click zooms until a subframe is this wide. */
const CLOSE_UP_PIXELS = 42;

/** @param {import('./waterfall.js').Waterfall} waterfall */
export function watchGestures(waterfall) {
    watchPointer(waterfall);
    watchZoom(waterfall);
}

/** @param {import('./waterfall.js').Waterfall} waterfall */
function watchPointer(waterfall) {
    const { scope, downlink: lane } = waterfall;
    const { canvas } = waterfall.surface;
    /** @type {Map<number, number>} each pressed pointer's x */
    const pressed = new Map();
    let dragged = false;

    /** @param {PointerEvent} event */
    function drag(event) {
        const before = Number(pressed.get(event.pointerId));
        if (!dragged && Math.abs(event.offsetX - before) < DRAG_PIXELS) {
            return;
        }
        dragged = true;
        pressed.set(event.pointerId, event.offsetX);
        const other = [...pressed].find(([id]) => id !== event.pointerId);
        if (other) {
            const apart = [before, event.offsetX].map((x) => Math.max(Math.abs(x - other[1]), 20));
            scope.zoom((scope.span * apart[0]) / apart[1], lane.tickAt(other[1]));
        } else {
            scope.moveTo(scope.end - (event.offsetX - before) / lane.tickPixels);
        }
    }

    canvas.addEventListener('pointerdown', (event) => {
        if (event.button === 0) {
            dragged = pressed.size > 0;
            pressed.set(event.pointerId, event.offsetX);
            canvas.setPointerCapture(event.pointerId);
        }
    });
    canvas.addEventListener('pointermove', (event) => {
        if (pressed.has(event.pointerId)) {
            drag(event);
        }
        waterfall.point(pressed.size > 0 ? null : event);
    });
    canvas.addEventListener('pointerup', (event) => pressed.delete(event.pointerId));
    canvas.addEventListener('pointercancel', (event) => pressed.delete(event.pointerId));
    canvas.addEventListener('pointerleave', () => waterfall.point(null));

    canvas.addEventListener('click', (event) => {
        const tick = Math.floor(lane.tickAt(event.offsetX));
        if (dragged || scope.history.empty) {
            return;
        }
        if (tick >= Math.floor(scope.start) && tick < scope.end) {
            const grant = waterfall.grantUnder(event);
            scope.pin(grant ? grant.subframe.tick : Math.max(tick, scope.history.start));
        } else if (tick >= scope.end && waterfall.reading) {
            scope.pin(waterfall.reading.tick);
        }
        waterfall.point(event);
    });
}

/** @param {import('./waterfall.js').Waterfall} waterfall */
function watchZoom(waterfall) {
    const { scope, downlink: lane } = waterfall;
    const { canvas } = waterfall.surface;
    canvas.addEventListener('dblclick', (event) => {
        scope.zoom(Math.min(scope.span / 2, lane.box.width / CLOSE_UP_PIXELS), lane.tickAt(event.offsetX));
        waterfall.point(null);
    });
    // While live, a plain wheel scrolls the page as it does everywhere else.
    canvas.addEventListener('wheel', (event) => {
        if (!scope.paused && !event.ctrlKey) {
            return;
        }
        event.preventDefault();
        const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
        if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
            scope.moveTo(scope.end + (event.deltaX * pixels) / lane.tickPixels);
        } else {
            scope.zoom(scope.span * Math.exp(event.deltaY * pixels * 0.004), lane.tickAt(event.offsetX));
        }
        waterfall.point(null);
    }, { passive: false });
}
