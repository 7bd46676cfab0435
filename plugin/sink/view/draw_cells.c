/* The terminal view of several cells: a row for each, and the busiest users of them all. */
#include <math.h>
#include <stdio.h>

#include "plugin/records/names.h"
#include "plugin/sink/view/screen.h"

enum { BAR_WIDTH = 8, MAX_USERS = 10 };

typedef struct {
    const dcs_tally *cell;
    const dcs_tally_user *user;
    double bps;
} ranked_user;

/* Its frequency, or failing that its distance from the input's centre, in MHz. */
static void draw_name(dcs_screen *screen, const dcs_profile *profile)
{
    if (profile->frequency_hz > 0)
        dcs_screen_print(screen, DCS_INK_PLAIN, "%7.1f", profile->frequency_hz / 1e6);
    else
        dcs_screen_print(screen, DCS_INK_PLAIN, "%+7.1f", profile->offset_khz / 1e3);
    dcs_screen_print(screen, DCS_INK_BOLD, " %3d", profile->pci);
}

static void draw_row(dcs_screen *screen, const dcs_tally *tally, dcs_period span)
{
    const dcs_profile *profile = &tally->profile;
    const double *sums = tally->sums[span];
    const char *megahertz = dcs_name_of_bandwidth(profile->cell.cell.n_prb);
    char enodeb[16] = "-";
    if (dcs_profile_enodeb(profile) != DCS_UNKNOWN)
        snprintf(enodeb, sizeof enodeb, "%d", dcs_profile_enodeb(profile));
    draw_name(screen, profile);
    dcs_screen_print(screen, DCS_INK_PLAIN, " %3s %-7.7s %7s", megahertz ? megahertz : "?",
                     profile->has_sib1 ? profile->sib1.plmns[0] : "-", enodeb);
    if (profile->status.locked && isfinite(profile->status.snr_db))
        dcs_screen_print(screen, DCS_INK_PLAIN, " %4.0f ", profile->status.snr_db);
    else
        dcs_screen_print(screen, DCS_INK_WARNING, " %4s ", profile->has_status ? "lost" : "");
    const double load = dcs_tally_ratio(sums, DCS_SUM_DL_PRBS, DCS_SUM_DL_ROOM);
    dcs_screen_bar(screen, DCS_INK_DOWNLINK, load, BAR_WIDTH);
    dcs_screen_print(screen, DCS_INK_BOLD, " %3.0f %%", 100 * load);
    dcs_screen_print(screen, DCS_INK_PLAIN, " %6.2f  ",
                     dcs_tally_ratio(sums, DCS_SUM_DL_BITS, DCS_SUM_SECONDS) / 1e6);
    dcs_screen_print(screen, DCS_INK_BOLD, "%3.0f %%",
                     100 * dcs_tally_ratio(sums, DCS_SUM_UL_PRBS, DCS_SUM_UL_ROOM));
    dcs_screen_print(screen, DCS_INK_PLAIN, " %6.2f %5d",
                     dcs_tally_ratio(sums, DCS_SUM_UL_BITS, DCS_SUM_SECONDS) / 1e6,
                     span == DCS_PERIOD_RECENT ? tally->rntis.active : tally->rntis.seen);
    dcs_screen_newline(screen);
}

static double per_second(const ranked_user *ranked, dcs_period span, int sum)
{
    return ranked->user->sums[span][sum] / fmax(ranked->cell->sums[span][DCS_SUM_SECONDS], 1e-3);
}

static int rank_users(dcs_tally *const *cells, int n_cells, dcs_period span, ranked_user *ranks)
{
    int count = 0;
    for (int c = 0; c < n_cells; c++) {
        const dcs_tally_user *top[MAX_USERS];
        for (int u = 0, n = dcs_tally_top(cells[c], span, top, MAX_USERS); u < n; u++) {
            ranked_user next = {.cell = cells[c], .user = top[u]};
            next.bps =
                per_second(&next, span, DCS_SUM_DL_BITS) + per_second(&next, span, DCS_SUM_UL_BITS);
            int at = count;
            for (; at > 0 && ranks[at - 1].bps < next.bps; at--)
                ranks[at] = ranks[at - 1];
            ranks[at] = next;
            count += count < MAX_USERS;
        }
    }
    return count;
}

static void draw_users(dcs_screen *screen, dcs_tally *const *cells, int n_cells, dcs_period span)
{
    ranked_user ranks[MAX_USERS + 1];
    const int count = rank_users(cells, n_cells, span, ranks);
    if (count == 0 || screen->rows - screen->row < 3)
        return;
    dcs_screen_newline(screen);
    dcs_screen_print(screen, DCS_INK_DIM, "%7s %3s %6s %6s %10s %10s %7s", "Carrier", "PCI", "RNTI",
                     "", "DL Mbit/s", "UL Mbit/s", "DCIs/s");
    dcs_screen_newline(screen);
    for (int i = 0; i < count; i++) {
        draw_name(screen, &ranks[i].cell->profile);
        dcs_screen_print(screen, DCS_INK_BOLD, " %6d", ranks[i].user->rnti);
        dcs_screen_print(screen, DCS_INK_DIM, " 0x%04x", (unsigned)ranks[i].user->rnti);
        dcs_screen_print(screen, DCS_INK_PLAIN, " %10.2f %10.2f %7.0f",
                         per_second(&ranks[i], span, DCS_SUM_DL_BITS) / 1e6,
                         per_second(&ranks[i], span, DCS_SUM_UL_BITS) / 1e6,
                         per_second(&ranks[i], span, DCS_SUM_DCIS));
        dcs_screen_newline(screen);
    }
}

static void draw_heading(dcs_screen *screen, dcs_tally *const *cells, int count)
{
    int carriers = 0;
    int64_t gaps = 0;
    const dcs_tally *latest = cells[0];
    for (int i = 0; i < count; i++) {
        carriers += i == 0 || cells[i]->profile.offset_khz != cells[i - 1]->profile.offset_khz;
        gaps += cells[i]->gaps;
        latest = cells[i]->time > latest->time ? cells[i] : latest;
    }
    dcs_screen_print(screen, DCS_INK_BOLD, "%d cells on %d carrier%s", count, carriers,
                     carriers == 1 ? "" : "s");
    dcs_screen_print(screen, DCS_INK_PLAIN, ", %.1f s", latest->time);
    dcs_screen_draw_trouble(screen, &latest->profile, gaps);
    dcs_screen_newline(screen);
    dcs_screen_newline(screen);
    dcs_screen_print(screen, DCS_INK_DIM, "%7s %3s %3s %-7s %7s %4s %-14s %6s %6s %6s %5s",
                     "Carrier", "PCI", "MHz", "PLMN", "eNodeB", "SNR", "Downlink", "Mbit/s",
                     "Uplink", "Mbit/s", "Users");
    dcs_screen_newline(screen);
}

void dcs_screen_draw_cells(dcs_screen *screen, dcs_tally *const *cells, int count, dcs_period span)
{
    draw_heading(screen, cells, count);
    const int room = screen->rows - screen->row;
    const int rows = count <= room ? count : room - 1;
    for (int i = 0; i < rows; i++)
        draw_row(screen, cells[i], span);
    if (rows < count) {
        dcs_screen_print(screen, DCS_INK_DIM, "and %d more, which --dashboard shows", count - rows);
        dcs_screen_newline(screen);
    }
    draw_users(screen, cells, count, span);
}
