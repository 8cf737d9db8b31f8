//! Integration of functions that solve linear differential equations. `docs/special-functions.md` describes the method.
//!
//! The derivatives of a product of such functions lie in a space of finitely many products, with rational functions for
//! coefficients. The antiderivative is sought in that space, by linear algebra.

use super::field::{FIRST_SUM, Prime};
use super::fraction::{Powers, exponent_of, raise};
use super::linear::{Sparse, common_denominator, dependencies, entries, needed_for_last};
use super::recurrence::{Families, has_high_order, next_order};
use super::{Bounds, Field, Fraction, derivative};
use crate::term::{Class, Term, limits};
use std::collections::BTreeMap;

/// By so much may the degree of a coefficient of the antiderivative exceed those of the integrand.
const DEGREE_MARGIN: i64 = 3;
/// The same for the order of a pole at a singular point of the equations.
const POLE_MARGIN: i32 = 1;
/// The derivatives of a quotient bring in new products without end.
const MOST_PRODUCTS: usize = 48;
/// A longer rest is no simpler than the integrand, and takes long to find.
const MOST_TERMS_LEFT: usize = 4;

/// An antiderivative, and the simplest rest that it can leave of the integrand.
pub fn holonomic_reduce(integrand: Term, bounds: Bounds) -> Option<[Term; 2]> {
    let reduce = |mut families: Families| {
        let integrand = families.in_bases(integrand);
        let written = families.clone();
        let field = Field::new(&[integrand, families.in_bases(derivative(integrand)?)]);
        let mut space = Space { field: &field, rates: BTreeMap::new(), products: Vec::new(), derivatives: Vec::new() };
        let target = space.coordinates(&field.import(integrand))?;
        space.add_higher_orders(&target)?;
        space.read_rates(&mut families, bounds.kernels)?;
        space.close()?;
        let (exact, rest) = space.reduce(&target, bounds.unknowns)?;
        Some((written, exact, rest))
    };
    let found = limits::attempt(bounds.work, || {
        // The way down from a high order is long, and only a rest or a wide answer needs it.
        let direct = has_high_order(integrand).then(|| reduce(Families::default())).flatten();
        let (written, exact, rest) =
            direct.filter(|(.., rest)| rest.is_zero()).or_else(|| reduce(Families::from_lowest_orders()))?;
        Some([written.shortest(exact), rest])
    });
    limits::spend(0);
    found.ok()?
}

/// The degree in the first variable of the field.
fn degree(f: &Fraction) -> i64 {
    let (above, below) = f.polynomials();
    i64::from(above.degree(0)) - i64::from(below.degree(0))
}

/// The coefficient of each product, by its place.
type Vector<'f> = Sparse<'f, usize>;

/// The span of some products of kernels over the rational functions.
struct Space<'f> {
    field: &'f Field,
    /// The logarithmic derivatives of the variables that hold x.
    rates: BTreeMap<usize, Fraction<'f>>,
    products: Vec<Powers>,
    /// A product has none if one of its variables has no rate.
    derivatives: Vec<Option<Vector<'f>>>,
}

/// A power of x, or one over a power of a prime, with that power.
struct Shape<'f> {
    value: Fraction<'f>,
    slope: Fraction<'f>,
    power: i64,
}

impl<'f> Space<'f> {
    fn product(&self, powers: &Powers) -> Fraction<'f> {
        self.field.product(powers.iter().map(|&(prime, k)| self.field.prime_power(prime, k)))
    }

    /// The coordinates of a fraction that has no sum of functions in its denominator. Its products join the space.
    fn coordinates(&mut self, f: &Fraction<'f>) -> Option<Vector<'f>> {
        let is_function = |v: usize| v != 0 && self.field.variable(v).has_x();
        let below = common_denominator(self.field, [f], &is_function);
        below.parts.powers.iter().all(|(prime, _)| *prime < FIRST_SUM).then_some(())?;
        let mut vector = Vector::new();
        for (above, coefficient) in entries(&(f * &below), &is_function)? {
            let mut product: Powers = below.parts.powers.iter().map(|&(v, k)| (v, -k)).collect();
            above.into_iter().for_each(|(v, k)| raise(&mut product, v as Prime, k.cast_signed()));
            let place = self.products.iter().position(|known| *known == product).unwrap_or_else(|| {
                self.products.push(product);
                self.products.len() - 1
            });
            vector.insert(place, coefficient);
        }
        (self.products.len() <= MOST_PRODUCTS).then_some(vector)
    }

    /// Where a derivative only lowers the order of a function, adds the products with its next few orders.
    fn add_higher_orders(&mut self, target: &Vector<'f>) -> Option<()> {
        for (m, coefficient) in target {
            for (v, _) in self.products[*m].clone().into_iter().filter(|(_, k)| *k == 1) {
                let others = &self.product(&self.products[*m]) * &self.field.prime_power(v, -1);
                let orders =
                    std::iter::successors(next_order(self.field.variable(v as usize)), |call| next_order(*call));
                for call in orders.take(degree(coefficient).max(0) as usize + 1) {
                    self.coordinates(&(&others * &self.field.import(call)))?;
                }
            }
        }
        Some(())
    }

    /// Differentiates the variables, and those that this brings in, but for ever lower orders of one function.
    fn read_rates(&mut self, families: &mut Families, most: usize) -> Option<()> {
        let (field, given) = (self.field, self.field.kernels.borrow().len());
        for v in (0..).take_while(|v| *v < field.kernels.borrow().len()).filter(|v| field.variable(*v).has_x()) {
            (self.rates.len() < most).then_some(())?;
            if v < given || next_order(field.variable(v)).is_none() {
                let slope = field.import(families.in_bases(derivative(field.variable(v))?));
                self.rates.insert(v, &slope * &field.prime_power(v as Prime, -1));
            }
        }
        Some(())
    }

    /// Adds the products that derivatives bring in.
    fn close(&mut self) -> Option<()> {
        while let Some(product) = self.products.get(self.derivatives.len()) {
            let rate = |&(v, k): &(Prime, i32)| Some(self.rates.get(&(v as usize))? * &self.field.integer(k.into()));
            let derivative = match product.iter().map(rate).collect::<Option<Vec<_>>>() {
                Some(rates) => Some(self.coordinates(&(&self.field.sum(rates) * &self.product(product)))?),
                None => None,
            };
            self.derivatives.push(derivative);
        }
        Some(())
    }

    /// The degree that x has in the field's first variable, which may be a root of it.
    fn degree_of_x(&self) -> i64 {
        self.field.kernels.borrow()[0].1.recip().as_i64().unwrap_or(1)
    }

    /// The partial fractions that a coefficient of the antiderivative may have, the simplest first.
    fn shapes(&self, target: &Vector<'f>, most: usize) -> Option<Vec<Shape<'f>>> {
        let (field, unit) = (self.field, self.degree_of_x());
        let poles = common_denominator(field, target.values(), &|v| v == 0).parts.powers;
        let mut reach = poles.clone();
        for (prime, _) in
            &common_denominator(field, self.derivatives.iter().flatten().flat_map(Vector::values), &|v| v == 0)
                .parts
                .powers
        {
            raise(&mut reach, *prime, POLE_MARGIN * if *prime == 0 { i32::try_from(unit).ok()? } else { 1 });
        }
        let highest = target.values().map(degree).max().unwrap_or(0).max(0) + DEGREE_MARGIN * unit;
        let count = reach.iter().map(|&(prime, k)| i64::from(k) * i64::from(field.degree(prime, 0))).sum::<i64>();
        (count + highest < i64::try_from(most).ok()?).then_some(())?;
        let pace = &self.rates[&0] * &field.prime_power(0, 1);
        let shape = |k: i32, prime: Prime, j: i32| {
            let (power, pole) = (field.prime_power(0, k), field.prime_power(prime, -j));
            let inner = &field.fraction(&field.polynomial(prime).derivative(0)) * &field.prime_power(prime, -1);
            let rate = &(&field.integer(k.into()) * &field.prime_power(0, -1)) - &(&field.integer(j.into()) * &inner);
            let value = &power * &pole;
            Shape { slope: &(&value * &rate) * &pace, value, power: if j == 0 { k } else { j }.into() }
        };
        let mut shapes: Vec<_> = (0..=highest as i32).map(|k| shape(k, 0, 0)).collect();
        for &(prime, order) in &reach {
            let degree = field.degree(prime, 0).cast_signed();
            shapes.extend((1..=order).flat_map(|j| (0..degree).map(move |k| (k, j))).map(|(k, j)| shape(k, prime, j)));
        }
        shapes.sort_by_key(|shape| shape.power);
        Some(shapes)
    }

    /// The degree of a product in the functions that are not elementary, and the size of those functions.
    fn difficulty(&self, product: &Powers) -> (i32, u32) {
        let special = self.rates.keys().map(|v| (self.field.variable(*v), exponent_of(product, *v as Prime).abs()));
        let special = special.filter(|(function, _)| function.class() > Class::Elementary);
        special.fold((0, 0), |(degree, size), (function, k)| (degree + k, size + function.leaves() * k.unsigned_abs()))
    }

    /// Writes the target as a combination of derivatives and, as far as they do not suffice, of the simplest elements.
    fn reduce(&self, target: &Vector<'f>, most_unknowns: usize) -> Option<(Term, Term)> {
        let field = self.field;
        let closed: Vec<_> = (0..self.products.len()).filter(|m| self.derivatives[*m].is_some()).collect();
        let shapes = self.shapes(target, most_unknowns / closed.len().max(1))?;
        let elements: Vec<(&Shape, usize)> = shapes.iter().flat_map(|s| closed.iter().map(move |m| (s, *m))).collect();
        let mut rests: Vec<_> =
            elements.iter().copied().filter(|(s, _)| s.power < DEGREE_MARGIN * self.degree_of_x()).collect();
        rests.sort_by_cached_key(|(shape, m)| {
            let (degree, size) = self.difficulty(&self.products[*m]);
            (degree, shape.power, size)
        });
        let derivatives = elements.iter().map(|(shape, m)| {
            let mut image: Vector =
                self.derivatives[*m].iter().flatten().map(|(k, c)| (*k, c * &shape.value)).collect();
            let own = field.sum(image.remove(m).into_iter().chain([shape.slope.clone()]));
            image.extend((!own.is_zero()).then_some((*m, own)));
            image
        });
        let plain = rests.iter().map(|(shape, m)| Vector::from([(*m, shape.value.clone())]));
        let vectors: Vec<_> = derivatives.chain(plain).chain([target.clone()]).collect();
        let common = common_denominator(field, vectors.iter().flat_map(Vector::values), &|v| v == 0);
        let column = |vector: &Vector<'f>| {
            let mut column = Sparse::new();
            for (m, c) in vector {
                let powers = entries(&(c * &common), &|v| v == 0)?.into_iter();
                column.extend(powers.map(|(power, entry)| ((power.first().map_or(0, |(_, k)| *k), *m), entry)));
            }
            Some(column)
        };
        let columns: Vec<_> = vectors.iter().map(column).collect::<Option<_>>()?;
        let needed = needed_for_last(field, &columns)?;
        let left = needed.iter().filter(|place| **place >= elements.len()).count() - 1;
        (left <= MOST_TERMS_LEFT || needed.len() == columns.len()).then_some(())?;
        let found = dependencies(field, needed.iter().map(|place| columns[*place].clone())).pop()?;
        let weights: Vector = found.into_iter().map(|(index, weight)| (needed[index], weight)).collect();
        weights.contains_key(&(columns.len() - 1)).then_some(())?;
        let total = |start: usize, elements: &[(&Shape<'f>, usize)]| {
            let used = weights.range(start..start + elements.len()).map(|(place, c)| (elements[place - start], c));
            used.map(|((shape, m), c)| -&(&(c * &shape.value) * &self.product(&self.products[m]))).collect::<Vec<_>>()
        };
        let rest = total(elements.len(), &rests).into_iter().map(|part| part.factored().term());
        Some((field.sum(total(0, &elements)).term(), Term::sum(rest)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::expand;
    use crate::rule::open_integral;
    use crate::testing::{read, with_terms};
    use crate::verify::{Verdict, verify};
    use proptest::prelude::*;
    use proptest::sample::select;
    use proptest::test_runner::{Config, RngSeed};

    const BOUNDS: Bounds = Bounds { kernels: 14, unknowns: 600, work: 3_000_000 };
    #[rustfmt::skip]
    const FUNCTIONS: [&str; 14] = [
        "besselj(3, @)", "bessely(1/3, @)", "besseli(n + 2, @)", "besselk(n, @)", "spherical_jn(n, @)", "struveh(2, @)",
        "struvel(n, @)", "airyai(@)", "airybiprime(@)", "hermite(n, @)", "laguerre(n - 1, @)", "chebyshevt(n, @)",
        "besselj(0, @)^2", "airyai(@)*airybi(@)",
    ];

    /// A function of some argument, times an elementary factor.
    fn element() -> impl Strategy<Value = String> {
        let factors = ["1", "x^2", "1/x", "1/(x + 2)", "x^m", "exp(-x)", "sin(x)", "log(x)", "sqrt(1 - x^2)"];
        (select(&FUNCTIONS[..]), select(vec!["x", "2*x", "x + 1", "x^2", "sqrt(x)"]), select(factors.to_vec()))
            .prop_map(|(function, z, factor)| format!("{factor}*{}", function.replace('@', z)))
    }

    proptest! {
        #![proptest_config(Config { cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn a_derivative_leaves_no_rest_and_any_element_keeps_its_value(text in element()) {
            with_terms(|| {
                let (element, slope) = (read(&text), expand(derivative(read(&text)).unwrap()));
                let [exact, rest] = holonomic_reduce(slope, BOUNDS).expect(&text);
                assert!(rest.is_zero() && verify(exact, slope, false) == Verdict::Confirmed, "{text}: {exact:?}");
                if let Some([exact, rest]) = holonomic_reduce(element, BOUNDS) {
                    assert_eq!(verify(exact + open_integral(rest), element, false), Verdict::Confirmed, "{text}");
                }
            });
        }
    }
}
