// C++: what the libraries that call back with each USB transfer have in common.
//
// Their SoapySDR modules queue the transfers, and wait on a condition variable when the queue is
// empty. The next transfer is delivered inside that wait, on the reader's own thread. So the queue
// overflows when a test says so, and never because the machine is busy.
#ifndef DCS_TESTS_RADIO_STAND_INS_TRANSFERS_H
#define DCS_TESTS_RADIO_STAND_INS_TRANSFERS_H

#include <functional>

#include "tests/radio/world/front_end.h"

struct Transfers {
    FrontEnd *radio;
    const void *module; // any address in the module's code
    size_t samples;     // in each transfer
    int queue;          // the transfers that the module holds
    bool keepsNewest;   // when it overflows; otherwise it drops them all
    std::function<void(std::vector<int16_t> &)> deliver;
};

// One radio streams at a time.
void startTransfers(const Transfers &transfers);
void stopTransfers();

#endif
