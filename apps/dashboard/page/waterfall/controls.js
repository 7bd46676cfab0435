// The waterfall's toolbar and keys.
import { MAX_SPAN, MIN_SPAN } from '../data/scope.js';
import { find, findAs, setText } from '../lib/dom.js';
import { duration } from '../lib/numbers.js';

const SPANS = [MIN_SPAN, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10000, MAX_SPAN];

export class Controls {
    /**
     * @param {HTMLElement} root
     * @param {import('../data/scope.js').Scope} scope
     */
    constructor(root, scope) {
        this.root = root;
        this.scope = scope;
        const actions = {
            pause: () => scope.pause(!scope.paused),
            closer: () => scope.zoom(SPANS.filter((span) => span < scope.span).pop() || MIN_SPAN),
            further: () => scope.zoom(SPANS.find((span) => span > scope.span) || MAX_SPAN),
            previous: () => scope.step(-1),
            next: () => scope.step(1),
            unfollow: () => scope.follow(null),
        };
        for (const [name, action] of Object.entries(actions)) {
            find(root, `button.${name}`).addEventListener('click', action);
        }
        /** @type {Record<string, (() => void) | undefined>} */
        this.keys = {
            ' ': actions.pause,
            '+': actions.closer,
            '=': actions.closer,
            '-': actions.further,
            ArrowLeft: actions.previous,
            ArrowRight: actions.next,
            Escape: actions.unfollow,
        };
        this.watchChoice('.colouring', (value) => { scope.colouring = value; });
        this.watchChoice('.average', (value) => { scope.averageMs = Number(value); });
    }

    /**
     * @param {string} selector
     * @param {(value: string) => void} choose
     */
    watchChoice(selector, choose) {
        const select = findAs(this.root, selector, HTMLSelectElement);
        select.addEventListener('change', () => {
            choose(select.value);
            this.scope.revision++;
        });
    }

    update() {
        const { root, scope } = this;
        root.dataset.colouring = scope.colouring;
        root.classList.toggle('paused', scope.paused);
        root.classList.toggle('has-epdcch', scope.cell.epdcch_sets.length > 0);
        setText(find(root, 'button.pause'), scope.paused ? 'Resume' : 'Pause');
        setText(find(root, '.span'), duration(scope.span));
        const unfollow = find(root, 'button.unfollow');
        unfollow.hidden = scope.followed === null;
        if (scope.followed !== null) {
            find(unfollow, '.swatch').style.backgroundColor = scope.palette.user(scope.followed).css;
            setText(find(unfollow, 'span'), `Following ${scope.followed}`);
        }
    }
}
