/* The fields of the system information's records, as docs/records.md describes them. Each function
 * writes under 2000 characters, with a comma before every field, and returns their end. */
#ifndef DCS_PLUGIN_SINK_JSON_SYSTEM_INFORMATION_H
#define DCS_PLUGIN_SINK_JSON_SYSTEM_INFORMATION_H

#include <dciscope/system_information.h>

/* Only a list of PLMNs, or only the first of them, with no key. */
char *dcs_json_plmns(char *p, const char plmns[DCS_MAX_PLMNS][8], int count);
char *dcs_json_plmn(char *p, const char plmn[8]);

/* These two write nothing for an empty list. */
char *dcs_json_further_networks(char *p, const dcs_network *networks, int count);
char *dcs_json_further_bands(char *p, const dcs_band_list *list);

char *dcs_json_sib2(char *p, const dcs_sib2_record *sib2);
char *dcs_json_sib3(char *p, const dcs_sib3_record *sib3);
char *dcs_json_sib4(char *p, const dcs_sib4_record *sib4);
char *dcs_json_sib5(char *p, const dcs_sib5_record *sib5);

#endif
