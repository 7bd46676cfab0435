// The table of users.
import { arrange, find, findAs, make, setText, swatch } from '../lib/dom.js';
import { count, duration, fixed, percent } from '../lib/numbers.js';

/** @typedef {import('../data/summary.js').Tally} Tally */
/** @typedef {import('../data/scope.js').Scope} Scope */
/**
 * @typedef {object} Column
 * @property {string} name
 * @property {string} meaning
 * @property {(user: Tally, scope: Scope, rnti: number) => number} value
 * @property {(value: number) => string} write
 */

const MAX_ROWS = 100;

/** @type {Column[]} */
const COLUMNS = [
    { name: 'RNTI', meaning: 'The temporary number that the cell gave this connection',
        value: (_user, _scope, rnti) => rnti, write: String },
    { name: 'Down', meaning: 'Downlink kbit/s granted',
        value: (user, scope) => user.dlBits / scope.seconds / 1000, write: count },
    { name: 'Up', meaning: 'Uplink kbit/s granted',
        value: (user, scope) => user.ulBits / scope.seconds / 1000, write: count },
    { name: 'DCIs', meaning: 'Control messages to this user', value: (user) => user.dcis, write: count },
    { name: 'MCS', meaning: 'Mean downlink modulation and coding scheme: higher is a better channel',
        value: (user) => user.mcsSum / user.mcsCount, write: (value) => fixed(value, 0) },
    { name: 'Level', meaning: 'Mean CCEs to a DCI: higher is a poorer channel',
        value: (user) => user.cces / user.dcis, write: (value) => fixed(value, 1) },
    { name: 'Retx', meaning: 'Share of grants that send a block again',
        value: (user) => user.retransmissions / user.grants, write: (value) => percent(value) },
];

export class Users {
    /**
     * @param {HTMLElement} root
     * @param {Scope} scope
     */
    constructor(root, scope) {
        this.root = find(root, '.users');
        this.scope = scope;
        this.body = find(this.root, 'tbody');
        this.filter = findAs(this.root, 'input', HTMLInputElement);
        this.filter.addEventListener('input', () => this.update());
        this.sortBy = COLUMNS[1];
        this.descending = true;
        /** @type {Map<number, HTMLTableRowElement>} in the order shown */
        this.rows = new Map();
        this.headings = COLUMNS.map((column) => this.makeHeading(column));
        find(this.root, 'thead tr').append(...this.headings);
    }

    /** @param {Column} column */
    makeHeading(column) {
        const button = Object.assign(make('button', '', column.name), { title: column.meaning });
        button.addEventListener('click', () => {
            this.descending = column === this.sortBy ? !this.descending : column !== COLUMNS[0];
            this.sortBy = column;
            this.update();
        });
        return make('th', '', button);
    }

    /** @param {number} rnti */
    makeRow(rnti) {
        const name = make('button', '', swatch(''), String(rnti));
        const row = make('tr', '', make('td', '', name), ...COLUMNS.slice(1).map(() => make('td', '')));
        row.title = `0x${rnti.toString(16).padStart(4, '0')}: click to follow`;
        row.addEventListener('click', () => this.scope.follow(rnti));
        return row;
    }

    /** The RNTIs to show. Under the mouse or the keyboard's focus, the rows hold still. */
    order() {
        const { scope } = this;
        const hovered = matchMedia('(hover: hover)').matches && this.body.matches(':hover');
        if ((hovered || this.body.querySelector(':focus-visible')) && !scope.paused) {
            return [...this.rows.keys()];
        }
        const wanted = this.filter.value.trim().toLowerCase();
        const sign = this.descending ? -1 : 1;
        const order = [...scope.summary.users]
            .filter(([rnti]) => [String(rnti), `0x${rnti.toString(16).padStart(4, '0')}`, `0x${rnti.toString(16)}`]
                .some((name) => name.startsWith(wanted)))
            .map(([rnti, user]) => ({ rnti, key: sign * this.sortBy.value(user, scope, rnti) }))
            .sort((a, b) => Number(isNaN(a.key)) - Number(isNaN(b.key)) || a.key - b.key || a.rnti - b.rnti);
        return order.filter(({ rnti }, i) => i < MAX_ROWS || rnti === scope.followed).map(({ rnti }) => rnti);
    }

    update() {
        const { scope } = this;
        const { users, to } = scope.summary;
        this.rows = new Map(this.order().map((rnti) => [rnti, this.rows.get(rnti) || this.makeRow(rnti)]));
        for (const [rnti, row] of this.rows) {
            const user = users.get(rnti);
            COLUMNS.slice(1).forEach((column, i) =>
                setText(row.cells[i + 1], column.write(user ? column.value(user, scope, rnti) : NaN)));
            find(row, '.swatch').style.backgroundColor = scope.palette.user(rnti).css;
            row.classList.toggle('followed', rnti === scope.followed);
            row.classList.toggle('idle', !user || user.lastTick < to - 1000);
        }
        arrange(this.body, [...this.rows.values()]);
        const direction = this.descending ? 'descending' : 'ascending';
        this.headings.forEach((heading, i) =>
            heading.setAttribute('aria-sort', COLUMNS[i] === this.sortBy ? direction : 'none'));

        const some = this.rows.size < users.size ? `${this.rows.size} of ` : '';
        const seen = `${some}${count(users.size)} in ${duration(Math.round(1000 * scope.seconds))}`;
        setText(find(this.root, 'h3 small'), scope.seconds > 0 ? seen : '');
        const none = users.size === 0 ? 'No user has been scheduled in this time.' : 'No RNTI starts like that.';
        setText(find(this.root, '.hint'), this.rows.size > 0 ? 'Rates in kbit/s. Click a user to follow it.' : none);
    }
}
