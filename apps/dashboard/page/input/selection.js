// Which cells are open. The page's address keeps the choice.

/** @typedef {import('../data/types.js').Cell} Cell */
/** @typedef {import('../data/types.js').State} State */

export const MAX_OPEN = 4;

/**
 * Names a cell across restarts of the server.
 * @param {Cell} cell
 * @param {State} state
 */
function keyOf(cell, state) {
    const carrier = cell.offset_khz === 0 ? '' : `,${cell.offset_khz}`;
    return `${cell.pci}${carrier}@${state.sources[cell.source].name}`;
}

/**
 * The cells that their receivers have not left.
 * @param {State} state
 */
export function currentCells(state) {
    const latest = state.sources.map((_, i) =>
        Math.min(...state.cells.filter((cell) => cell.source === i).map((cell) => cell.silent_s)));
    return state.cells.filter((cell) => cell.silent_s <= latest[cell.source] + state.quiet_s);
}

/**
 * The cells named in the address. Failing those, none if a receiver has several, so that the page
 * opens on its whole input; else the first two.
 * @param {State} state
 */
export function openCells(state) {
    const keys = new URLSearchParams(location.hash.slice(1)).getAll('cell');
    const chosen = state.cells.filter((cell) => keys.includes(keyOf(cell, state)));
    if (chosen.length > 0) {
        return chosen.slice(0, MAX_OPEN);
    }
    const current = currentCells(state);
    return new Set(current.map((cell) => cell.source)).size < current.length ? [] : current.slice(0, 2);
}

/**
 * @param {Cell[]} cells
 * @param {State} state
 */
export function open(cells, state) {
    location.hash = new URLSearchParams(cells.map((cell) => ['cell', keyOf(cell, state)])).toString();
}
