// C++: a radio's tuner and converter, with the faults that world.h lists. The mock drivers and the
// stand-ins for the vendors' libraries each put their own interface on it.
#ifndef DCS_TESTS_RADIO_WORLD_FRONT_END_H
#define DCS_TESTS_RADIO_WORLD_FRONT_END_H

#include <atomic>
#include <mutex>

#include "tests/radio/world/air.h"
#include "tests/radio/world/world.h"

struct Delivery {
    enum Kind { SAMPLES, NOTHING, OVERFLOW, UNPLUGGED } kind;
    size_t count;
    size_t position; // in the signal
    long long ticks; // the radio's clock at the first sample
};

class FrontEnd
{
  public:
    FrontEnd();

    // Whether a search finds this driver's radio, and whether it opens.
    static bool find(const std::string &driver, const std::string &arguments = "");
    static bool open(const std::string &driver, const std::string &arguments = "");

    void setFrequency(double hz);
    void setRate(double hz);
    // The gain that shapes the signal, however the radio's stages make it up.
    void setGain(double db);

    bool start(double delay = 0);
    void stop();
    long long ticks() const;
    bool faultIsDue(const std::string &kind) const;

    // Waits for up to `count` samples, `timeout` seconds at most, and moves past them.
    Delivery next(size_t count, double timeout);
    void render(const Delivery &delivery, size_t channel, int16_t *out);

    // Exactly `count` samples of the first channel, as a USB transfer holds, or none.
    Delivery::Kind fill(int16_t *out, size_t count, double timeout);

    std::atomic<double> frequency{0};
    std::atomic<double> rate{0};
    std::atomic<double> gain{0};

  private:
    size_t samples(double seconds) const;
    void follow();
    void advance(size_t count);
    Delivery::Kind misbehave();
    size_t readable(size_t count);
    bool ended() const;
    bool held() const;

    const bool mute = world().number("mute") > 0;
    const bool loop = world().number("loop") > 0;
    const bool shortReads = world().number("short") > 0;
    const double lead = world().number("lead", 2);
    const double hold = world().number("hold");
    const double fifo = world().number("fifo");
    const double unity = world().number("unity", NAN);

    std::mutex lock;
    Air air;
    std::minstd_rand random;
    std::pair<double, double> tuned; // frequency and rate
    bool running = false;
    std::string trouble;
    double due = 0; // when the next sample starts
    size_t fadedUntil = 0;
    long long clockOffset = 0;
};

#endif
