"""The end of a program on a Pi: off_at_exit, and a program's own clean-up."""

import ast
import signal
import textwrap

import pytest
from support.pi import run_on_pi

# What Pixels is given, the GPIO that it lights, and the Pi.
EXACT = ("board.D18, 60, exact=True", 18, "4B")
PLAIN = ("board.D18, 60", 18, "4B")
SPI = ("board.MOSI, 60, exact=True, max_milliamps=900", 10, "4B")
PI_5 = ("board.D5, 60, exact=True", 5, "5")
STRIPS = pytest.mark.parametrize(
    "strip", [EXACT, PLAIN, SPI, PI_5], ids="exact plain spi pi5".split()
)


def run(strip, program, status=0, first="", quiet=True):
    """Returns the run, and whether the strip ends dark. STRIP in the program is its arguments."""
    arguments, gpio, model = strip
    done = run_on_pi(program.replace("STRIP", arguments), model, first)
    assert (done.status, done.faults) == (status, []), done.printed
    assert not (quiet and "Error" in done.printed), done.printed
    assert any(any(frame.wire) for frame in done.frames[gpio][:3])
    return done, done.is_dark(gpio)


@STRIPS
@pytest.mark.parametrize(
    "ending, status",
    [
        ("pass", 0),
        ("del pixels", 0),
        ("sys.exit(3)", 3),
        ("1 / 0", 1),
        ("os.kill(os.getpid(), signal.SIGINT)", -signal.SIGINT),
        ("os.kill(os.getpid(), signal.SIGTERM)", -signal.SIGTERM),
        ("os.kill(os.getpid(), signal.SIGHUP)", -signal.SIGHUP),
    ],
)
def test_off_at_exit(strip, ending, status):
    program = (
        f"pixels = Pixels(STRIP, off_at_exit=True)\npixels.fill(9)\n{ending}\ntime.sleep(0.02)"
    )
    assert run(strip, program, status, quiet=status != 1)[1]


@STRIPS
def test_the_default_stays_lit_and_sets_no_handler(strip):
    program = "Pixels(STRIP).fill(9)\nassert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL"
    assert not run(strip, program)[1]


@pytest.mark.parametrize("before", [False, True])
def test_a_programs_own_handler_stays_in_charge(before):
    handlers = "signal.signal(15, lambda *given: print('mine')); signal.signal(1, signal.SIG_IGN)"
    program = f"""
        {handlers if before else ""}
        pixels = Pixels(STRIP, off_at_exit=True)
        {"" if before else handlers}
        pixels.fill(9)
        signal.raise_signal(signal.SIGTERM)
        signal.raise_signal(signal.SIGHUP)
        pixels.fill(8)
    """
    done, _ = run(EXACT, program)
    assert done.printed == "mine\n" and [wire[2] for wire in done.wires(18)] == [9, 8, 0]


def test_off_at_exit_from_a_thread_says_what_to_do():
    program = "threading.Thread(target=lambda: Pixels(board.D18, 1, off_at_exit=True)).start()"
    assert "only the main thread" in run_on_pi(program).printed


@STRIPS
@pytest.mark.parametrize("clean_up", ["pixels.fill(0)", "pixels.deinit()"])
def test_an_atexit_function_that_runs_after_ours(strip, clean_up):
    first = f"import atexit; atexit.register(lambda: {clean_up})"
    assert run(strip, "pixels = Pixels(STRIP)\npixels.fill(9)", first=first)[1]


@STRIPS
def test_a_finaliser_as_the_interpreter_ends(strip):
    program = """
        class Lamp:
            def __init__(self):
                self.pixels = Pixels(STRIP)
            def __del__(self):
                self.pixels.fill(0)
        lamp = Lamp()
        lamp.pixels.fill(9)
    """
    assert run(strip, program)[1]


@pytest.mark.parametrize("clean_up", ["fill(0)", "deinit()"])
@pytest.mark.parametrize("ending", ["sys.exit(0)", "os._exit(0)"])
def test_a_handler_that_comes_during_a_transfer(clean_up, ending):
    program = f"""
        pixels = Pixels(STRIP)
        signal.signal(signal.SIGTERM, lambda *given: (pixels.{clean_up}, {ending}))
        during_transfer.append(lambda: (during_transfer.clear(), signal.raise_signal(15)))
        pixels.fill(9)
        print("Error: it went on")
    """
    assert run(SPI, program)[1]


@pytest.mark.parametrize("clean_up", ["fill(0)", "deinit()"])
def test_a_finaliser_that_comes_during_a_transfer(clean_up):
    program = f"""
        class Lamp:
            def __del__(self):
                pixels.{clean_up}
        pixels, lamps = Pixels(STRIP), [Lamp()]
        during_transfer.append(lamps.clear)
        pixels.fill(9)
    """
    assert run(SPI, program)[1]


DRAWING = """
    import random
    rng = random.Random(SEED)
    sys.setswitchinterval(1e-5)
    def draw(pixels):
        try:
            while True:
                pixels.fill(0x102030)
                pixels[rng.randrange(60)] = 0x405060
        except ValueError as error:
            assert "deinit" in str(error)
    def start(pixels):
        pixels.fill(9)
        threads = [threading.Thread(target=draw, args=[pixels], daemon=True) for _ in range(2)]
        for thread in threads:
            thread.start()
        return threads
"""


def with_threads(program, seed=0):
    return textwrap.dedent(DRAWING).replace("SEED", str(seed)) + textwrap.dedent(program)


@STRIPS
def test_deinit_while_threads_draw(strip):
    program = """
        for _ in range(20):
            pixels = Pixels(STRIP)
            threads = start(pixels)
            time.sleep(rng.random() / 100)
            pixels.deinit()
            for thread in threads:
                thread.join()
            Pixels(STRIP).fill(0x070707)
    """
    done, _ = run(strip, with_threads(program))
    if strip is not PI_5:  # Its frames are slow to emulate.
        wires = done.wires(strip[1])
        last = [before for before, wire in zip(wires, wires[1:], strict=False) if wire[0] == 7]
        assert last == [bytes(180)] * 20


@STRIPS
@pytest.mark.parametrize("seed", range(4))
def test_a_signal_at_any_moment(strip, seed):
    number = (signal.SIGTERM, signal.SIGINT)[seed % 2]
    program = f"""
        pixels = Pixels(STRIP, off_at_exit=True)
        start(pixels)
        signal.signal(signal.SIGALRM, lambda *given: pixels.fill(0x112233))
        signal.setitimer(signal.ITIMER_REAL, 0.03, 0.05)
        threading.Timer(0.1 + rng.random() / 10, os.kill, [os.getpid(), {number}]).start()
        try:
            draw(pixels)
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
    """
    assert run(strip, with_threads(program, seed), -number)[1]


@pytest.mark.parametrize("strip", [EXACT, PLAIN, SPI], ids="exact plain spi".split())
@pytest.mark.parametrize("ending", ["os._exit(0)", "sys.exit(0)", "pixels.deinit(); sys.exit(0)"])
def test_a_child_forked_while_threads_draw(strip, ending):
    program = f"""
        pixels = Pixels(STRIP, off_at_exit=True)
        start(pixels)
        for _ in range(3):
            time.sleep(rng.random() / 100)
            if not (child := os.fork()):
                pixels.fill(0x070707)
                {ending}
            assert os.waitpid(child, 0)[1] == 0
    """
    done = run_on_pi(with_threads(program).replace("STRIP", strip[0]))
    # Two processes on one DMA channel can spoil each other's frames, as on stock.
    assert (done.status, [fault for fault in done.faults if "frame" not in fault]) == (0, [])
    assert done.is_dark(strip[1]) and "Error" not in done.printed


def test_a_childs_end_leaves_the_strip_lit():
    program = """
        pixels = Pixels(STRIP, off_at_exit=True)
        pixels.fill(9)
        if not (child := os.fork()):
            sys.exit()
        os.waitpid(child, 0)
        pixels.fill(8)
    """
    assert [wire[2] for wire in run(EXACT, program)[0].wires(18)] == [9, 8, 0]


@STRIPS
@pytest.mark.parametrize("keep", ["", "pixels.me = pixels", "global kept; kept = pixels"])
def test_a_function_that_makes_a_strip_each_time(strip, keep):
    program = f"""
        def light(level):
            pixels = Pixels(STRIP)
            pixels.fill(level)
            {keep}
        for level in range(1, 7):
            light(level)
    """
    done, _ = run(strip, program)
    assert [wire[2] for wire in done.wires(strip[1])] == [1, 2, 3, 4, 5, 6]


@pytest.mark.parametrize("arguments", ["board.D18, 60", "board.MOSI, 60, exact=True"])
def test_a_lost_strip_counts_only_while_its_pixels_are_its_own(arguments):
    program = f"""
        from circuitpython_tczm_pixels.supply import Supply
        usb = Supply(450)
        def light(*given, **options):
            pixels = Pixels(*given, max_milliamps=usb, **options)
            pixels.fill(0xFFFFFF)
            return round(pixels.milliamps)
        print([light({arguments}) for _ in range(4)] + [light(board.D13, 60) for _ in range(2)])
    """
    done = run_on_pi(program)
    assert ast.literal_eval(done.printed) == [442] * 4 + [221] * 2 and not done.faults
