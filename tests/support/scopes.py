"""Made-up traces, saved in the layouts of real instruments' exports."""

import numpy as np


def volts(edges, high, step, rise=30, noise=0.04, low=0, lead=16_000):
    """A scope's times in seconds, and a trace with sloping edges."""
    times = np.arange(edges[0][0] - lead, edges[-1][0] + 2000, step)
    corners = [(t + side * rise / 2, v == (side > 0)) for t, v in edges for side in (-1, 1)]
    trace = low + (high - low) * np.interp(times, *zip(*corners, strict=True))
    return (times - edges[0][0]) * 1e-9, trace + np.random.default_rng(0).normal(
        0, noise, len(times)
    )


def through_resistor(edges, rise_tau, fall_tau=5, step=10):
    """A 5 V line whose edges charge a capacitance, as behind a BSS138's pull-up."""
    times, ideal = volts(edges, 5, 1, rise=1, noise=0)
    level, trace = 0, []
    for target in ideal:
        level += (target - level) / (rise_tau if target > level else fall_tau)
        trace.append(level)
    noise = np.random.default_rng(0).normal(0, 0.03, len(times))
    return times[::step], (trace + noise)[::step]


def disturbed(times, trace, start_ns, width_ns, level):
    """The trace, held at a level for a while."""
    return np.where(np.abs(times * 1e9 - start_ns - width_ns / 2) < width_ns / 2, level, trace)


def ringing(edges, step, rebound, period_ns=50, lead=16_000):
    """A 5 V line whose edges overshoot, and then swing back by `rebound` of their height."""
    times, trace = volts(edges, 5, step, noise=0, lead=lead)[0], 0
    for time, level in edges:
        turns = np.maximum(times * 1e9 - (time - edges[0][0]), 0) / period_ns
        trace += (10 * level - 5) * (1 - rebound**turns * np.cos(2 * np.pi * turns))
    return times, trace


def _rows(form, *columns):
    return "".join(form.format(*row) + "\n" for row in zip(*columns, strict=True))


def _step(times):
    return (times[-1] - times[0]) / (len(times) - 1)


def rigol(times, trace):
    head = f"X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,{times[0]:e},{_step(times):e},\n"
    return head + "".join(f"{i},{0.02 * (i % 3):.2e},{v:.2e},\n" for i, v in enumerate(trace))


def rigol_five_digits(times, trace):
    return "Time(s),CH2(V)\n" + _rows("{:.4E},{:E}", times - 2.3e-3, trace)


def rigol_memory(times, trace):
    return f"CH2V,t0 ={times[0]:e}, tInc = {_step(times):e},\n" + _rows("{:+e},,", trace)


def rigol_no_unit(times, trace):
    return "X,CH 2 (V)\n" + _rows("{:.12f},{:.2f}", times, trace)


def rigol_software(times, trace):
    head = f""""Number of Data points =",{len(times)},
"Sampling Frequency (Hz)=",{1 / _step(times):.0f},
"Channel Data","CH 2"
"Inverted = ","NO"
"Time (s)","Voltage (V)"
"""
    return head + _rows("{:.9G},{:.2f}", times - times[0], trace) + ",,\n"


def siglent(times, trace):
    head = f"Record Length,Analog:{len(times)}\nSample Interval,CH2:{_step(times):.13f}\n"
    head += "Vertical Units,CH2:V,,,\nHorizontal Units,us,,,\nSource,CH2\nSecond,Value\n"
    return head + _rows("{:.8E},{:.3f}", times, trace)


def tektronix_beside(times, trace):
    head = [f"Record Length,{len(times):e}", f"Sample Interval,{_step(times):e}", ",", ","]
    head += ["Source,CH2", "Vertical Units,V", "Vertical Scale,1.0e+00", "Horizontal Units,s"]
    return _rows("{},,{:17.12f},{:10.5f},", head + [","] * (len(times) - 8), times, trace)


def tektronix_above(times, trace):
    head = f"Model,MSO3012\n\nHorizontal Units,s,\nSample Interval,{_step(times):g},\n"
    return head + "Vertical Units,V,\n,,\nLabel,,\nTIME,CH2\n" + _rows("{:.4e},{:g}", times, trace)


def keysight(times, trace):
    return "x-axis,2\nsecond,Volt\n" + _rows("{:+.5f}E-06,{:+.3E}", times * 1e6, trace)


def hantek(times, trace):
    head = f"#timebase=4000000(ps)\n,#voltbase=1000000(uV)\n#size={len(times)}\n"
    return head + _rows("{:.5E},{:.3f}", times - times[0] + _step(times), trace * 1000)


def owon(times, trace):
    head = "Channel\t\t\t  :,CH2\nPeriod \t\t\t  :,T=920.0ns\n"
    head += f"Time interval\t\t  :,{_step(times) * 1e6:.7g}uS\n"
    return head + "\nindex,CH2_Voltage(mV)\n" + _rows("{},{:.2f}", range(len(times)), trace * 1000)


def picoscope(times, trace):
    rows = _rows("{:.8f};{:.1f}", times * 1e6, trace * 1000).replace(".", ",")
    return "Zeit;Kanal B\n(us);(mV)\n\n" + rows


def waveforms(times, trace):
    head = f"#Digilent WaveForms Oscilloscope Acquisition\n#Sample rate: {1 / _step(times):g}Hz\n"
    return head + "\nTime (s),Channel 2 (V)\n" + _rows("{:.10g},{:.6f}", times, trace)


def saleae_analog(times, trace):
    return "Time [s],Channel 2\n" + _rows("{:.9f},{:.3f}", times - times[0], trace)


#: Each layout, and what it calls the channel.
LAYOUTS = {
    rigol: "CH2",
    rigol_five_digits: "CH2",
    rigol_memory: "CH2",
    rigol_no_unit: "CH 2",
    rigol_software: "CH 2",
    siglent: "CH2",
    tektronix_beside: "CH2",
    tektronix_above: "CH2",
    keysight: "2",
    hantek: "0",
    owon: "CH2",
    picoscope: "Kanal B",
    waveforms: "Channel 2",
    saleae_analog: "Channel 2",
}
