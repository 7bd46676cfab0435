"""Random BCCH messages (TS 36.331 6.2.2), for Wireshark and our readers to agree on."""

BLOCK_BYTES = 277


class Message:
    """Random but well-formed unaligned PER, with every optional part now and then."""

    def __init__(self, rng, bits=""):
        self.rng, self.bits = rng, bits

    def put(self, value, width):
        self.bits += format(value, f"0{width}b")
        return value

    def pick(self, *ranges):
        """A field for each count of values; returns the last one's."""
        return [self.put(self.rng.randrange(n), (n - 1).bit_length()) for n in ranges][-1]

    def maybe(self, present, *ranges):
        if present:
            self.pick(*ranges)

    def flags(self, count):
        return [self.pick(2) for _ in range(count)]

    def octets(self, inner):
        self.put((len(inner.bits) + 7) // 8, 8)
        self.bits += inner.bits + "0" * (-len(inner.bits) % 8)

    def count(self, width, most=3):
        """The length of a list, kept short."""
        return range(1 + self.put(self.rng.randrange(most), width))

    def often(self):
        return self.put(int(self.rng.random() < 0.9), 1)

    def additions(self, extended, *writers):
        """Some of the first additions, and one of a later release than any reader knows."""
        if not extended:
            return
        self.put(29, 7)
        present = self.flags(len(writers))
        self.put(1, 30 - len(writers))
        for write, there in zip(writers, present):
            if there:
                self.nested(write)
        self.octets(Message(self.rng, "10" * self.rng.randint(1, 12)))

    def nested(self, write):
        inner = Message(self.rng)
        write(inner)
        self.octets(inner)

    def block(self):
        assert len(self.bits) <= 8 * BLOCK_BYTES
        return int(self.bits.ljust(8 * BLOCK_BYTES, "0"), 2).to_bytes(BLOCK_BYTES, "big")


def low_band(m):
    """Often 64, which an extension replaces."""
    m.put(m.rng.choice([m.rng.randrange(64), 63]), 6)


def low_earfcn(m):
    m.put(m.rng.choice([m.rng.randrange(65536), 65535]), 16)


def high_bands(m, count):
    m.put(count - 1, 3)
    for _ in range(count):
        m.pick(*[192] * m.put(1, 1))


def network(m, first):
    for i in m.count(3, 6 if first else 2):
        if m.put(1, 1) if first and not i else m.pick(2):
            m.pick(10, 10, 10)
        m.pick(*[10] * (2 + m.pick(2)), 2)
    m.pick(1 << 16, 1 << 28)


def sib1_late(m):
    other_bands, v9e0 = m.flags(2)
    bands = [low_band(m) for _ in m.count(3)] if other_bands else []
    if v9e0:
        high = m.pick(2)
        m.put(2 * bool(bands), 2)
        m.maybe(high, 192)
        if bands:
            high_bands(m, len(bands))


def selection_info(m, present):
    if present:
        m.pick(49, *[32] * m.pick(2))


def sib1_v1310_to_v1360(m):
    hyper, _, selection, reduced = m.flags(4)
    more = m.often()
    m.maybe(hyper, 1024)
    selection_info(m, selection)
    if reduced:
        schedule, downlink, uplink, _, tags = m.flags(5)
        m.pick(7, 4)
        for _ in m.count(5) if schedule else ():
            m.pick(16, 10)
        if downlink:
            m.pick(1 << (40 if m.pick(2) else 10))
        m.pick(*[1024] * uplink, 4, 2)
        for _ in m.count(5) if tags else ():
            m.pick(4)
    if not more:
        return False
    hopping, more = m.pick(2), m.often()
    for present, values in zip(m.flags(4), (2, 8, 8, 16)) if hopping else ():
        m.maybe(present, values)
    if not more:
        return False
    selection, more = m.pick(2), m.often()
    selection_info(m, selection)
    if not more:
        return False
    delta, more = m.pick(2), m.often()
    m.maybe(delta, 8)
    return more


def sib1_extensions(m, tdd):
    late, more = m.pick(2), m.often()
    if late:
        m.nested(sib1_late)
    if not more:
        return
    _, selection, more = *m.flags(2), m.often()
    if selection:
        m.pick(32, *[8] * m.pick(2))
    if not more:
        return
    _, selection, more = m.put(tdd, 1), m.pick(2), m.often()
    m.maybe(tdd, 2)
    m.maybe(selection, 32)
    if not more:
        return
    selection, _, more = *m.flags(2), m.often()
    m.pick(2, *[32] * selection)
    if more and sib1_v1310_to_v1360(m):
        m.pick(4)
        m.put(0b10, 2)
        for _ in m.count(3, 5):
            network(m, False)


def random_sib1(rng):
    m = Message(rng, "01")
    p_max, tdd, extended, csg = m.flags(4)
    network(m, True)
    m.pick(8, *[1 << 27] * csg)
    m.pick(49, *[8] * m.pick(2), *[64] * p_max)
    low_band(m)
    for _ in range(1 + m.put(rng.randrange(3), 5)):
        m.pick(7)
        for _ in range(m.put(rng.randrange(3), 5)):
            m.put(rng.randrange(3), 7) if m.pick(2) else m.pick(16)
    m.pick(*[7, 9] * tdd, 7, 32)
    if extended:
        sib1_extensions(m, tdd)
    return m.block()


def sib2_late(m):
    emissions = m.pick(2)
    m.put(1, 1)
    for _ in m.count(3) if emissions else ():
        m.pick(32)
    m.put(0b10, 2)
    m.pick(196608)


def sib2(m):
    rng = m.rng
    sib_extended, barring, mbsfn = m.flags(3)
    if barring:
        m.pick(2, *[16, 8, 32] * sum(m.flags(2)))
    common_extended, rach_extended, group_a = m.flags(3)
    preambles = m.pick(16)
    if group_a:
        extended = m.pick(2)
        m.put(rng.randint(0, min(preambles, 14)), 4)
        m.pick(4, 8)
        m.additions(extended)
    m.pick(4, 16, 11, 8, 8, 8)
    m.additions(rach_extended)
    m.pick(4, 4, 8, 838, 64, 2, 16, 95, 111, 4, 4, 2, 99, 2, 2, 30, 2, 8, 3, 99, 8, 2048)
    if m.pick(2):
        m.pick(2, 8, 16, 2)
    m.pick(151, 8, 32, 3, 3, 4, 3, 3, 8, 2)
    m.additions(common_extended, *[lambda empty: empty.put(0, 1)] * 2,
                lambda v1270: v1270.pick(2))
    extended = m.pick(2)
    m.pick(8, 8, 7, 8, 7, 8)
    m.additions(extended)
    carrier, bandwidth = m.flags(2)
    if carrier:
        low_earfcn(m)
    m.pick(*[6] * bandwidth, 32)
    for _ in range(1 + m.put(rng.randrange(2), 3) if mbsfn else 0):
        period = m.pick(6)
        m.put(rng.randrange(min(8, 1 << period)), 3)
        m.pick(1 << 24 if (m.pick(2) if period >= 2 else m.put(0, 1)) else 64)
    m.pick(8)
    m.additions(sib_extended, lambda late: late.nested(sib2_late))


def sib3_r9(m):
    for present, values in zip(m.flags(4), (1024, 1024, 32, 32)):
        m.maybe(present, values)


def sib3(m):
    extended, speed = m.flags(2)
    m.pick(16, *[5, 5, 16, 16, 4, 4] * speed)
    m.pick(*[32] * m.pick(2), 32, 8)
    p_max, search, bandwidth, scale = m.flags(4)
    m.pick(49, *[64] * p_max, *[32] * search, *[6] * bandwidth, 2, 4, 8, *[16] * scale)
    m.additions(extended, lambda late: late.octets(Message(m.rng, "000")), sib3_r9)


def pci_range(m):
    m.pick(504, *[14] * m.pick(2))


def neighbours(m, cells, excluded, extensible):
    for _ in m.count(4) if cells else ():
        extended = extensible and m.put(int(m.rng.random() < 0.1), 1)
        m.pick(504, 31)
        m.additions(extended)
    for _ in m.count(4) if excluded else ():
        pci_range(m)


def sib4(m):
    extended, cells, excluded, csg = m.flags(4)
    neighbours(m, cells, excluded, True)
    if csg:
        pci_range(m)
    m.additions(extended)


def frequency_root(m, present):
    p_max, scale, priority, offset, cells, excluded = present
    m.pick(49, *[64] * p_max, 8, *[16] * scale, 32, 32, 6, 2, *[8] * priority, 4, *[31] * offset)
    neighbours(m, cells, excluded, False)


def frequency_r9(m):
    for present, values in zip(m.flags(2), (32, 1024)):
        m.maybe(present, values)


def sib5_v1250(m):
    first_list, second_list = m.flags(2)
    for _ in m.count(3) if first_list else ():
        m.maybe(m.flags(2)[1], 32)
    for _ in m.count(3, 2) if second_list else ():
        m.put(0, 1)
        present = m.flags(6)
        quality, thresholds, wideband, bands, _, all_symbols = m.flags(6)
        m.pick(1 << 18)
        frequency_root(m, present)
        for there, values in (quality, 32), (thresholds, 1024), (wideband, 32):
            m.maybe(there, values)
        for _ in m.count(3) if bands else ():
            m.pick(256)
        m.maybe(all_symbols, 32)


def sib5(m):
    extended, frequencies = m.pick(2), m.count(3)
    for _ in frequencies:
        more, *present = m.flags(7)
        low_earfcn(m)
        frequency_root(m, present)
        m.additions(more, frequency_r9)

    def late(inner):
        """Each frequency has one further band, and a high value for it and for its EARFCN."""
        inner.put(0b11, 2)
        inner.put(len(frequencies) - 1, 3)
        for _ in frequencies:
            inner.put(0b1000, 4)
            low_band(inner)
        inner.put(0b10, 2)
        inner.put(len(frequencies) - 1, 3)
        for _ in frequencies:
            inner.put(0b11, 2)
            inner.pick(196608)
            high_bands(inner, 1)

    m.additions(extended, lambda outer: outer.nested(late), sib5_v1250)


def random_system_information(rng):
    """Some of SIB2 to SIB5, at times after a SIB16."""
    while True:
        m = Message(rng, "0000")
        numbers, later = sorted(rng.sample(range(4), rng.randint(1, 4))), rng.random() < 0.2
        m.put(len(numbers) + later - 1, 5)
        if later:
            m.put(0x84, 8)
            m.octets(Message(rng, "00"))
        for number in numbers:
            m.put(number, 5)
            (sib2, sib3, sib4, sib5)[number](m)
        if len(m.bits) <= 8 * BLOCK_BYTES:
            return m.block()
