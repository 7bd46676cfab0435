/* The layout of the terminal view. It needs 80 columns, and uses more for history. */
#include <math.h>

#include "plugin/records/names.h"
#include "plugin/sink/view/screen.h"

enum { LABEL_WIDTH = 10, BAR_WIDTH = 20, MAX_USERS = 15 };

static void label(dcs_screen *screen, const char *text)
{
    dcs_screen_print(screen, DCS_INK_BOLD, "%-*s", LABEL_WIDTH, text);
}

static void draw_cell(dcs_screen *screen, const dcs_tally *tally)
{
    const dcs_cell *cell = &tally->profile.cell.cell;
    const char *megahertz = dcs_name_of_bandwidth(cell->n_prb);
    dcs_screen_print(screen, DCS_INK_BOLD, "Cell %-5d", tally->profile.pci);
    dcs_screen_print(screen, DCS_INK_PLAIN, "%s %s MHz, %d PRBs, %d port%s%s",
                     cell->duplex == DCS_TDD ? "TDD" : "FDD", megahertz ? megahertz : "?",
                     cell->n_prb, cell->ports, cell->ports == 1 ? "" : "s",
                     cell->extended_cp ? ", extended prefix" : "");
    if (cell->duplex == DCS_TDD && tally->profile.cell.tdd_config >= 0)
        dcs_screen_print(screen, DCS_INK_PLAIN, ", configuration %d",
                         tally->profile.cell.tdd_config);
    if (tally->profile.earfcn != DCS_UNKNOWN)
        dcs_screen_print(screen, DCS_INK_PLAIN, ", EARFCN %d", tally->profile.earfcn);
    if (tally->profile.offset_khz)
        dcs_screen_print(screen, DCS_INK_PLAIN, ", at %+.1f MHz", tally->profile.offset_khz / 1e3);
    dcs_screen_newline(screen);
    if (!tally->profile.has_sib1)
        return;
    const dcs_sib1_record *sib1 = &tally->profile.sib1;
    label(screen, "Network");
    dcs_screen_print(screen, DCS_INK_PLAIN, "PLMN %.7s, band %d, TAC %d, eNodeB %u cell %u",
                     sib1->plmns[0], sib1->band, sib1->tac, sib1->eci >> 8, sib1->eci & 255);
    dcs_screen_newline(screen);
}

static void draw_signal(dcs_screen *screen, const dcs_tally *tally)
{
    const dcs_status_record *status = &tally->profile.status;
    if (!tally->profile.has_status)
        return;
    label(screen, "Signal");
    if (!status->locked)
        dcs_screen_print(screen, DCS_INK_WARNING, "%s, ",
                         tally->profile.has_cell ? "lost" : "no cell");
    else if (isfinite(status->snr_db))
        dcs_screen_print(screen, status->snr_db < 3 ? DCS_INK_WARNING : DCS_INK_PLAIN,
                         "SNR %.1f dB, ", status->snr_db);
    if (isfinite(status->level_dbfs))
        dcs_screen_print(screen, DCS_INK_PLAIN, "level %.0f dBFS", status->level_dbfs);
    if (status->locked && isfinite(status->cfo_hz + status->clock_ppm))
        dcs_screen_print(screen, DCS_INK_PLAIN, ", carrier %+ld Hz, clock %+.1f ppm",
                         lround(status->cfo_hz), (double)lround(10 * status->clock_ppm) / 10);
    dcs_screen_newline(screen);
}

static void draw_measurements(dcs_screen *screen, const dcs_status_record *status)
{
    if (!status->locked || !isfinite(status->rsrp_dbfs + status->rsrq_db))
        return;
    const bool calibrated = isfinite(status->calibration_db);
    label(screen, "");
    dcs_screen_print(screen, DCS_INK_PLAIN, "RSRP %.1f %s, RSRQ %.1f dB",
                     status->rsrp_dbfs + (calibrated ? status->calibration_db : 0),
                     calibrated ? "dBm" : "dBFS", status->rsrq_db);
    if (isfinite(status->prb_explained))
        dcs_screen_print(screen, DCS_INK_PLAIN, ", %.0f %% of used PRBs explained",
                         100 * status->prb_explained);
    dcs_screen_newline(screen);
}

void dcs_screen_draw_trouble(dcs_screen *screen, const dcs_profile *profile, int64_t gaps)
{
    const dcs_status_record *status = &profile->status;
    if (profile->has_status && isfinite(status->cpu_load))
        dcs_screen_print(screen, status->effort ? DCS_INK_WARNING : DCS_INK_PLAIN,
                         ", CPU %.0f %%%s", 100 * status->cpu_load,
                         status->effort ? " (shedding work)" : "");
    if (gaps)
        dcs_screen_print(screen, DCS_INK_WARNING, ", %lld gap%s", (long long)gaps,
                         gaps == 1 ? "" : "s");
    if (status->clipping >= 0.001)
        dcs_screen_print(screen, DCS_INK_WARNING, ", %.1f %% clipped", 100 * status->clipping);
}

static void draw_health(dcs_screen *screen, const dcs_tally *tally, dcs_period span)
{
    const double *sums = tally->sums[span];
    label(screen, "Receiver");
    dcs_screen_print(screen, DCS_INK_PLAIN, tally->time < 1 ? "%.2f s" : "%.1f s", tally->time);
    if (sums[DCS_SUM_CCE_ROOM] > 0)
        dcs_screen_print(screen, DCS_INK_PLAIN, ", %.1f %% of CCEs unexplained",
                         100 * dcs_tally_ratio(sums, DCS_SUM_UNEXPLAINED, DCS_SUM_CCE_ROOM));
    dcs_screen_draw_trouble(screen, &tally->profile, tally->gaps);
    dcs_screen_newline(screen);
}

static void draw_history(dcs_screen *screen, const dcs_tally *tally, int row, dcs_ink ink)
{
    double shares[DCS_TALLY_HISTORY];
    int count =
        (int)fmin(fmin(screen->columns - screen->column, DCS_TALLY_HISTORY), (double)tally->steps);
    for (int i = 0; i < count; i++)
        shares[i] = tally->history[row][(tally->steps - count + i) % DCS_TALLY_HISTORY];
    dcs_screen_levels(screen, ink, shares, count);
}

static void draw_load(dcs_screen *screen, const dcs_tally *tally, dcs_period span)
{
    static const struct {
        const char *name;
        dcs_ink ink;
        int used, room, flow;
    } rows[] = {{"Downlink", DCS_INK_DOWNLINK, DCS_SUM_DL_PRBS, DCS_SUM_DL_ROOM, DCS_SUM_DL_BITS},
                {"Uplink", DCS_INK_UPLINK, DCS_SUM_UL_PRBS, DCS_SUM_UL_ROOM, DCS_SUM_UL_BITS},
                {"Control", DCS_INK_CONTROL, DCS_SUM_CCES, DCS_SUM_CCE_ROOM, DCS_SUM_DCIS}};
    for (int r = 0; r < 3; r++) {
        double share = dcs_tally_ratio(tally->sums[span], rows[r].used, rows[r].room);
        double flow = dcs_tally_ratio(tally->sums[span], rows[r].flow, DCS_SUM_SECONDS);
        label(screen, rows[r].name);
        dcs_screen_bar(screen, rows[r].ink, share, BAR_WIDTH);
        dcs_screen_print(screen, DCS_INK_BOLD, " %3.0f %%", 100 * share);
        if (rows[r].flow == DCS_SUM_DCIS)
            dcs_screen_print(screen, DCS_INK_PLAIN, " %7.0f DCIs/s  ", flow);
        else
            dcs_screen_print(screen, DCS_INK_PLAIN, " %7.2f Mbit/s  ", flow / 1e6);
        draw_history(screen, tally, r, rows[r].ink);
        dcs_screen_newline(screen);
    }
}

static void draw_prbs(dcs_screen *screen, const dcs_tally *tally, dcs_period span)
{
    int n_prb = tally->profile.cell.cell.n_prb;
    int room = screen->columns - LABEL_WIDTH - 6;
    if (n_prb < 1 || n_prb > DCS_MAX_PRB || room < 10)
        return;
    int width = n_prb <= room ? room / n_prb * n_prb : n_prb / ((n_prb + room - 1) / room);
    double shares[DCS_SCREEN_MAX_COLUMNS];
    for (int i = 0; i < width; i++)
        shares[i] =
            tally->prb_grants[span][i * n_prb / width] / tally->sums[span][DCS_SUM_SUBFRAMES];
    label(screen, "PRB use");
    dcs_screen_print(screen, DCS_INK_DIM, "0 ");
    dcs_screen_levels(screen, DCS_INK_DOWNLINK, shares, width);
    dcs_screen_print(screen, DCS_INK_DIM, " %d", n_prb - 1);
    dcs_screen_newline(screen);
}

static void draw_user(dcs_screen *screen, const dcs_tally *tally, const dcs_tally_user *user,
                      dcs_period span)
{
    const double *sums = user->sums[span];
    const double *cell = tally->sums[span];
    double per_second = 1 / fmax(cell[DCS_SUM_SECONDS], 1e-3);
    bool silent = span == DCS_PERIOD_RECENT && tally->time - user->last_time >= 1;
    dcs_ink ink = silent ? DCS_INK_DIM : DCS_INK_PLAIN;
    dcs_screen_print(screen, silent ? DCS_INK_DIM : DCS_INK_BOLD, "%5d", user->rnti);
    dcs_screen_print(screen, DCS_INK_DIM, " 0x%04x  ", (unsigned)user->rnti);
    dcs_screen_bar(screen, DCS_INK_DOWNLINK, sums[DCS_SUM_DL_PRBS] / fmax(cell[DCS_SUM_DL_PRBS], 1),
                   12);
    dcs_screen_print(screen, ink, " %10.2f %10.2f %7.0f", sums[DCS_SUM_DL_BITS] * per_second / 1e6,
                     sums[DCS_SUM_UL_BITS] * per_second / 1e6, sums[DCS_SUM_DCIS] * per_second);
    if (sums[DCS_SUM_DL_FIRSTS] > 0)
        dcs_screen_print(
            screen, ink, " %5.1f %4.0f %%",
            dcs_tally_ratio(sums, DCS_SUM_DL_MCS, DCS_SUM_DL_FIRSTS),
            fabs(100 - 100 * dcs_tally_ratio(sums, DCS_SUM_DL_FIRSTS, DCS_SUM_DL_BLOCKS)));
    else
        dcs_screen_print(screen, DCS_INK_DIM, " %5s %6s", "-", "-");
    const char *format = dcs_name_of_format(user->format);
    dcs_screen_print(screen, ink, "  %s%s", format ? format : "-", user->epdcch ? " EPDCCH" : "");
    dcs_screen_newline(screen);
}

static void draw_users(dcs_screen *screen, const dcs_tally *tally, dcs_period span)
{
    label(screen, "Users");
    if (span == DCS_PERIOD_RECENT)
        dcs_screen_print(screen, DCS_INK_PLAIN, "%d active, ", tally->rntis.active);
    dcs_screen_print(screen, DCS_INK_PLAIN, "%d seen", tally->rntis.seen);
    if (tally->sums[DCS_PERIOD_WHOLE][DCS_SUM_IMPLICIT] > 0)
        dcs_screen_print(screen, DCS_INK_PLAIN, ", %.0f blocks/s without a DCI",
                         dcs_tally_ratio(tally->sums[span], DCS_SUM_IMPLICIT, DCS_SUM_SECONDS));
    if (span == DCS_PERIOD_WHOLE)
        dcs_screen_print(screen, DCS_INK_DIM, "; means over the whole run");
    dcs_screen_newline(screen);
    const dcs_tally_user *top[MAX_USERS];
    int room = screen->rows - screen->row - 1;
    int count = room > 0 ? dcs_tally_top(tally, span, top, room < MAX_USERS ? room : MAX_USERS) : 0;
    if (count == 0)
        return;
    dcs_screen_print(screen, DCS_INK_DIM, "%5s %6s  %-12s %10s %10s %7s %5s %6s  %s", "RNTI", "",
                     "DL PRB share", "DL Mbit/s", "UL Mbit/s", "DCIs/s", "MCS", "Retx", "Format");
    dcs_screen_newline(screen);
    for (int i = 0; i < count; i++)
        draw_user(screen, tally, top[i], span);
}

void dcs_screen_draw(dcs_screen *screen, const dcs_tally *tally, dcs_period span)
{
    if (tally->profile.has_cell) {
        draw_cell(screen, tally);
    } else {
        dcs_screen_print(screen, DCS_INK_BOLD, "Looking for a cell");
        dcs_screen_newline(screen);
    }
    draw_signal(screen, tally);
    draw_measurements(screen, &tally->profile.status);
    draw_health(screen, tally, span);
    if (tally->sums[DCS_PERIOD_WHOLE][DCS_SUM_SUBFRAMES] == 0)
        return;
    dcs_screen_newline(screen);
    draw_load(screen, tally, span);
    draw_prbs(screen, tally, span);
    dcs_screen_newline(screen);
    draw_users(screen, tally, span);
}
