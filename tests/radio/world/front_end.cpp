#include "tests/radio/world/front_end.h"

#include <algorithm>
#include <chrono>
#include <thread>

static double now()
{
    using namespace std::chrono;
    return duration<double>(steady_clock::now().time_since_epoch()).count();
}

static void rest(double seconds)
{
    std::this_thread::sleep_for(std::chrono::duration<double>(seconds));
}

World &world()
{
    static World one;
    return one;
}

static std::vector<double> frequencies()
{
    std::vector<double> all;
    for (const std::string &text : world().list("air_freq"))
        all.push_back(std::stod(text));
    return all;
}

FrontEnd::FrontEnd()
    : air(world().list("air"), frequencies(), world().number("air_rate"),
          size_t(world().number("air_channels", 1)))
{
}

static bool attached(const std::string &driver)
{
    if (!world().current())
        world() = World();
    std::string list = world().text("attached");
    return !world().absences && (list.empty() || list.find(driver) != std::string::npos);
}

bool FrontEnd::find(const std::string &driver, const std::string &arguments)
{
    bool found = attached(driver);
    world().log("find", arguments.empty() ? "driver=" + driver : arguments);
    return found;
}

bool FrontEnd::open(const std::string &driver, const std::string &arguments)
{
    bool found = attached(driver);
    world().log("open", arguments.empty() ? "driver=" + driver : arguments);
    world().absences = 0;
    return found;
}

void FrontEnd::setFrequency(double hz)
{
    world().log("frequency", frequency = hz + world().number("detune"));
}

void FrontEnd::setRate(double hz)
{
    world().log("rate", rate = world().number("coerce", hz));
}

void FrontEnd::setGain(double db)
{
    world().log("gain", gain = db);
}

size_t FrontEnd::samples(double seconds) const
{
    return size_t(std::llround(seconds * rate));
}

long long FrontEnd::ticks() const
{
    return (long long)world().position + clockOffset;
}

bool FrontEnd::faultIsDue(const std::string &kind) const
{
    const auto &faults = world().faults;
    return !faults.empty() && faults[0].kind == kind && world().position >= samples(faults[0].at);
}

void FrontEnd::follow()
{
    if (tuned == std::pair<double, double>(frequency, rate))
        return;
    if (tuned.second > 0)
        world().position = samples(double(world().position) / tuned.second);
    tuned = {frequency, rate};
    air.tune(frequency, rate);
}

bool FrontEnd::start(double delay)
{
    for (std::string gate = world().text("gate"); !gate.empty() && !std::ifstream(gate);)
        rest(0.01);
    std::lock_guard<std::mutex> guard(lock);
    world().log("start", delay != 0 ? "timed" : "now");
    if (trouble == "unplug" || rate == 0 || world().refusals-- > 0)
        return false;
    if (trouble == "stall")
        trouble = "";
    follow();
    if (world().number("rewind") > 0)
        world().position = 0;
    due = now() + delay;
    world().log("first_sample_at", due);
    running = true;
    return true;
}

void FrontEnd::stop()
{
    std::lock_guard<std::mutex> guard(lock);
    running = false;
}

void FrontEnd::advance(size_t count)
{
    if (world().position % air.length() + count >= air.length())
        world().log("lap", world().position / air.length());
    world().position += count;
    due += double(count) / rate;
}

Delivery::Kind FrontEnd::misbehave()
{
    auto &faults = world().faults;
    bool overflow = false;
    if (running && !faults.empty() && faultIsDue(faults[0].kind)) {
        Fault fault = faults[0];
        faults.pop_front();
        overflow = fault.kind == "overflow";
        if (fault.kind == "clock")
            clockOffset += (long long)samples(fault.length);
        else if (fault.kind == "fade")
            fadedUntil = world().position + samples(fault.length);
        else
            advance(samples(fault.length));
        if (fault.kind == "stall" || fault.kind == "wedge" || fault.kind == "unplug")
            trouble = fault.kind;
        world().absences = trouble == "unplug";
    } else if (running && fifo > 0 && now() - due > fifo) {
        world().log("reader_late", now() - due);
        advance(samples(now() - due));
        overflow = true;
    }
    if (trouble == "unplug")
        return Delivery::UNPLUGGED;
    if (overflow)
        return Delivery::OVERFLOW;
    return running && trouble.empty() && !mute ? Delivery::SAMPLES : Delivery::NOTHING;
}

bool FrontEnd::ended() const
{
    return !loop && world().position >= air.length();
}

bool FrontEnd::held() const
{
    return hold > 0 && world().position >= samples(hold) && !std::ifstream(world().text("release"));
}

size_t FrontEnd::readable(size_t count)
{
    size_t position = world().position;
    count = std::min(count, samples(0.02));
    if (shortReads && count)
        count = 1 + random() % count;
    if (!world().faults.empty() && samples(world().faults[0].at) > position)
        count = std::min(count, samples(world().faults[0].at) - position);
    return loop || ended() ? count : std::min(count, air.length() - position);
}

Delivery FrontEnd::next(size_t count, double timeout)
{
    std::unique_lock<std::mutex> guard(lock);
    if (running)
        follow();
    Delivery delivery = {misbehave(), readable(count), world().position, ticks()};
    double wait = due + double(delivery.count) / rate - lead - now();
    if (ended() || held()) {
        delivery.count = std::min<size_t>(delivery.count, 1);
        wait = timeout / 2;
    }
    if (delivery.kind == Delivery::SAMPLES && (!delivery.count || wait > timeout))
        delivery.kind = Delivery::NOTHING;
    if (delivery.kind == Delivery::SAMPLES)
        advance(delivery.count);
    else
        wait = delivery.kind == Delivery::NOTHING ? timeout : 0;
    guard.unlock();
    rest(wait);
    return delivery;
}

void FrontEnd::render(const Delivery &delivery, size_t channel, int16_t *out)
{
    std::lock_guard<std::mutex> guard(lock);
    air.read(out, channel, delivery.position, delivery.count,
             std::isnan(unity) ? 1 : std::pow(10, (gain - unity) / 20));
    if (delivery.position < fadedUntil)
        std::generate_n(out, 2 * delivery.count,
                        [this] { return int16_t(int(random() % 2001) - 1000); });
}

Delivery::Kind FrontEnd::fill(int16_t *out, size_t count, double timeout)
{
    if (ended())
        rest(timeout);
    size_t have = 0;
    while (have < count && !ended()) {
        Delivery delivery = next(count - have, timeout);
        if (delivery.kind != Delivery::SAMPLES)
            return delivery.kind;
        render(delivery, 0, out + 2 * have);
        have += delivery.count;
    }
    std::fill(out + 2 * have, out + 2 * count, 0);
    return have ? Delivery::SAMPLES : Delivery::NOTHING;
}
