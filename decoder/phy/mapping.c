#include "decoder/phy/mapping.h"

void dcs_qpsk(const uint8_t *bits, int n_symbols, float amplitude, dcs_cf *symbols)
{
    float *parts = (float *)symbols;
    for (int i = 0; i < 2 * n_symbols; i++)
        parts[i] = DCS_HALF_POWER * amplitude * (float)(1 - 2 * bits[i]);
}

/* Of four ports, the pairs take turns: ports 0 and 2, then ports 1 and 3. */
static inline void map_pair(int n_ports, int turn, const dcs_cf x[2], dcs_element a, dcs_element b,
                            dcs_port_grid *ports)
{
    const int first = n_ports == 4 ? turn : 0, second = first + n_ports / 2;
    const float gain = n_ports > 1 ? DCS_HALF_POWER : 1;
    const dcs_cf x0 = gain * x[0], x1 = gain * x[1];
    ports[first][a.symbol][a.k] = x0;
    ports[first][b.symbol][b.k] = x1;
    if (n_ports > 1) {
        ports[second][a.symbol][a.k] = -conjf(x1);
        ports[second][b.symbol][b.k] = conjf(x0);
    }
}

void dcs_map_elements(const dcs_cell *cell, const dcs_cf *symbols, const dcs_element *elements,
                      int count, dcs_port_grid *ports)
{
    for (int i = 0; i + 1 < count; i += 2)
        map_pair(cell->ports, i / 2 % 2, symbols + i, elements[i], elements[i + 1], ports);
    if (cell->ports == 1 && count % 2)
        ports[0][elements[count - 1].symbol][elements[count - 1].k] = symbols[count - 1];
}

void dcs_map_regs(const dcs_cell *cell, const dcs_cf *symbols, const dcs_reg *regs, int count,
                  dcs_port_grid *ports)
{
    const dcs_cell own = *cell; /* which the stores cannot alias */
    for (int i = 0; i < count; i++) {
        int k[4];
        dcs_reg_subcarriers(&own, regs[i], k);
        for (int turn = 0; turn < 2; turn++)
            map_pair(own.ports, turn, symbols + 4 * i + 2 * turn,
                     (dcs_element){regs[i].symbol, (uint16_t)k[2 * turn]},
                     (dcs_element){regs[i].symbol, (uint16_t)k[2 * turn + 1]}, ports);
    }
}

void dcs_mark_unknown(const dcs_cell *cell, const dcs_reg *regs, int count, float power,
                      dcs_sent *sent)
{
    for (int i = 0; i < count; i++) {
        int k[4];
        dcs_reg_subcarriers(cell, regs[i], k);
        for (int j = 0; j < 4; j++)
            sent->unknown[regs[i].symbol][k[j]] = power;
    }
}
