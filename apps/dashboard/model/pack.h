/* Transmissions as the entries that the page is sent. */
#ifndef DCS_APPS_DASHBOARD_MODEL_PACK_H
#define DCS_APPS_DASHBOARD_MODEL_PACK_H

#include "apps/dashboard/model/entries.h"

dash_dci dash_pack_dci(const dcs_dci_record *dci);

/* Its `delay` is left to the caller. */
dash_dci dash_pack_implicit(const dcs_implicit_record *implicit);

#endif
