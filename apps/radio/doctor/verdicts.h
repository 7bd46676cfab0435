/* What the doctor makes of its measurements. */
#ifndef DCS_APPS_RADIO_DOCTOR_VERDICTS_H
#define DCS_APPS_RADIO_DOCTOR_VERDICTS_H

#include "apps/radio/doctor/findings.h"
#include "apps/radio/doctor/trial.h"

void judge_stream(findings *report, const dcs_radio_state *radio, const stream_trial *trial);
void judge_level(findings *report, const dcs_radio_state *radio, const stream_trial *trial);

/* `expected`: the user named the frequency, so a cell should be there. */
void judge_cell(findings *report, const dcs_radio_state *radio, const stream_trial *trial,
                bool expected);

/* `load` is the share of a core that one cell of `n_prb` takes. */
void judge_cpu(findings *report, double load, int n_prb);

#endif
