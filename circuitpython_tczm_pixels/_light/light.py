"""An output that stands in front of the real one, and turns each frame's levels into light."""

from ..current import frame_milliamps
from . import options
from .fixed import FULL, scaled
from .limit import Meter
from .lock import RLock
from .picture import Picture
from .rounding import STEPS, Dither
from .share import Share

if False:  # For the type checker only.
    from collections.abc import Iterator

    from .._types import Balance, Unchecked
    from ..chips import Chip
    from ..supply import Supply


class Light:
    def __init__(
        self, output: "Unchecked", chip: "Chip", n: int, order: str, last_frame: "bytes | bytearray"
    ) -> None:
        self._output = output
        self._chip, self._n, self._order = chip, n, order
        self._meter = Meter(chip, n, order)
        self._share = Share(self._meter, output, self._render)
        self._lock = RLock()  # Always taken before the supply's.
        self._frame = bytearray(last_frame)  # As the program showed it.
        self._sent = self._frame
        self._picture: Picture | None = None
        self._loaded_for: object = None

        self.max_milliamps: float | Supply | None = None
        self.gamma: float | None = None
        self.white_balance: Balance = None
        self.dimmer = 1.0
        self.dither = False
        self._thousandths = 1000
        self._balance = [FULL] * len(order)
        self._dither: Dither | None = None

    def start(self, budget: object, *others: object) -> None:
        """Take the constructor's options. A bad one leaves no pin claimed."""
        try:
            for option, value in zip(("gamma", "white_balance", "dimmer", "dither"), others):
                self.change(option, value)
            self.change("max_milliamps", budget)
        except Exception:
            self.close()
            raise

    def change(self, option: str, value: "Unchecked") -> None:
        """A bad value changes nothing."""
        with self._lock:
            if option == "max_milliamps":
                self._share.move_to(value, f"{self._n} dark {self._chip.name} pixels")
            with self._share.lock:
                if option == "gamma":
                    value = options.USUAL_GAMMA if value is True else value
                    self._thousandths = options.gamma_thousandths(value)
                elif option == "white_balance":
                    self._balance = options.balance_gains(value, self._chip, self._order)
                elif option == "dimmer":
                    value = 1.0 if value is None else value
                    self._share.dimmer = options.dimmer_gain(value)
                elif option == "milliamps":
                    raise AttributeError("milliamps can only be read. Set max_milliamps")
                elif option == "dither":
                    value = options.is_dithering(value)
                    frames = self._frames_in_cycle() or STEPS
                    self._dither = Dither(len(self._order), frames) if value else None
                setattr(self, option, value)

    def _frames_in_cycle(self) -> int:
        """How many frames the output repeats by itself, or 0."""
        frames = getattr(self._output, "frames_in_cycle", 0)
        return frames if frames >= 2 else 0

    @property
    def milliamps(self) -> float:
        with self._lock, self._share.lock:
            return frame_milliamps(self._chip, self._n, self._order, self._sent)

    def send(self, frame: bytearray) -> None:
        with self._lock, self._share.lock:
            if frame != self._frame:
                self._frame[:] = frame
                self._loaded_for = None
            self._render()

    def _render(self) -> None:
        share = self._share
        # With nothing after the limit, there are no fractions worth keeping.
        whole_levels = share.dimmer == FULL and not self._dither
        is_corrected = self._thousandths != 1000 or min(self._balance) < FULL
        if whole_levels and not is_corrected and self.max_milliamps is None:
            self._picture = self._loaded_for = None  # Its RAM goes back to the program.
            self._sent = self._frame
            self._output.send(self._frame)
            return

        picture = self._picture = self._picture or Picture(self._meter, self._n)
        settings = (self._thousandths, self._balance, whole_levels, self.dither)
        if settings != self._loaded_for:
            if whole_levels:
                share.demand = picture.load_levels(self._frame, self._thousandths, self._balance)
            else:
                share.demand = picture.load_light(
                    self._frame, self._thousandths, self._balance, self.dither
                )
            self._loaded_for = settings

        scale, most = share.grant()
        self._peak = 0
        if whole_levels:
            self._sent, self._peak = picture.dim_levels(share.fair(scale, most))
            self._output.send(self._sent)
        else:
            picture.scale_light(scaled(scale, share.dimmer), most)
            if self._dither and self._frames_in_cycle():
                self._output.send_cycle(self._cycle(picture, most, self._dither.frames))
            else:
                self._output.send(self._round(picture, most))
        share.note_sent(self._peak)

    def _round(self, picture: Picture, most: int) -> bytearray:
        self._sent, drawn = picture.round_light(most, self._dither)
        if self._dither:
            self._dither.advance()
        self._peak = max(self._peak, drawn)
        return self._sent

    def _cycle(self, picture: Picture, most: int, frames: int) -> "Iterator[bytearray]":
        for _ in range(frames):
            yield self._round(picture, most)

    def wait(self) -> None:
        with self._lock, self._share.lock:
            self._share.wait()

    def close(self) -> None:
        with self._lock, self._share.lock:
            self._share.leave()
            self._output.close()
