// C++: what each of the mocked radios offers.
#ifndef DCS_TESTS_RADIO_MOCK_MODELS_H
#define DCS_TESTS_RADIO_MOCK_MODELS_H

#include <SoapySDR/Types.hpp>

struct Model {
    std::string driver;
    std::string hardware;
    size_t channels;
    std::string native;
    SoapySDR::RangeList rates;
    SoapySDR::Range tuning;
    SoapySDR::Range gain;
    std::vector<std::string> antennas;
    SoapySDR::RangeList filters;
    bool stamps;
    size_t mtu;
};

inline SoapySDR::RangeList only(std::initializer_list<double> megahertz)
{
    SoapySDR::RangeList list;
    for (double value : megahertz)
        list.emplace_back(value * 1e6, value * 1e6);
    return list;
}

const Model models[] = {
    {"uhd",
     "B210",
     2,
     "CS16",
     {{0.2e6, 61.44e6}},
     {42e6, 6008e6},
     {0, 76},
     {"TX/RX", "RX2"},
     {{0.2e6, 56e6}},
     true,
     65536},
    {"lime",
     "LimeSDR-USB",
     2,
     "CS16",
     {{0.1e6, 61.44e6}},
     {0, 3800e6},
     {-12, 61},
     {"NONE", "LNAH", "LNAL", "LNAW"},
     {{1.4e6, 130e6}},
     true,
     65536},
    {"hackrf",
     "HackRF One",
     1,
     "CS8",
     only({1, 2, 4, 8, 10, 16, 19, 20}),
     {0, 7250e6},
     {0, 116},
     {"TX/RX"},
     only({1.75, 2.5, 5, 10, 15, 20, 24, 28}),
     false,
     131072},
    {"rtlsdr",
     "R820T",
     1,
     "CS8",
     {{225001, 300000}, {900001, 3.2e6}},
     {24e6, 1764e6},
     {0, 49.6},
     {"RX"},
     {{0, 8e6}},
     true,
     131072},
};

#endif
