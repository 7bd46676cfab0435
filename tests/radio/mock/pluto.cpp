// A PlutoSDR. Debian 12 has no module for it. The files are those of SoapyPlutoSDR 0.2.2, whose
// names start with PlutoSDR_.
#include "tests/radio/mock/mock.h"

namespace
{

class Pluto : public Mock
{
  public:
    Pluto()
    {
        cs16Scale = 1.0 / 16; // Streaming.cpp:29
    }
    // Settings.cpp:78.
    Text getDriverKey() const override
    {
        return "PlutoSDR";
    }
    // Settings.cpp:83.
    Text getHardwareKey() const override
    {
        return "ADALM-PLUTO";
    }
    // Settings.cpp:330.
    Texts listAntennas(int, size_t) const override
    {
        return {"A_BALANCED"};
    }
    // Settings.cpp:380.
    Texts listGains(int, size_t) const override
    {
        return {"PGA"};
    }
    // Settings.cpp:464.
    Range getGainRange(int, size_t, const Text &) const override
    {
        return {0, 73};
    }
    // Settings.cpp:416.
    void setGain(int, size_t, double db) override
    {
        radio.setGain(std::trunc(db));
    }
    // Settings.cpp:533.
    RangeList getFrequencyRange(int, size_t) const override
    {
        return {{70e6, 6e9}};
    }
    // Settings.cpp:656.
    RangeList getSampleRateRange(int, size_t) const override
    {
        return {{25e6 / 384, 61.44e6}};
    }
    // Settings.cpp:706-716, though 667 takes any.
    RangeList getBandwidthRange(int, size_t) const override
    {
        return only({0.2, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10});
    }
    // Streaming.cpp:18-21.
    Texts getStreamFormats(int, size_t) const override
    {
        return {"CS8", "CS12", "CS16", "CF32"};
    }
    // Streaming.cpp:29.
    Text getNativeStreamFormat(int, size_t, double &fullScale) const override
    {
        fullScale = 2048;
        return "CS16";
    }
    // Streaming.cpp:188-189.
    int activateStream(Stream *stream, int flags, long long timeNs, size_t count) override
    {
        return flags & ~SOAPY_SDR_END_BURST ? SOAPY_SDR_NOT_SUPPORTED
                                            : Mock::activateStream(stream, 0, timeNs, count);
    }
    // Streaming.cpp:239, and recv from 362 on, report neither a loss nor a time.
    int readStream(Stream *stream, void *const *buffers, size_t count, int &flags,
                   long long &timeNs, long timeoutUs) override
    {
        int result;
        do
            result = Mock::readStream(stream, buffers, count, flags, timeNs, timeoutUs);
        while (result == SOAPY_SDR_OVERFLOW);
        return result;
    }
};

// Registration.cpp:118-131.
KwargsList findPluto(const Kwargs &args)
{
    return findMock(args, {{"uri", "usb:1.4.5"}, {"label", "PlutoSDR #0 usb:1.4.5"}});
}

SoapySDR::Device *makePluto(const Kwargs &args)
{
    openMock(args);
    return new Pluto;
}

const SoapySDR::Registry registration("plutosdr", findPluto, makePluto, SOAPY_SDR_ABI_VERSION);

} // namespace
