// An SDRplay RSP1A. Debian has no module for it, since the library beneath is not free. The files
// are those of SoapySDRPlay3 0.5.2. The overall gain is left to SoapySDR, as the driver leaves it.
#include "tests/radio/mock/mock.h"

namespace
{

class Sdrplay : public Mock
{
  public:
    // Settings.cpp:117.
    Text getDriverKey() const override
    {
        return "SDRplay";
    }
    // Settings.cpp:123.
    Text getHardwareKey() const override
    {
        return "RSP1A";
    }
    // Settings.cpp:170.
    Texts listAntennas(int, size_t) const override
    {
        return {"RX"};
    }
    // Settings.cpp:504-505.
    Texts listGains(int, size_t) const override
    {
        return {"IFGR", "RFGR"};
    }
    // Settings.cpp:512.
    bool hasGainMode(int, size_t) const override
    {
        return true;
    }
    // Settings.cpp:519-522.
    void setGainMode(int, size_t, bool automatic) override
    {
        agc = automatic;
    }
    // Settings.cpp:609 and 625.
    Range getGainRange(int, size_t, const Text &name) const override
    {
        return name == "RFGR" ? Range(0, 9) : Range(20, 59);
    }
    // Settings.cpp:543-562: IFGR is gRdB, a reduction, and is ignored under AGC. RFGR is the LNA's
    // state, whose 7 dB a step are this mock's own.
    void setGain(int, size_t, const Text &name, double value) override
    {
        if (name == "RFGR")
            lnaState = int(value);
        else if (!agc)
            reduction = int(value);
        radio.setGain(20 - reduction - 7 * lnaState);
    }
    // Settings.cpp:593-599.
    double getGain(int, size_t, const Text &name) const override
    {
        return name == "RFGR" ? lnaState : reduction;
    }
    // Settings.cpp:764.
    RangeList getFrequencyRange(int, size_t) const override
    {
        return {{1e3, 2e9}};
    }
    // Settings.cpp:949-958.
    RangeList getSampleRateRange(int, size_t) const override
    {
        RangeList rates = only({0.0625, 0.096, 0.125, 0.192, 0.25, 0.384, 0.5, 0.768, 1});
        rates.emplace_back(2e6, 10.66e6);
        return rates;
    }
    // Settings.cpp:1063-1085.
    RangeList getBandwidthRange(int, size_t) const override
    {
        return only({0.2, 0.3, 0.6, 1.536, 5, 6, 7, 8});
    }
    // Streaming.cpp:34-35.
    Texts getStreamFormats(int, size_t) const override
    {
        return {"CS16", "CF32"};
    }
    // Streaming.cpp:42-43.
    Text getNativeStreamFormat(int, size_t, double &fullScale) const override
    {
        fullScale = 32767;
        return "CS16";
    }
    // Streaming.cpp:332-335. Reads report overflows, at 520, and no time, at 544.
    int activateStream(Stream *stream, int flags, long long timeNs, size_t count) override
    {
        return flags ? SOAPY_SDR_NOT_SUPPORTED : Mock::activateStream(stream, 0, timeNs, count);
    }

  private:
    // Settings.cpp:58-60.
    bool agc = true;
    int reduction = 50;
    int lnaState = 0;
};

// Registration.cpp:54 and 89.
KwargsList findSdrplay(const Kwargs &args)
{
    return findMock(args, {{"serial", "M1"}, {"label", "SDRplay Dev0 RSP1A M1"}});
}

SoapySDR::Device *makeSdrplay(const Kwargs &args)
{
    openMock(args);
    return new Sdrplay;
}

const SoapySDR::Registry registration("sdrplay", findSdrplay, makeSdrplay, SOAPY_SDR_ABI_VERSION);

} // namespace
