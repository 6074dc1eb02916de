"""Why an output refuses a chip. It is loaded only when one may."""

from .fit import INSIDE

if False:  # For the type checker only.
    from .._types import SPIOutput
    from .fit import Fit


def nearest_miss(fit: "Fit", output: str) -> str:
    """Why `output` refuses a fit that is not inside."""
    t0h, t1h, bit = (round(n * fit.tick) for n in (fit.zero, fit.one, fit.ticks))
    fault = "Its highs fit; only a low is too long" if fit.grade else "It may not work"
    return (
        f"No timing of this {output} is inside the {fit.chip.name} windows. The nearest"
        + f" is T0H {t0h}, T0L {bit - t0h}, T1H {t1h}, T1L {bit - t1h} ns. {fault}."
        + f" To accept it, give Pixels {output}(..., strict=False) in place of the pin"
    )


def refuse_if_unfit(output: "SPIOutput", n: int, frame_size: int) -> None:
    """Call it with the bus locked."""
    from .spi_fit import fit_spi

    fit, cure = output.fit, ""
    if "SAM" not in output.port:
        from ._spi_limits import check_bus

        cure = check_bus(output)
    if output.strict and fit.grade != INSIDE:
        if fit_spi(fit.chip, output.real_hz, True, frame_size, output.longest)[1].grade == INSIDE:
            cure += ". If the bus has no gaps between bytes, SPIOutput(..., gapless=True) fits"
        raise ValueError(nearest_miss(fit, "SPIOutput") + cure)
    if output.size > output.longest:
        from ._spi_limits import check_length

        check_length(output, n, frame_size)
