/* The sizes of a downconverter's transforms and filter. */
#ifndef DCS_DSP_DOWNCONVERTER_PLAN_H
#define DCS_DSP_DOWNCONVERTER_PLAN_H

/* In dB. A base station's own leakage into the next channel is 45 dB down (TS 36.104 6.6.2), so a
 * deeper stopband would gain nothing. */
#define DCS_STOPBAND_DB 50.0F

/* A block is a lead, a hop of samples that are kept, and a tail as long as the lead. */
typedef struct {
    int input_size;
    int input_lead;
    int input_hop;
    int output_size;
    int output_lead;
    int output_hop;
    double output_rate_hz;
    double cutoff; /* as a share of the input's rate */
} dcs_downconverter_plan;

dcs_downconverter_plan dcs_plan_downconverter(double rate_hz, double width_hz);

#endif
