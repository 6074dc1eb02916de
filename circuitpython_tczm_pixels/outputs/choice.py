"""Which output a strip gets. With ``exact``, it is the one that sends the chip's own waveform."""

from .backend import get_backend
from .timing import Timing

if False:  # For the type checker only.
    from microcontroller import Pin

    from .._types import Backend, Output, Unchecked
    from ..chips import Chip


def timing_of(pin: object, chip: "Chip") -> Timing:
    """:param pin: An output, or the DigitalInOut of a plain one."""
    if hasattr(pin, "send"):
        return getattr(pin, "timing", None) or Timing(chip)
    return get_backend().pin_timing(chip)


def open_output(
    pin: "Unchecked", chip: "Chip", n: int, order: str, exact: bool
) -> "tuple[Output, Unchecked]":
    """Returns what the frames go to, and what Pixels.pin is."""
    backend = get_backend()
    if hasattr(pin, "send"):
        output = pin
    elif exact or isinstance(pin, (list, tuple)):
        output = _choose(backend, pin, chip, n, order)
    else:
        output = backend.pin_output(pin)
    output.open(chip, n, order)
    opened = getattr(output, "digital_pin", output)
    if exact and not (timing := timing_of(opened, chip)).in_window:
        output.close()
        accept = "leave out exact=True"
        if output is not pin and hasattr(output, "spi"):
            accept += " and give Pixels SPIOutput(board.SPI()) in place of the pin"
        raise ValueError(f"This output is not exact. {timing}. To accept it, {accept}")
    if output is not pin and hasattr(output, "pins"):  # PIO stands in for a plain pin.
        import board

        if pin is getattr(board, "NEOPIXEL", None):
            from ._power_pin import switch_on

            output.power = switch_on(board)
    return backend.adopt(output, chip, n, order), opened


def _choose(backend: "Backend", pin: "Unchecked", chip: "Chip", n: int, order: str) -> "Output":
    is_several = isinstance(pin, (list, tuple))
    plain = backend.pin_timing(chip)
    if plain.in_window and not is_several:
        return backend.pin_output(pin)
    if backend.has_pio or is_several:
        from .pio import PIOOutput

        return PIOOutput(pin)
    own = backend.own_output(pin)
    if own:
        return own

    import board

    from .spi import SPIOutput

    refusal = f"{pin} cannot send the {chip.name}'s own waveform. "
    accept = f". Or leave out exact=True, and the pin sends this. {plain}"
    model = backend.model_spi()
    if model:
        try:  # Before the real bus is claimed, or a wire is moved in vain.
            SPIOutput(model).fit_to(chip, n * len(order))
        except ValueError as error:
            raise ValueError(refusal + f"Nor can MOSI. {error}" + accept)
    if hasattr(board, "MOSI") and pin is board.MOSI:
        return _on_mosi(pin)
    if not model:
        advice = backend.exact_advice
    elif hasattr(board, "MOSI"):
        advice = "Move the wire to board.MOSI"
    else:
        advice = "Give Pixels SPIOutput(busio.SPI(a_spare_pin, MOSI=this_pin)) in place of the pin"
    raise ValueError(refusal + advice + accept)


def _on_mosi(pin: "Pin") -> "Output":
    import board
    import busio

    from .spi import SPIOutput

    class OwnBusOutput(SPIOutput):
        """Frees its bus, as any strip frees its pin."""

        def open(self, chip: "Chip", n: int, order: str) -> None:
            try:
                super().open(chip, n, order)
            except Exception:
                self.spi.deinit()
                raise

        def close(self) -> None:
            super().close()
            self.spi.deinit()

    try:
        return OwnBusOutput(busio.SPI(board.SCK, MOSI=pin))  # type: ignore[attr-defined]
    except (AttributeError, ValueError):  # The program has opened board.SPI() already.
        return SPIOutput(board.SPI())
