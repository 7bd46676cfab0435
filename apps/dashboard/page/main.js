// Keeps the open cells in step with the server, and runs their frames.
import { CellView } from './cell.js';
import { setLayouts } from './data/entries.js';
import { fetchBytes } from './data/poll.js';
import { Fleet } from './input/fleet.js';
import { openCells } from './input/selection.js';
import { arrange, find, findAs, hideTip } from './lib/dom.js';

/** @typedef {import('./data/types.js').State} State */

const STATE_MS = 500;

class Page {
    constructor() {
        this.fleet = new Fleet();
        /** @type {Map<string, CellView>} */
        this.views = new Map();
        /** @type {State | null} */
        this.state = null;
        this.lastFrame = 0;
    }

    show() {
        const { state } = this;
        if (!state) {
            return;
        }
        setLayouts(state.layouts);
        const before = this.views;
        const opened = openCells(state);
        this.views = new Map(opened.map((cell) => {
            const key = `${state.started} ${cell.id}`;
            const view = before.get(key) || new CellView(cell, state);
            Object.assign(view.scope, { cell, state });
            return [key, view];
        }));
        before.forEach((view, key) => { view.closed = !this.views.has(key); });
        arrange(find(document, 'main'), [...this.views.values()].map((view) => view.root));
        this.fleet.update(state, opened);
    }

    async poll() {
        try {
            const body = await fetchBytes('api/state');
            find(document, '#offline').hidden = body !== null;
            document.body.classList.toggle('offline', body === null);
            if (body) {
                this.state = JSON.parse(new TextDecoder().decode(body));
                this.show();
            }
        } finally {
            setTimeout(() => this.poll(), STATE_MS);
        }
    }

    /** @param {number} now */
    frame(now) {
        requestAnimationFrame((next) => this.frame(next));
        this.views.forEach((view) => view.frame(now, now - this.lastFrame));
        this.lastFrame = now;
    }

    /**
     * Keys go to the cell with the focus, or else to every open one.
     * @param {KeyboardEvent} event
     */
    press(event) {
        const taken = event.key === ' ' ? 'button, input, select, dialog' : 'input, select, dialog';
        const modified = event.ctrlKey || event.metaKey || event.altKey;
        if (modified || (event.target instanceof Element && event.target.closest(taken))) {
            return;
        }
        const all = [...this.views.values()];
        const focused = all.filter((view) => view.root.contains(document.activeElement));
        for (const view of focused.length > 0 ? focused : all) {
            const action = view.controls.keys[event.key];
            if (action) {
                event.preventDefault();
                action();
            }
        }
    }
}

export const page = new Page();
addEventListener('hashchange', () => {
    page.show();
    scrollTo(0, 0);
});
addEventListener('keydown', (event) => page.press(event));
addEventListener('scroll', hideTip);
const guide = findAs(document, '#guide', HTMLDialogElement);
find(document, '#open-guide').addEventListener('click', () => guide.showModal());
find(guide, 'button').addEventListener('click', () => guide.close());
page.poll();
page.frame(0);
