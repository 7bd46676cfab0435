/* What the doctor can tell without opening a radio. */
#ifndef DCS_APPS_RADIO_DOCTOR_MACHINE_H
#define DCS_APPS_RADIO_DOCTOR_MACHINE_H

#include "apps/radio/doctor/findings.h"

/* The system, SoapySDR's modules, and each radio on USB: its driver and permissions. With a
 * `driver`, other drivers' radios are left out. Call it before any other use of SoapySDR. */
void examine_machine(findings *report, const char *driver);

/* A B2xx is a USB 2 device until its firmware is loaded, so this comes after opening it. */
void examine_usb_speed(findings *report, const char *driver);

#endif
