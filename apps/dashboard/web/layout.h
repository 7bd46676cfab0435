/* Tells the page where the compiler put each member of the feed's structs, and of what type it is.
 */
#ifndef DCS_APPS_DASHBOARD_WEB_LAYOUT_H
#define DCS_APPS_DASHBOARD_WEB_LAYOUT_H

#include <jansson.h>

/* {"dci": {"size": 104, "members": {"rnti": [68, "u16"], ...}}, ...} */
json_t *dash_describe_layouts(void);

#endif
