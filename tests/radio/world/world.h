// C++: what outlives a radio under test when it is closed and opened again.
//
// The variable MOCK_RADIO holds the settings, as KEY=VALUE with commas between:
//   air, air_rate, air_freq, air_channels   the signal; see air.h. A colon parts several files,
//                and their frequencies
//   loop=1       repeats it; otherwise single samples trickle after its end, so that a slow
//                test meets neither a stall nor a growing backlog
//   lead=S       how far the signal may run ahead of the clock (2), so that tests need not wait
//   rewind=1     every start hears it from its beginning
//   mute=1       every read times out
//   unity=DB     the gain at which it has the file's level; otherwise gain has no effect
//   attached     "hackrf rtlsdr": the radios that are found; otherwise one of each driver
//   faults       "overflow@0.2+0.01 ...": at that second of the signal, for that long
//   usrp=N210    the model that the mock of UHD is; otherwise a B210
//   short=1      reads return random counts
//   stamps       "stale": only some reads renew the timestamp. "host": they jitter
//   coerce=HZ    the rate that it takes, whatever is asked
//   detune=HZ    how far it tunes from what is asked
//   refuse=N     so many starts fail
//   fifo=S       it overflows when the reader is this late; otherwise never
//   gate=PATH    starting waits until this file exists
//   hold=S       from that second on, single samples trickle until the file release=PATH exists
//   log=PATH     a line for each call that matters
//
// The faults, which all lose the signal for their length but for the last two:
//   overflow  is reported                         drop    says nothing
//   stall     times out until it is restarted     wedge   times out until it is reopened
//   unplug    fails, and is absent for one try    fade    the cell is off the air
//   clock     the timestamps alone jump
#ifndef DCS_TESTS_RADIO_WORLD_WORLD_H
#define DCS_TESTS_RADIO_WORLD_WORLD_H

#include <SoapySDR/Types.hpp>
#include <cstdlib>
#include <deque>
#include <fstream>
#include <iomanip>
#include <sstream>

struct Fault {
    std::string kind;
    double at = 0;
    double length = 0;
};

class World
{
  public:
    World()
    {
        std::istringstream script(text("faults"));
        for (Fault fault;
             std::getline(script >> std::ws, fault.kind, '@') >> fault.at >> fault.length;)
            faults.push_back(fault);
        refusals = int(number("refuse"));
    }

    // False once a test in the same process has changed the settings.
    bool current() const
    {
        return settings == fromEnvironment();
    }

    std::string text(const std::string &key) const
    {
        return settings.count(key) ? settings.at(key) : "";
    }

    std::vector<std::string> list(const std::string &key) const
    {
        std::vector<std::string> items;
        std::istringstream all(text(key));
        for (std::string item; std::getline(all, item, ':');)
            items.push_back(item);
        return items;
    }

    double number(const std::string &key, double otherwise = 0) const
    {
        return settings.count(key) ? std::stod(settings.at(key)) : otherwise;
    }

    template <typename Value> void log(const std::string &call, const Value &value) const
    {
        if (settings.count("log"))
            std::ofstream(text("log"), std::ios::app)
                << call << ' ' << std::setprecision(16) << value << '\n';
    }

    std::deque<Fault> faults;
    size_t position = 0; // in the signal
    int refusals;
    int absences = 0; // tries to open it that will fail

  private:
    static SoapySDR::Kwargs fromEnvironment()
    {
        const char *variable = std::getenv("MOCK_RADIO");
        return SoapySDR::KwargsFromString(variable ? variable : "");
    }

    SoapySDR::Kwargs settings = fromEnvironment();
};

World &world();

#endif
