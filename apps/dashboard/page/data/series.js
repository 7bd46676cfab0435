/**
 * The newest entries of a series, numbered from 0 for ever, in memory of a fixed size.
 * @template T
 */
export class Series {
    /**
     * @param {{new (view: DataView, at: number): T, layout: import('./types.js').Layout}} Reader
     * @param {number} capacity
     */
    constructor(Reader, capacity) {
        this.Reader = Reader;
        this.size = Reader.layout.size;
        this.members = Reader.layout.members;
        this.capacity = capacity;
        this.bytes = new Uint8Array(capacity * this.size);
        this.view = new DataView(this.bytes.buffer);
        this.first = 0;
        this.end = 0;
    }

    get empty() { return this.first === this.end; }

    /** @param {Uint8Array} entries no more than the capacity */
    append(entries) {
        const at = this.offset(this.end);
        const beforeWrap = this.bytes.length - at;
        this.bytes.set(entries.subarray(0, beforeWrap), at);
        this.bytes.set(entries.subarray(beforeWrap), 0);
        this.end += entries.length / this.size;
        this.first = Math.max(this.first, this.end - this.capacity);
    }

    /** @param {number} number */
    offset(number) { return (number % this.capacity) * this.size; }

    /** @param {number} number */
    at(number) { return new this.Reader(this.view, this.offset(number)); }

    /**
     * In a series whose entries have a tick.
     * @param {number} number
     */
    tick(number) { return this.view.getFloat64(this.offset(number) + this.members.tick[0], true); }

    /**
     * The number of the first entry at or after `tick`; `end` if there is none.
     * @param {number} tick
     */
    search(tick) {
        let low = this.first;
        let high = this.end;
        while (low < high) {
            const middle = Math.floor((low + high) / 2);
            if (this.tick(middle) < tick) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /**
     * The entries from tick `from` up to, but not including, tick `to`.
     * @param {number} from
     * @param {number} to
     */
    between(from, to) {
        const entries = [];
        for (let n = this.search(from); n < this.end && this.tick(n) < to; n++) {
            entries.push(this.at(n));
        }
        return entries;
    }

    /**
     * The last entry before `tick`, or null.
     * @param {number} tick
     */
    before(tick) {
        const number = this.search(tick);
        return number > this.first ? this.at(number - 1) : null;
    }
}
