"""What a user does with the installed wheel: solve the ball, sweep, fit and plot. The values are Bessel roots."""

import sys

from numpy.testing import assert_allclose

import mklte

PNG = b"\x89PNG"

assert mklte.__file__.startswith(sys.prefix), mklte.__file__

ball = mklte.solve(domain="ball", tensor=11, order=3, unknowns=8000, count=4, quiet=True)
assert_allclose(ball.k, [5.2036121, 5.2036121, 5.2036121, 5.8861395], rtol=1e-3)
assert ball.plot()._repr_png_()[:4] == PNG  # type: ignore[index]

disk = mklte.sweep(domain="disk", index="n", vary={"n": (12, 16, 3)}, order=4, unknowns=400, count=1, quiet=True)
assert_allclose(disk.k[-1], [1.9879951], rtol=1e-4)
assert disk.plot().data[:4] == PNG

fit = mklte.fit(
    domain="disk", index="n", unknown={"n": (10, 20)}, measured=[1.988, 2.613], order=4, unknowns=700, quiet=True)
assert_allclose(fit.solutions[0].parameters["n"], 16, rtol=1e-3)
