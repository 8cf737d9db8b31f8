"""Prints values.txt, the reference values of the special functions, from mpmath.

The one argument is the number of values of each form (default 3). A line holds a head, the length of its first list,
the arguments, and the value as a double and a correction. Complex numbers are two fields.
"""

import random
import sys

import mpmath as mp

mp.mp.dps = 50
draw = random.Random(1)


def number(size):
    re, im = (draw.randint(-size * 64, size * 64) / 64 + 1 / 128 for _ in range(2))
    return mp.mpc(re, im) if draw.random() < 0.6 else mp.mpf(re)


KINDS = {
    "z": lambda: number(draw.choice([1, 3, 8])),
    "Z": lambda: number(draw.choice([1, 4, 12, 60])),
    "s": lambda: number(1),
    "a": lambda: draw.choice([number(3), mp.mpf(draw.randint(-6, 8)) / 2]),
    "c": lambda: draw.choice([number(3), mp.mpf(draw.randint(1, 8)) / 2]),
    "n": lambda: mp.mpf(draw.randint(0, 5)),
    "o": lambda: mp.mpf(draw.randint(2, 7)),
    "u": lambda: number(2),
    "A": lambda: number(1) + draw.choice([0, 0.5]),
    "k": lambda: mp.mpf(draw.randint(-4, 5)),
}
FORMS = [
    *(
        (name, 0, "Z", getattr(mp, name.lower()))
        for name in "erf erfc erfi Ei Si Ci Shi Chi gamma loggamma lambertw".split()
    ),
    *((name, 0, "z", getattr(mp, name)) for name in "fresnels fresnelc factorial zeta li".split()),
    *(
        (name, 0, kinds, getattr(mp, name))
        for name in "besselj bessely besseli besselk".split()
        for kinds in ("az", "kz")
    ),
    *(("expint", 0, kinds, mp.expint) for kinds in ("aZ", "kz")),
    *(("uppergamma", 0, kinds, mp.gammainc) for kinds in ("aZ", "kz")),
    ("polygamma", 0, "nz", lambda n, z: mp.psi(int(n), z)),
    ("hurwitz_zeta", 0, "zz", mp.zeta),
    ("polylog", 0, "kZ", mp.polylog),
    ("polylog", 0, "az", mp.polylog),
    ("elliptic_f", 0, "zz", mp.ellipf),
    ("elliptic_e", 0, "zz", mp.ellipe),
    ("elliptic_pi", 0, "szs", mp.ellippi),
    ("elliptic_k", 0, "Z", mp.ellipk),
    ("elliptic_ec", 0, "Z", mp.ellipe),
    ("hyp1f1", 0, "acz", mp.hyp1f1),
    *(("hyp2f1", 0, kinds, mp.hyp2f1) for kinds in ("aacz", "aacZ", "nkcz")),
    ("hyper", 3, "aaaccz", mp.hyp3f2),
    ("hyper", 2, "aaccz", mp.hyp2f2),
    ("appellf1", 0, "aaacsz", mp.appellf1),
    *(("polylog", 0, kinds, mp.polylog) for kinds in ("ou", "ou", "ou", "oz")),
    *((name, 0, "AZ", function) for name, function in (("elliptic_f", mp.ellipf), ("elliptic_e", mp.ellipe))),
    ("hyper", 3, "cccccZ", mp.hyp3f2),
]

for head, listed, kinds, function in FORMS:
    for _ in range(int(sys.argv[1]) if sys.argv[1:] else 3):
        arguments = [KINDS[kind]() for kind in kinds]
        try:
            value = mp.mpc(function(*arguments))
        except (ValueError, mp.libmp.NoConvergence):
            continue
        if 1e-30 < abs(value) < 1e140:
            numbers = map(complex, [*arguments, value, value - complex(value)])
            print(head, listed, *(f"{z.real!r} {z.imag!r}" for z in numbers))
