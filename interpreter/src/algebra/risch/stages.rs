//! The stages of the Risch algorithm, which bring an integrand down the tower to a rational function.

use super::equation::small;
use super::residues::Part;
use super::tower::{Growth, Storey, Tower, has, order, scaled};
use crate::algebra::field::Prime;
use crate::algebra::{Fraction, Univariate};

/// A stage of the algorithm on the top storey.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// Lowers the poles to simple ones.
    Hermite,
    /// Removes the simple poles.
    Residues,
    /// Integrates what has no poles, and leaves something in the storeys below.
    Polynomial,
}

pub(super) struct Step<'f> {
    pub stage: Stage,
    pub parts: Vec<Part<'f>>,
    /// What is left to integrate, but for what is stuck.
    pub left: Fraction<'f>,
}

pub(super) struct Descent<'f> {
    pub steps: Vec<Step<'f>>,
    /// The terms for which a stage found no antiderivative.
    pub stuck: Vec<Fraction<'f>>,
    /// A rational function, unless the descent stopped early.
    pub left: Fraction<'f>,
}

impl<'f> Descent<'f> {
    fn record(&mut self, stage: Stage, parts: Vec<Part<'f>>) {
        self.steps.extend((!parts.is_empty()).then(|| Step { stage, parts, left: self.left.clone() }));
    }

    fn set_aside(&mut self, term: Fraction<'f>) {
        self.left = &self.left - &term;
        self.stuck.push(term);
    }
}

impl<'f> Tower<'f> {
    /// Runs the stages on each storey in turn. Unless it is `thorough`, it stops once something is stuck.
    pub fn descend(&self, f: &Fraction<'f>, thorough: bool) -> Descent<'f> {
        let mut descent = Descent { steps: Vec::new(), stuck: Vec::new(), left: f.clone() };
        for (level, storey) in self.storeys.iter().enumerate().rev() {
            // Rational functions are left to the rules, which cannot tell that a piecewise constant is one.
            if level == 0 && !self.offsets.iter().any(|(v, _)| has(&descent.left, *v)) {
                break;
            }
            descent.left = self.reduced(&descent.left);
            if storey.growth != Growth::Other {
                self.lower_poles(&mut descent, storey);
                self.remove_poles(&mut descent, storey);
            }
            if thorough || descent.stuck.is_empty() {
                let parts = match storey.growth {
                    Growth::Exponential | Growth::Radical(_) => self.by_powers(&mut descent, level),
                    Growth::Tangent => self.in_tangent(&mut descent, level),
                    Growth::Other => self.by_guess(&mut descent, level),
                    _ => self.in_primitive(&mut descent, level),
                };
                descent.record(Stage::Polynomial, parts);
            }
            if !thorough && !descent.stuck.is_empty() {
                break;
            }
        }
        descent
    }

    fn subtract(&self, descent: &mut Descent<'f>, term: Fraction<'f>) -> Part<'f> {
        descent.left = &descent.left - &self.derive(&term);
        Part::Rational(term)
    }

    /// Hermite's reduction: the derivative of `b/p^k` has the pole of `-k*b*D(p)/p^(k + 1)`.
    fn lower_poles(&self, descent: &mut Descent<'f>, storey: &Storey<'f>) {
        let (v, mut parts) = (storey.variable, Vec::new());
        for (prime, multiplicity) in self.normal_poles(&descent.left, storey) {
            let (p, modulus) = (self.field.prime_power(prime, 1), self.prime_in(prime, v));
            for k in (1..multiplicity).rev() {
                if order(&descent.left, prime) != -k - 1 {
                    continue;
                }
                let (above, below) = (&descent.left * &p.pow(k + 1), scaled(&self.derive(&p), (-k).into()));
                let Some(b) = self.modulo([&above, &below], &modulus, v) else { break };
                parts.push(self.subtract(descent, &b.at_variable(v) * &p.pow(-k)));
            }
        }
        descent.record(Stage::Hermite, parts);
    }

    fn remove_poles(&self, descent: &mut Descent<'f>, storey: &Storey<'f>) {
        let (v, mut parts) = (storey.variable, Vec::new());
        for (prime, multiplicity) in self.normal_poles(&descent.left, storey) {
            let found = (multiplicity == 1).then(|| self.logarithms(&descent.left, prime, storey)).flatten();
            let found = found.map(|(logarithms, slope)| (logarithms, &descent.left - &slope));
            if let Some((logarithms, left)) = found.filter(|(_, left)| order(left, prime) >= 0) {
                descent.left = left;
                parts.extend(logarithms);
                continue;
            }
            let power = self.field.prime_power(prime, multiplicity);
            let above = self.modulo([&(&descent.left * &power), &self.field.integer(1)], &self.in_powers(&power, v), v);
            descent.set_aside(above.map_or_else(|| descent.left.clone(), |above| &above.at_variable(v) / &power));
        }
        if !self.normal_poles(&descent.left, storey).is_empty() {
            descent.set_aside(descent.left.clone());
        }
        descent.record(Stage::Residues, parts);
    }

    /// The leading coefficient must be a derivative plus a constant multiple of that of the storey.
    fn in_primitive(&self, descent: &mut Descent<'f>, level: usize) -> Vec<Part<'f>> {
        let (field, storey, mut parts) = (self.field, &self.storeys[level], Vec::new());
        let (t, mut coefficients) =
            (self.variable(storey.variable), self.in_powers(&descent.left, storey.variable).coefficients().to_vec());
        // A constant multiple of a declared function would be seen on no lower storey. One of a logarithm would, but
        // in another form than its other powers have.
        let lowest = usize::from(storey.growth != Growth::Primitive && coefficients.len() < 2);
        for n in (lowest..coefficients.len()).rev() {
            if coefficients[n].is_zero() {
                continue;
            }
            let sides = [coefficients[n].clone(), storey.slope.clone()];
            let Some(found) = self.particular(level, &field.integer(0), &sides) else { break };
            let (b, c) = (found.value, &found.weights[1] / &field.integer(-1 - n as i64));
            coefficients.truncate(n);
            if let Some(next) = coefficients.last_mut() {
                *next = &*next - &scaled(&(&b * &storey.slope), n as i64);
            }
            let terms = [&b * &t.pow(small(n as i64)), &c * &t.pow(small(n as i64 + 1))];
            parts.extend(terms.into_iter().filter(|term| !term.is_zero()).map(Part::Rational));
        }
        let left = Univariate::new(field, coefficients);
        descent.left = left.at_variable(storey.variable);
        if left.len() > 1 {
            descent.set_aside(descent.left.clone());
        }
        parts
    }

    /// Each power of an exponential or a radical is integrated alone, by a Risch differential equation.
    fn by_powers(&self, descent: &mut Descent<'f>, level: usize) -> Vec<Part<'f>> {
        let (field, storey, mut parts) = (self.field, &self.storeys[level], Vec::new());
        let (t, lowest) = (storey.variable as Prime, order(&descent.left, storey.variable as Prime).min(0));
        let powers = self.in_powers(&(&descent.left * &field.prime_power(t, -lowest)), storey.variable);
        descent.left = powers.coefficient(lowest.unsigned_abs() as usize);
        for (g, k) in powers.coefficients().iter().zip(lowest..).filter(|(g, k)| *k != 0 && !g.is_zero()) {
            match self.particular(level, &scaled(&storey.rate, k.into()), std::slice::from_ref(g)) {
                Some(found) => parts.push(Part::Rational(&found.value * &field.prime_power(t, k))),
                None => descent.stuck.push(g * &field.prime_power(t, k)),
            }
        }
        parts
    }

    /// The poles at `1 + t^2` are lowered by an equation at t = I and at -I, and the degree by `D(t) = rate*(1 + t^2)`.
    fn in_tangent(&self, descent: &mut Descent<'f>, level: usize) -> Vec<Part<'f>> {
        let (field, storey, mut parts) = (self.field, &self.storeys[level], Vec::new());
        let (v, special) = (storey.variable, self.special(storey).expect("a tangent has a special prime"));
        for k in (1..=-order(&descent.left, special)).rev() {
            let (power, i) = (field.prime_power(special, k), self.imaginary_unit());
            let lead = self.modulo([&(&descent.left * &power), &field.integer(1)], &self.prime_in(special, v), v);
            let value = |point: &Fraction<'f>| {
                let f = scaled(&(point * &storey.rate), -2 * i64::from(k));
                Some(self.particular(level, &f, &[lead.as_ref()?.at(point)])?.value)
            };
            let is_real = self.is_real(&descent.left) && self.storeys.iter().all(|t| self.is_real(&t.slope));
            let values = value(&i).and_then(|z| Some((if is_real { self.reflected(&z) } else { value(&-&i)? }, z)));
            let Some((lower, upper)) = values else {
                descent.set_aside(descent.left.clone());
                return parts;
            };
            let above = &(&upper + &lower) + &(&(&(&lower - &upper) * &i) * &self.variable(v));
            if !above.is_zero() {
                parts.push(self.subtract(descent, &self.reduced(&above) / &scaled(&power, 2)));
            }
        }
        if order(&descent.left, special) < 0 {
            descent.set_aside(descent.left.clone());
        }
        for n in (1..self.in_powers(&descent.left, v).len()).rev() {
            let lead = self.in_powers(&descent.left, v).coefficient(n);
            let c = self.over(&lead, &storey.rate);
            if lead.is_zero() {
                continue;
            } else if n > 1 {
                let term = &(&c * &self.variable(v).pow(small(n as i64 - 1))) / &field.integer(n as i64 - 1);
                parts.push(self.subtract(descent, term));
            } else if self.is_constant(&c) {
                descent.left = &descent.left - &(&lead * &self.variable(v));
                parts.push(Part::Cosine(-&c, storey.term.children()[0]));
            } else {
                descent.set_aside(&lead * &self.variable(v));
            }
        }
        parts
    }

    fn by_guess(&self, descent: &mut Descent<'f>, level: usize) -> Vec<Part<'f>> {
        if self.level(&descent.left).is_none_or(|own| own < level) {
            return Vec::new();
        }
        let arguments = self.logarithm_arguments(&descent.left);
        let rates = arguments.iter().map(|p| self.over(&self.derive(p), p));
        let sides: Vec<_> = [descent.left.clone()].into_iter().chain(rates).collect();
        let Some(found) = self.particular(level + 1, &self.field.integer(0), &sides) else {
            descent.set_aside(descent.left.clone());
            return Vec::new();
        };
        descent.left = self.field.integer(0);
        let logarithms = found.weights[1..].iter().zip(arguments).filter(|(c, _)| !c.is_zero());
        logarithms.map(|(c, p)| Part::Logarithm(-c, p)).chain([Part::Rational(found.value)]).collect()
    }

    /// The primes whose logarithms an antiderivative is likely to hold.
    pub fn logarithm_arguments(&self, f: &Fraction<'f>) -> Vec<Fraction<'f>> {
        let others = self.storeys.iter().filter(|storey| storey.growth == Growth::Other);
        // The logarithm of such a storey has a derivative with the poles of its slope.
        let fractions = others.clone().map(|storey| &storey.slope).chain([f]);
        let poles = fractions.flat_map(|f| self.storeys.iter().flat_map(|storey| self.normal_poles(f, storey)));
        let poles = poles.map(|(prime, _)| prime);
        let mut primes: Vec<Prime> = poles.chain(others.map(|storey| storey.variable as Prime)).collect();
        primes.sort_unstable();
        primes.dedup();
        primes.into_iter().map(|prime| self.field.prime_power(prime, 1)).collect()
    }
}
