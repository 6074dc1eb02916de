"""The modules and libraries whose hardware is not simulated."""

import sys
from collections.abc import Callable
from importlib.machinery import PathFinder
from typing import NoReturn

_MODULES = {
    "audio": "audiobusio audiocore audiodelays audiofilters audiofreeverb audioio audiomixer"
    " audiomp3 audiopwmio audiofilewriter audioi2sin audiospeed mcp4822 synthio",
    "radio": "_bleio cyw43 espnow hostnetwork mdns rclcpy socketpool wifi",
    "USB": "max3421e usb usb_audio usb_cdc usb_hid usb_host usb_midi usb_video",
    "a display": "bitmapfilter bitmaptools busdisplay displayio dotclockframebuffer epaperdisplay"
    " fontio fourwire framebufferio gifio i2cdisplaybus is31fl3741 jpegio lvfontio"
    " paralleldisplaybus picodvi rgbmatrix sharpdisplay terminalio tilepalettemapper vectorio"
    " _eve _pew _stage aurora_epaper mipidsi picogame qspibus videocore",
    "I2C": "bitbangio i2cioexpander i2ctarget",
    "pulse timing": "countio frequencyio ps2io pulseio",
    "deep sleep": "alarm",
    "a camera": "camera espcamera imagecapture qrio",
    "an SD card": "emmcio sdcardio sdioio",
    "this part of the firmware": "aesio analogbufio canio dualbank espidf espulp floppyio"
    " gnss keypad_demux memorymap memorymonitor onewireio rtc samd spitarget uheap ustack"
    " ulab.scipy",
}
_LIBRARIES = {
    "this board's library": "adafruit_circuitplayground adafruit_clue adafruit_funhouse"
    " adafruit_macropad adafruit_magtag adafruit_matrixportal adafruit_pybadger adafruit_pyportal"
    " adafruit_trellism4 blinkt sense_hat unicornhat unicornhathd",
    "this library's hardware": "RPi RPIO _rpi_ws281x gpiod gpiozero lgpio periphery picamera"
    " picamera2 pigpio rpi_ws281x smbus smbus2 spidev wiringpi",
}
_KINDS = {name: kind for kind, names in (_MODULES | _LIBRARIES).items() for name in names.split()}


class NotSimulated(Exception):
    def __init__(self, kind: str, name: str) -> None:
        super().__init__(f"{kind} is not simulated ({name})")


class MissingModule(NotSimulated, ModuleNotFoundError):
    """A program that can do without it carries on, as on a board that lacks it."""


class MissingAttribute(NotSimulated, AttributeError):
    """hasattr() is false."""


def refuse(kind: str, name: str) -> Callable[..., NoReturn]:
    """Stands for a class that may be named, but not used."""

    def __new__(*arguments: object, **keywords: object) -> NoReturn:
        raise NotSimulated(kind, name)

    return type(name, (), {"__new__": __new__})


def _is_beside_program(name: str) -> bool:
    return PathFinder.find_spec(name, sys.path[:1]) is not None


class MissingHardware:
    """An import finder."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> None:
        if name in ("adafruit_neopxl8", "bitops", "rp2pio"):  # Only a board with no PIO looks.
            raise ImportError(f"{name} needs an RP2040 or an RP2350")
        # A stand-in of the user's own, beside the program, is theirs to use.
        if name in _KINDS and not (_KINDS[name] in _LIBRARIES and _is_beside_program(name)):
            raise MissingModule(_KINDS[name], name)
