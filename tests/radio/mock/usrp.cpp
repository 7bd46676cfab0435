// A USRP B210, or an N210 with an SBX. Debian's module cannot be used: UHD's interface is too wide
// to stand in for, and its finder uses the network. SoapyUHDDevice.cpp is SoapyUHD 0.4.1's; the
// other files are UHD 4.3.0.0's, under host/lib.
#include <SoapySDR/Time.hpp>
#include <cstdlib>

#include "tests/radio/mock/mock.h"

namespace
{

bool isB210()
{
    return world().text("usrp") != "N210";
}

class Usrp : public Mock
{
  public:
    explicit Usrp(const Kwargs &args)
    {
        // b200_impl.cpp:819-822, with DEFAULT_TICK_RATE from ad936x_manager.cpp:26.
        // usrp2/clock_ctrl.cpp:307.
        automaticClock = b210 && !args.count("master_clock_rate");
        clock = !b210 ? 100e6 : automaticClock ? 16e6 : std::stod(args.at("master_clock_rate"));
    }
    // SoapyUHDDevice.cpp:54; b200_impl.cpp:240, usrp2_impl.cpp:127.
    Text getDriverKey() const override
    {
        return b210 ? "b200" : "usrp2";
    }
    // SoapyUHDDevice.cpp:59; b200_iface.hpp:50, usrp2_iface.cpp:365.
    Text getHardwareKey() const override
    {
        return b210 ? "B210" : "N210r4";
    }
    // SoapyUHDDevice.cpp:87-88; b200_impl.hpp:44-46.
    Kwargs getHardwareInfo() const override
    {
        return b210 ? Kwargs{{"fw_version", "8.0"}, {"fpga_version", "16.0"}} : Kwargs{};
    }
    // SoapyUHDDevice.cpp:112; b200_impl.cpp:689-692.
    size_t getNumChannels(int) const override
    {
        return b210 ? 2 : 1;
    }
    // SoapyUHDDevice.cpp:122-126.
    Texts getStreamFormats(int, size_t) const override
    {
        return {"CS8", "CS12", "CS16", "CF32", "CF64"};
    }
    // SoapyUHDDevice.cpp:132-133.
    Text getNativeStreamFormat(int, size_t, double &fullScale) const override
    {
        fullScale = 32768;
        return "CS16";
    }
    // SoapyUHDDevice.cpp:356; b200_impl.cpp:996, db_sbx_common.hpp:112.
    Texts listAntennas(int, size_t) const override
    {
        return b210 ? Texts{"TX/RX", "RX2"} : Texts{"TX/RX", "RX2", "CAL"};
    }
    // SoapyUHDDevice.cpp:576; ad9361_ctrl.hpp:64, db_sbx_common.hpp:118.
    Range getGainRange(int, size_t) const override
    {
        return b210 ? Range(0, 76, 1) : Range(0, 31.5, 0.5);
    }
    // SoapyUHDDevice.cpp:543.
    void setGain(int, size_t, double db) override
    {
        radio.setGain(db);
    }
    // SoapyUHDDevice.cpp:679; ad9361_ctrl.hpp:73, db_sbx_common.hpp:97. The few megahertz that
    // multi_usrp.cpp:977 adds for the digital mixer are left out.
    RangeList getFrequencyRange(int, size_t) const override
    {
        return {b210 ? Range(50e6, 6e9) : Range(400e6, 4.4e9)};
    }
    // SoapyUHDDevice.cpp:756; ad9361_device.cpp:87-88, db_sbx_common.cpp:194-198.
    RangeList getBandwidthRange(int, size_t) const override
    {
        return {b210 ? Range(200e3, 56e6) : Range(40e6, 40e6)};
    }
    // SoapyUHDDevice.cpp:772.
    double getMasterClockRate() const override
    {
        return clock;
    }
    // SoapyUHDDevice.cpp:729; rx_dsp_core_3000.cpp:123-131, rx_dsp_core_200.cpp:173-181. An N210's
    // link, at usrp2_impl.hpp:39, leaves out the decimation 1.
    RangeList getSampleRateRange(int, size_t) const override
    {
        RangeList rates;
        for (int n = 512; n >= (b210 ? 1 : 2); n -= n > 256 ? 4 : n > 128 ? 2 : 1)
            rates.emplace_back(clock / n, clock / n);
        return rates;
    }
    // SoapyUHDDevice.cpp:709; b200_io_impl.cpp:196-202. The nearest listed rate is taken:
    // rx_dsp_core_3000.cpp:137-138, rx_dsp_core_200.cpp:187-188.
    void setSampleRate(int dir, size_t channel, double hz) override
    {
        if (automaticClock)
            chooseClock(hz, 1);
        double nearest = 0;
        for (const Range &rate : getSampleRateRange(dir, channel))
            if (std::abs(rate.minimum() - hz) < std::abs(nearest - hz))
                nearest = rate.minimum();
        world().log("decimation", std::lround(clock / nearest));
        radio.setRate(nearest);
    }
    // SoapyUHDDevice.cpp:816.
    long long getHardwareTime(const Text &) const override
    {
        return SoapySDR::ticksToTimeNs(radio.ticks(), radio.rate);
    }
    // SoapyUHDDevice.cpp:223; b200_io_impl.cpp:405, and the limit at b200_impl.cpp:1124-1132.
    Stream *setupStream(int dir, const Text &format, const std::vector<size_t> &list,
                        const Kwargs &args) override
    {
        Stream *stream = Mock::setupStream(dir, format, list, args);
        if (automaticClock && radio.rate > 0)
            chooseClock(radio.rate, channels);
        if (b210 && clock > MAX_CLOCK / double(channels))
            throw std::runtime_error("current master clock rate exceeds maximum possible");
        return stream;
    }
    // SoapyUHDDevice.cpp:243-259; super_recv_packet_handler.hpp:207-211.
    int activateStream(Stream *stream, int flags, long long timeNs, size_t) override
    {
        dereference(stream);
        bool timed = flags & SOAPY_SDR_HAS_TIME;
        if (channels > 1 && !timed)
            throw std::runtime_error(
                "Invalid recv stream command - stream now on multiple channels");
        double delay = timed ? double(timeNs - getHardwareTime("")) * 1e-9 : 0;
        late = timed && delay <= 0;
        return radio.start(delay) ? 0 : SOAPY_SDR_STREAM_ERROR;
    }
    // SoapyUHDDevice.cpp:265-274.
    int deactivateStream(Stream *stream, int flags, long long timeNs) override
    {
        dereference(stream);
        return Mock::deactivateStream(stream, flags, timeNs);
    }
    // SoapyUHDDevice.cpp:235-236. The count is this mock's own.
    size_t getStreamMTU(Stream *stream) const override
    {
        dereference(stream);
        return 2040;
    }
    // SoapyUHDDevice.cpp:280-301: overflows and timeouts have their codes, and a late start has -2.
    int readStream(Stream *stream, void *const *buffers, size_t count, int &flags,
                   long long &timeNs, long timeoutUs) override
    {
        dereference(stream);
        return late ? SOAPY_SDR_STREAM_ERROR
                    : Mock::readStream(stream, buffers, count, flags, timeNs, timeoutUs);
    }

  private:
    static constexpr double MAX_CLOCK = 61.44e6; // ad9361_device.cpp:84

    static void dereference(const Stream *stream)
    {
        if (!stream)
            std::abort();
    }
    // b200_io_impl.cpp:76-84; ad936x_manager.cpp:173-178.
    void chooseClock(double rate, size_t streamed)
    {
        double most = MAX_CLOCK / double(streamed);
        if (rate > most)
            throw std::runtime_error("Requested sampling rate exceeds maximum tick rate");
        int multiplier = 1 << int(std::log2(most / rate));
        clock = rate * (multiplier == 2 ? 1 : multiplier);
    }
    // SoapyUHDDevice.cpp:289-292.
    bool stamp(const Delivery &delivery, long long &timeNs) override
    {
        timeNs = SoapySDR::ticksToTimeNs(delivery.ticks, radio.rate);
        return true;
    }

    const bool b210 = isB210();
    bool automaticClock;
    double clock;
    bool late = false;
};

// SoapyUHDDevice.cpp:1060-1069.
KwargsList findUsrp(const Kwargs &args)
{
    KwargsList found = findMock(args, {{"serial", "M0"}});
    for (Kwargs &usrp : found)
        usrp["label"] = isB210() ? "B210 M0" : "N210 M0";
    return found;
}

SoapySDR::Device *makeUsrp(const Kwargs &args)
{
    openMock(args);
    return new Usrp(args);
}

const SoapySDR::Registry registration("uhd", findUsrp, makeUsrp, SOAPY_SDR_ABI_VERSION);

} // namespace
