import numpy as np

from sipd.compiled.stream import random_word


def test_the_stream_is_xoshiro256_plus_plus():
    stream = np.array([1, 2, 3, 4], np.uint64)
    with np.errstate(over="ignore"):
        words = [int(random_word(stream)) for _ in range(4)]
    assert words == [41943041, 58720359, 3588806011781223, 3591011842654386]  # the reference's
