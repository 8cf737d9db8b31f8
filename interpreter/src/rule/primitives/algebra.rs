//! Primitives that compute with polynomials and rational functions.

use super::{Primitive, cheap, costly, list_of};
use crate::algebra;
use crate::term::{Kind, Term, limits};

pub(super) const PRIMITIVES: &[Primitive] = &[
    cheap("D(u)", "The derivative of u by x.", |a| algebra::derivative(a[0])),
    cheap("expand(u)", "u with all products and positive powers of sums multiplied out.", |a| {
        Some(algebra::expand(a[0]))
    }),
    cheap(
        "expand_in_x(u)",
        "The same for the sums that hold x, with one coefficient for each product that holds x.",
        |a| Some(algebra::expand_in_x(a[0])),
    ),
    cheap("together(u)", "u as one fraction in lowest terms.", |a| Some(algebra::together(a[0]))),
    cheap("factor(u)", "The same, factored as far as that is shorter: `a^2 - b^2` stays.", |a| {
        Some(algebra::factor(a[0]))
    }),
    costly("factor_fully(u)", "The same, as a product of powers of irreducible polynomials.", |a| {
        Some(algebra::factor_list(a[0]))
    }),
    cheap("compact(u)", "The shortest of u as it is, factored and expanded.", |a| Some(algebra::compact(a[0]))),
    cheap(
        "monomials(u)",
        "The list of the pairs `[c, n]` such that u is the sum of the `c*x^n`, by ascending n.",
        |a| list_of(algebra::coefficients(a[0])?.iter().map(|(c, n)| Term::list(&[*c, *n]))),
    ),
    cheap("coefficient(u, n)", "The coefficient of `x^n` in a sum of constant multiples of powers of x.", |a| {
        Some(algebra::coefficients(a[0])?.iter().find(|(_, n)| *n == a[1]).map_or(Term::int(0), |(c, _)| *c))
    }),
    costly(
        "degree(u)",
        "The degree of a rational function: that of its numerator less that of its denominator.",
        |a| algebra::is_rational_function(a[0]).then(|| degree(a[0]))?.map(Term::int),
    ),
    cheap("ratio(u, v)", "u/v, if it is free of x. A numeric test makes it quick to fail.", |a| {
        algebra::ratio(a[0], a[1])
    }),
    costly("decompose(u, v)", "The rational f with `u = f(v)`, for rational functions u and v.", |a| {
        algebra::decompose(a[0], a[1])
    }),
    costly("quotient(u, v)", "The quotient of two polynomials in x.", |a| Some(algebra::divide(a[0], a[1])?.0)),
    costly("remainder(u, v)", "The remainder of that division.", |a| Some(algebra::divide(a[0], a[1])?.1)),
    costly(
        "polynomial_gcd(u, v)",
        "The monic greatest common divisor of two polynomials in x, also where their coefficients hold radicals.",
        |a| polynomial_gcd(a[0], a[1]),
    ),
    costly(
        "expand_in_powers(u, v)",
        "The polynomial u as a sum of powers of v, each times a polynomial of lower degree.",
        |a| algebra::expand_in_powers(a[0], a[1]),
    ),
    costly(
        "partial_fractions(u)",
        "The partial fractions of a rational function, over the field of its coefficients.",
        |a| algebra::partial_fractions(a[0]),
    ),
    costly("inverse_modulo(u, v)", "The polynomial whose product with u is 1 modulo v.", |a| {
        algebra::inverse_modulo(a[0], a[1])
    }),
    costly(
        "conjugate_residues(u, v)",
        "`[c, d, v1, v2]`, if u/v has the residue `c + r` at the zeros of `v1 + r*v2` for both roots r of `r^2 = d`.",
        |a| list_of(algebra::conjugate_residues(a[0], a[1])?),
    ),
    costly(
        "hermite_reduce(u)",
        "`[v, w]` with `u = D(v) + w`, for a rational function times powers of rational functions and exponentials whose \
         logarithmic derivative is rational with simple poles. In w the rational exponents lie from -1 to 0 and the numerator \
         has the least degree. Nothing if v would be 0.",
        |a| algebra::hermite_reduce(a[0]).and_then(|(closed, remainder)| list_of([closed, remainder])),
    ),
    costly(
        "undetermined_coefficients(u, functions, squares)",
        "An antiderivative that is a rational function of the calls and powers in u plus constant multiples of the listed \
         functions, if a guess of small degree finds one. Each pair `[v, w]` of the last list says that `v^2 = w`.",
        |a| {
            let pair = |pair: &Term| if let [call, square] = pair.as_list()? { Some((*call, *square)) } else { None };
            let squares: Vec<_> = a[2].as_list()?.iter().map(pair).collect::<Option<_>>()?;
            algebra::undetermined_coefficients(a[0], a[1].as_list()?, &squares, algebra::Bounds::RELEASED)
        },
    ),
];

/// Euclid's algorithm, since only division knows the relations among radicals.
fn polynomial_gcd(mut a: Term, mut b: Term) -> Option<Term> {
    while !b.is_zero() {
        (a, b) = (b, algebra::divide(a, b)?.1);
    }
    let leading = algebra::coefficients(a)?.last()?.0;
    Some(algebra::compact(algebra::expand_in_x(a / leading)))
}

/// Reads the degree off the term, and multiplies out only where the leading terms of a sum may cancel.
fn degree(term: Term) -> Option<i64> {
    limits::spend(1);
    match term.kind() {
        _ if !term.has_x() => Some(0),
        Kind::Power(base, n) => degree(base)?.checked_mul(n.as_i64()?),
        Kind::Product(factors) => factors.iter().try_fold(0_i64, |total, factor| total.checked_add(degree(*factor)?)),
        Kind::Sum(terms) => {
            let degrees = terms.iter().map(|term| degree(*term)).collect::<Option<smallvec::SmallVec<[_; 8]>>>()?;
            let highest = *degrees.iter().max()?;
            if degrees.iter().filter(|degree| **degree == highest).count() == 1 {
                return Some(highest);
            }
            let (above, below) = algebra::Field::new(&[term]).import(term).polynomials();
            Some(i64::from(above.degree(0)) - i64::from(below.degree(0)))
        }
        _ => Some(1),
    }
}
