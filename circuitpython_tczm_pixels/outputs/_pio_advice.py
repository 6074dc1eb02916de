"""Why PIO cannot be had, and what to do. It is loaded only then."""


def error(cause: str, subject: str) -> Exception:
    if cause == "no pin":
        return TypeError(f"pin must be like board.GP0, not {subject}")
    if cause == "uneven":
        return ValueError(f"PIO cannot make the {subject}'s timing. Use an SPIOutput")
    advice = {
        "no PIO": "PIOOutput, and a list of pins, need an RP2040 or RP2350."
        + " Here, give Pixels one pin and exact=True, or an SPIOutput",
        "no state machine": "No PIO state machine with room for 10 instructions is free."
        + " Call deinit() on something that uses PIO, or use SPIOutput",
        "no DMA": "No DMA channel is free for PIOOutput. Call deinit() on something that uses DMA,"
        + " such as audio or a display, or use a plain pin",
    }
    return RuntimeError(advice[cause])
