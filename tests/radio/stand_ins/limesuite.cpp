// libLimeSuite, with one LimeSDR-USB. Its ranges and its antennas' names are the real library's.
#include <cstdio>
#include <lime/ConnectionRegistry.h>
#include <lime/lms7_device.h>

#include "tests/radio/world/front_end.h"

using namespace lime;

namespace
{

class Board : public LMS7_Device
{
  public:
    int Init() override
    {
        return 0;
    }
    int EnableChannel(bool, unsigned, bool) override
    {
        return 0;
    }
    unsigned GetNumChannels(bool) const override
    {
        return 2;
    }
    int SetRate(bool, double rate, unsigned) override
    {
        radio.setRate(rate);
        return 0;
    }
    double GetRate(bool, unsigned, double *) const override
    {
        return radio.rate;
    }
    int SetPath(bool tx, unsigned, unsigned index) override
    {
        world().log("antenna", GetPathNames(tx).at(path = index));
        return 0;
    }
    int SetFrequency(bool, unsigned, double hz) override
    {
        radio.setFrequency(hz);
        return 0;
    }
    int Calibrate(bool, unsigned, double, unsigned) override
    {
        return 0;
    }

    FrontEnd radio;
    unsigned path = 0;
    Delivery last = {}; // the first channel's, which the second shares
};

Board *board;

} // namespace

std::vector<ConnectionHandle> ConnectionRegistry::findConnections(const ConnectionHandle &)
{
    ConnectionHandle handle;
    handle.module = "FX3";
    handle.media = "USB 3.0";
    handle.name = "LimeSDR-USB";
    handle.serial = "11E5";
    return FrontEnd::find("lime") ? std::vector<ConnectionHandle>{handle}
                                  : std::vector<ConnectionHandle>{};
}

LMS7_Device *LMS7_Device::CreateDevice(const ConnectionHandle &, LMS7_Device *)
{
    return board = FrontEnd::open("lime") ? new Board : nullptr;
}

lms_dev_info_t *LMS7_Device::GetInfo()
{
    devInfo = {};
    std::snprintf(devInfo.deviceName, sizeof devInfo.deviceName, "LimeSDR-USB");
    std::snprintf(devInfo.firmwareVersion, sizeof devInfo.firmwareVersion, "4");
    std::snprintf(devInfo.gatewareVersion, sizeof devInfo.gatewareVersion, "2.23");
    return &devInfo;
}

int LMS7_Device::EnableCache(bool)
{
    return 0;
}

int LMS7_Device::WriteParam(const LMS7Parameter &, uint16_t, int)
{
    return 0;
}

int LMS7_Device::SetGain(bool dir_tx, unsigned, double value, const std::string &)
{
    if (!dir_tx)
        board->radio.setGain(value);
    return 0;
}

double LMS7_Device::GetGain(bool, unsigned, const std::string &) const
{
    return board->radio.gain;
}

int LMS7_Device::SetLPF(bool, unsigned, bool, double bandwidth)
{
    world().log("bandwidth", bandwidth);
    return 0;
}

int LMS7_Device::GetPath(bool, unsigned) const
{
    return int(board->path);
}

double LMS7_Device::GetFrequency(bool, unsigned) const
{
    return board->radio.frequency;
}

StreamChannel *LMS7_Device::SetupStream(const StreamConfig &config)
{
    world().log("link_bits", config.linkFormat == StreamConfig::FMT_INT12 ? 12 : 16);
    auto *stream = new StreamChannel(nullptr);
    stream->config = config;
    return stream;
}

int LMS7_Device::DestroyStream(StreamChannel *streamID)
{
    delete streamID;
    return 0;
}

int StreamChannel::GetStreamSize()
{
    return 1360;
}

int StreamChannel::Start()
{
    return config.channelID > 0 || board->radio.start() ? 0 : -1;
}

int StreamChannel::Stop()
{
    board->radio.stop();
    return 0;
}

// Lost samples show only in the timestamps, and a board that is gone only gives none.
int StreamChannel::Read(void *samples, const uint32_t count, Metadata *meta,
                        const int32_t timeout_ms)
{
    Delivery &delivery = board->last;
    if (config.channelID == 0)
        do
            delivery = board->radio.next(count, timeout_ms * 1e-3);
        while (delivery.kind == Delivery::OVERFLOW);
    if (delivery.kind != Delivery::SAMPLES)
        return 0;
    std::vector<int16_t> values(2 * delivery.count);
    board->radio.render(delivery, config.channelID, values.data());
    if (config.format == StreamConfig::FMT_FLOAT32)
        for (size_t i = 0; i < values.size(); i++)
            static_cast<float *>(samples)[i] = float(values[i]) / 32767;
    else
        std::copy(values.begin(), values.end(), static_cast<int16_t *>(samples));
    *meta = {uint64_t(delivery.ticks), RingFIFO::SYNC_TIMESTAMP};
    return int(delivery.count);
}
