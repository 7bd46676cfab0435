/* The radios on this machine's USB ports, from the kernel's files. No device is opened. */
#ifndef DCS_PLUGIN_RADIO_USB_H
#define DCS_PLUGIN_RADIO_USB_H

#include <stdbool.h>

#define DCS_USB_MAX_RADIOS 16
#define DCS_USB2_MBPS 480

typedef struct {
    const char *name;
    const char *driver;  /* SoapySDR's */
    const char *package; /* Debian's, of that driver's module; NULL if it has none */
    unsigned vendor;
    unsigned product;
    int best_mbps;            /* the fastest USB that the radio has */
    const char *product_text; /* where the id is not the radio's alone, how its name starts */
} dcs_usb_model;

typedef struct {
    const dcs_usb_model *model;
    int mbps;
    char node[32];          /* /dev/bus/usb/001/004 */
    bool accessible;        /* this user may read and write it */
    char kernel_driver[64]; /* that has claimed its first interface, or "" */
} dcs_usb_radio;

/* Returns how many were stored. The variable DCISCOPE_USB_ROOT names a folder to stand for /. */
int dcs_usb_radios(dcs_usb_radio radios[DCS_USB_MAX_RADIOS]);

/* The speed of the fastest port that has a radio of this driver; 0 if none has. */
int dcs_usb_mbps(const char *driver);

#endif
