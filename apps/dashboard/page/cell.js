// One open cell: its feed, and when each of its panels is drawn.
import { fetchBytes, sleep } from './data/poll.js';
import { Scope } from './data/scope.js';
import { instantiate } from './lib/dom.js';
import { DistributionPanels } from './panels/distributions.js';
import { Headline } from './panels/headline.js';
import { Health } from './panels/health.js';
import { Neighbours } from './panels/neighbours.js';
import { SubframePanel } from './panels/subframe.js';
import { Trends } from './panels/trends.js';
import { Users } from './panels/users.js';
import { Controls } from './waterfall/controls.js';
import { Overview } from './waterfall/overview.js';
import { Waterfall } from './waterfall/waterfall.js';

const FEED_MS = 100;
const RETRY_MS = 500;
const PANEL_MS = 500;
/** TDD has up to three uplink subframes in a row. */
const LONGEST_TDD_STEP = 4;

export class CellView {
    /**
     * @param {import('./data/types.js').Cell} cell
     * @param {import('./data/types.js').State} state
     */
    constructor(cell, state) {
        const root = instantiate('#cell');
        const scope = new Scope(cell, state);
        this.root = root;
        this.scope = scope;
        this.waterfall = new Waterfall(root, scope);
        this.controls = new Controls(root, scope);
        /** What must keep up with a drag. */
        this.prompt = [this.controls, this.waterfall, new Overview(root, scope), new SubframePanel(root, scope)];
        /** The rest take turns, one to a frame, so that no frame is long. */
        this.slow = [{ update: () => scope.summarise() }, new Headline(root, scope), new Users(root, scope),
            new Trends(root, scope), new DistributionPanels(root, scope), new Health(root, scope),
            new Neighbours(root, scope)];
        this.turn = 0;
        this.roundAt = -Infinity;
        this.promptRevision = -1;
        this.slowRevision = -1;
        this.closed = false;
        this.feed();
    }

    /** A paused page asks for nothing, so what it shows is never overwritten. */
    async feed() {
        const { scope } = this;
        while (!this.closed) {
            const { history, cell, paused } = scope;
            const path = `api/feed?cell=${cell.id}&from=${history.cursors.join()}`;
            const body = paused ? null : await fetchBytes(path);
            history.longestStep = cell.identity && cell.identity.duplex === 'fdd' ? 1 : LONGEST_TDD_STEP;
            if (!body || scope.paused || !history.take(body)) {
                await sleep(body || paused ? FEED_MS : RETRY_MS);
            }
        }
    }

    /**
     * @param {number} now
     * @param {number} elapsed
     */
    frame(now, elapsed) {
        const { scope } = this;
        scope.advance(now, elapsed);
        const idle = this.turn === this.slow.length;
        const due = idle && now - this.roundAt >= PANEL_MS;
        if (due || scope.revision !== this.promptRevision) {
            this.promptRevision = scope.revision;
            this.prompt.forEach((panel) => panel.update());
        }
        if (due || (idle && scope.revision !== this.slowRevision)) {
            this.slowRevision = scope.revision;
            this.roundAt = now;
            this.turn = 0;
        } else if (!idle) {
            this.slow[this.turn++].update();
        }
        this.waterfall.draw();
    }
}
