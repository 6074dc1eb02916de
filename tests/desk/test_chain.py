import pytest
from support.waves import decode, pulses

from circuitpython_tczm_pixels import Pixels
from tczm_host import VirtualChain


def test_nothing_shows_before_the_reset_and_a_short_frame_leaves_the_rest():
    chain = VirtualChain(2)
    chain.feed(bytes(range(1, 10)))
    assert chain.colors == [(0, 0, 0)] * 2
    chain.latch()
    assert chain.colors == [(2, 1, 3), (5, 4, 6)]
    chain.feed(bytes([9, 9, 9, 7]))
    chain.latch()
    assert chain.colors == [(9, 9, 9), (5, 4, 6)] and chain.frames == 2


def test_a_wrong_order_shows_as_it_would_on_the_parts():
    chain = VirtualChain()
    pixels = Pixels(chain, 2, pixel_order="RGB")
    assert chain.colors == [(0, 0, 0)] * 2
    pixels[0] = (255, 0, 0)
    assert chain.colors == [(0, 255, 0), (0, 0, 0)]


def test_edges_latch_only_at_the_chips_reset():
    edges = pulses([[1, 2, 3], [4, 5, 6]], 340, 645, 1250, gap=100_000)
    assert decode(edges, "TX1812RA").colors == [(5, 4, 6)]
    assert decode(edges, "KTR4018RGBC").colors == [(2, 1, 3), (5, 4, 6)]


def test_bad_input():
    with pytest.raises(ValueError, match="n must"):
        VirtualChain(0)
    with pytest.raises(ValueError, match="time order"):
        VirtualChain().feed_edges([(5, 1), (4, 0)])
