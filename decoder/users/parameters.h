/* The tuned numbers of the table of users. */
#ifndef DCS_DECODER_USERS_PARAMETERS_H
#define DCS_DECODER_USERS_PARAMETERS_H

/* After so long a silence, an RNTI is taken to belong to someone new. Chosen as three times the
 * usual inactivity timer, after which a base station releases it. */
#define DCS_USER_EXPIRY_MS 30000

/* Entries kept free, so that no user is displaced before its last record is written. Twice the
 * most DCIs that one subframe can yield. */
#define DCS_USER_SPARE_ENTRIES 256

#endif
