//! Builds the tower of a term. By Risch's structure theorem, a new exponential, logarithm, tangent or arctangent depends
//! on the storeys below just if its rate is a rational combination of theirs.

use super::export::{UNKNOWN, held};
use super::tower::{Growth, Storey, Tower, has, scaled};
use crate::algebra::field::{Prime, Relation};
use crate::algebra::{Families, Field, Fraction, expand, sign};
use crate::term::{self, DERIVATIVE, INTEGRAL, Kind, LIST, ROOT_SUM, Rational, SUBSTITUTION, Term, limits};
use rustc_hash::FxHashMap;

/// The derivatives of polygamma bring in new functions without end.
const LONGEST_CHAIN: usize = 5;
/// The work on a tower with such a chain. A failure there takes time that is exponential in its length.
const WORK_IF_CUT_OFF: u64 = 150_000;
/// The most storeys that stand beside the one before them, and not on it.
const MOST_STOREYS_ABREAST: usize = 23;

enum Failure {
    /// The storey that this term made must be a root of what it is, of this degree.
    TooCoarse(Term, i64),
    Unsupported,
}

type Imported<'f> = Result<Fraction<'f>, Failure>;

struct Builder<'a, 'f> {
    tower: Tower<'f>,
    divisors: &'a FxHashMap<Term, i64>,
    /// The term that made each storey.
    origins: Vec<Term>,
    imported: FxHashMap<Term, Fraction<'f>>,
    /// The variables of the declared functions whose derivatives are being read.
    pending: Vec<usize>,
    families: Families,
    /// Whether logarithms of numbers may be related, so that they are split into those of primes.
    splits_logarithms: bool,
}

/// Runs `job` on a tower that holds the terms. The first term's storeys lie lowest.
pub(super) fn with_tower<T>(
    terms: &[Term],
    job: impl for<'f> FnOnce(&Tower<'f>, &[Fraction<'f>]) -> Option<T>,
) -> Option<T> {
    terms.iter().all(|term| !term.is_piecewise() && !term.has_integral()).then_some(())?;
    let (mut kernels, mut constants, mut logarithms) = (Vec::new(), Vec::new(), Vec::new());
    for term in terms {
        let start = kernels.len();
        term.walk(&mut |part| {
            match part.kind() {
                Kind::Call("log", [n]) if n.is_numeric() => logarithms.push(*n),
                Kind::Power(base, n) if n.has_x() && base.as_number().is_some() => logarithms.push(base),
                _ => {}
            }
            match part.kind() {
                Kind::Power(_, n) if n.is_integer() => {}
                Kind::Power(..) if !part.has_x() => constants.push(part),
                Kind::Power(..) | Kind::Call(..) if part.has_x() && !is_wave(part) => kernels.push(part),
                _ => {}
            }
            part.leaves() > 1
        });
        kernels[start..].sort_by_key(|kernel| kernel.leaves());
    }
    let splits_logarithms = logarithms.iter().any(|n| *n != logarithms[0]);
    let mut divisors = FxHashMap::default();
    loop {
        let field = Field::new(&constants);
        let mut builder = Builder::new(&field, &divisors, splits_logarithms);
        let all: Result<Vec<_>, _> = kernels.iter().chain(terms).map(|term| builder.import(*term)).collect();
        match all {
            Ok(all) => {
                builder.doubt(!has_independent_constants(&builder.tower));
                let job = || job(&builder.tower, &all[kernels.len()..]);
                let is_cut_off = field.kernels.borrow().iter().any(|(base, _)| *base == Term::symbol(UNKNOWN));
                return if is_cut_off { term::limits::attempt(WORK_IF_CUT_OFF, job).ok().flatten() } else { job() };
            }
            Err(Failure::Unsupported) => return None,
            Err(Failure::TooCoarse(origin, degree)) => {
                drop(builder);
                let divisor = divisors.entry(origin).or_insert(1);
                *divisor = divisor.checked_mul(degree)?;
            }
        }
    }
}

/// An even power of these needs no half angle, so they are read where they stand.
fn is_wave(term: Term) -> bool {
    matches!(term.kind(), Kind::Call("sin" | "cos" | "sec" | "csc", _))
}

/// Whether the constants are known to satisfy no polynomial: parameters, their logarithms, and one transcendental number.
fn has_independent_constants(tower: &Tower) -> bool {
    let (kernels, mut numbers) = (tower.field.kernels.borrow(), 0);
    let known = kernels.iter().filter(|(base, _)| !base.has_x()).all(|(base, exponent)| {
        numbers += u32::from(base.is_numeric());
        exponent.as_number().is_some()
            && match base.kind() {
                Kind::Symbol(name) => name != "EulerGamma",
                Kind::Call("log", [a]) => a.leaves() == 1 && a.has_parameter() || a.as_number().is_some(),
                _ => false,
            }
    });
    known && numbers <= 1 && tower.field.relations.borrow().is_empty()
}

impl<'a, 'f> Builder<'a, 'f> {
    fn new(field: &'f Field, divisors: &'a FxHashMap<Term, i64>, splits_logarithms: bool) -> Self {
        let (offsets, logarithmic_derivatives, residues) = Default::default();
        let tower =
            Tower { field, storeys: Vec::new(), offsets, decides: true.into(), logarithmic_derivatives, residues };
        let (origins, imported, pending, families) = Default::default();
        let mut builder = Self { tower, divisors, origins, imported, pending, families, splits_logarithms };
        builder.push(Growth::Primitive, 0, [Term::x(); 2], field.integer(1), field.integer(0));
        builder
    }

    fn doubt(&self, doubtful: bool) {
        self.tower.decides.set(self.tower.decides.get() && !doubtful);
    }

    fn new_variable(&self, term: Term) -> usize {
        self.tower.field.kernel(held(term), Term::int(1)).0
    }

    fn push(
        &mut self,
        growth: Growth,
        v: usize,
        [term, origin]: [Term; 2],
        rate: Fraction<'f>,
        argument: Fraction<'f>,
    ) {
        let (field, t) = (self.tower.field, self.tower.variable(v));
        let slope = match growth {
            Growth::Exponential | Growth::Radical(_) => &rate * &t,
            Growth::Tangent => &rate * &(&(&t * &t) + &field.integer(1)).factored(),
            _ => rate.clone(),
        };
        self.tower.storeys.push(Storey { growth, variable: v, term, slope, rate, argument, is_half_angle: false });
        self.origins.push(origin);
    }

    fn is_too_wide(&self) -> bool {
        let pairs = self.tower.storeys[1..].windows(2);
        pairs.len() >= MOST_STOREYS_ABREAST
            && pairs.filter(|pair| !has(&pair[1].argument, pair[0].variable)).count() >= MOST_STOREYS_ABREAST
    }

    fn divisor(&self, origin: Term) -> i64 {
        self.divisors.get(&origin).copied().unwrap_or(1)
    }

    fn import(&mut self, term: Term) -> Imported<'f> {
        if let Some(known) = self.imported.get(&term) {
            return Ok(known.clone());
        }
        limits::spend(4);
        let field = self.tower.field;
        let fraction = match term.kind() {
            _ if !term.has_x() => self.constant(term),
            _ if self.is_too_wide() => return Err(Failure::Unsupported),
            Kind::Sum(terms) => field.sum(self.all(terms)?),
            Kind::Product(factors) => field.product(self.all(factors)?),
            Kind::Power(base, n) => self.power(term, base, n)?,
            Kind::Call(head, arguments) => self.call(term, head, arguments)?,
            _ => self.tower.variable(0),
        };
        self.imported.insert(term, fraction.clone());
        Ok(fraction)
    }

    fn all(&mut self, terms: &[Term]) -> Result<Vec<Fraction<'f>>, Failure> {
        terms.iter().map(|term| self.import(*term)).collect()
    }

    fn constant(&self, term: Term) -> Fraction<'f> {
        let plain = term.replace(&mut |part| match part.kind() {
            Kind::Call("log", [n]) if self.splits_logarithms => Some(split_logarithm(*n)),
            Kind::Power(base, n) if base == Term::symbol("E") && n.as_number().is_none() => {
                Some(Term::product(expand(n).terms().iter().map(|term| term.exp())))
            }
            Kind::Call(..) => Some(part),
            _ => None,
        });
        self.tower.rationalised(&self.tower.field.import(plain))
    }

    /// The argument of a function, which must not depend on a function whose derivative is not yet known.
    fn argument(&mut self, term: Term) -> Imported<'f> {
        let argument = self.import(term)?;
        if self.pending.iter().any(|v| has(&argument, *v)) { Err(Failure::Unsupported) } else { Ok(argument) }
    }

    fn power(&mut self, term: Term, base: Term, n: Term) -> Imported<'f> {
        let small = |n: &Rational| n.to_i64().and_then(|n| i32::try_from(n).ok()).ok_or(Failure::Unsupported);
        let Some(number) = n.as_number() else {
            self.doubt(base.has_x() && !n.has_x());
            let exponent = &self.argument(n)? * &self.argument(base.log())?;
            return self.exponential(term, &exponent);
        };
        let (above, below) = (small(&number.numerator())?, small(&number.denominator())?);
        let (base, above) = match base.kind() {
            _ if below > 1 => return self.radical(base, above, below.into()),
            Kind::Call(head, [angle]) if is_wave(base) && above % 2 == 0 => {
                let (sine, cosine) = self.direction(*angle, false)?;
                let square = if matches!(head, "sin" | "csc") { &sine * &sine } else { &cosine * &cosine };
                let square = self.tower.over(&square, &(&(&sine * &sine) + &(&cosine * &cosine)));
                (square, if matches!(head, "sin" | "cos") { above / 2 } else { -above / 2 })
            }
            _ => (self.import(base)?, above),
        };
        Ok(self.tower.power(&base, above))
    }

    fn call(&mut self, term: Term, head: &str, arguments: &[Term]) -> Imported<'f> {
        let (z, one) = (arguments[0], Term::int(1));
        let half = |sign: i64| Term::ratio(sign, 2);
        match (head, arguments.len()) {
            (DERIVATIVE | INTEGRAL | LIST | ROOT_SUM | SUBSTITUTION, _) => Err(Failure::Unsupported),
            ("log", 1) => self.logarithm(term, z),
            ("atan", 1) => {
                let z = self.argument(z)?;
                let rate = self.tower.over(&self.tower.derive(&z), &(&(&z * &z) + &self.tower.field.integer(1)));
                Ok(self.primitive(Growth::Arctangent, term, rate, z))
            }
            ("sinh", 1) => self.import(half(1) * z.exp() + half(-1) * (-z).exp()),
            ("cosh", 1) => self.import(half(1) * z.exp() + half(1) * (-z).exp()),
            ("tanh", 1) => self.import(((z + z).exp() - one) / ((z + z).exp() + one)),
            ("coth", 1) => self.import(((z + z).exp() + one) / ((z + z).exp() - one)),
            ("sech", 1) => self.import(Term::int(2) / (z.exp() + (-z).exp())),
            ("csch", 1) => self.import(Term::int(2) / (z.exp() - (-z).exp())),
            ("tan" | "cot", 1) => {
                let (sine, cosine) = self.direction(z, false)?;
                Ok(if head == "tan" { self.tower.over(&sine, &cosine) } else { self.tower.over(&cosine, &sine) })
            }
            ("sin" | "cos" | "sec" | "csc", 1) => {
                let (s, c) = self.direction(z.distribute(half(1)), true)?;
                let above = if matches!(head, "sin" | "csc") { scaled(&(&s * &c), 2) } else { &(&c * &c) - &(&s * &s) };
                let value = self.tower.over(&above, &(&(&s * &s) + &(&c * &c)));
                Ok(self.tower.power(&value, if matches!(head, "sin" | "cos") { 1 } else { -1 }))
            }
            _ => match self.families.in_bases(term) {
                same if same == term => self.declared(term, head, arguments),
                related => self.import(related),
            },
        }
    }

    /// The storeys of some kinds, with the rational weights by which their rates make up this one.
    fn dependence(&self, rate: &Fraction<'f>, kinds: &[Growth]) -> Option<Vec<(usize, Rational)>> {
        let storeys = &self.tower.storeys;
        let is_candidate = |t: &Storey<'f>| kinds.contains(&t.growth) && !self.tower.phase(t).is_zero();
        let levels: Vec<usize> = (1..storeys.len()).filter(|level| is_candidate(&storeys[*level])).collect();
        let rates: Vec<_> = levels.iter().map(|level| storeys[*level].rate.clone()).chain([rate.clone()]).collect();
        let weights = levels.into_iter().zip(self.tower.combination(&rates, true)?).filter(|(_, r)| !r.is_zero());
        weights.map(|(level, weight)| Some((level, weight.as_number()?.clone()))).collect()
    }

    /// The combination of the antiderivatives of those rates.
    fn combined(&self, weights: &[(usize, Rational)]) -> Fraction<'f> {
        let (tower, field) = (&self.tower, self.tower.field);
        field.sum(weights.iter().map(|(level, r)| &tower.phase(&tower.storeys[*level]) * &field.number(r.clone())))
    }

    /// The same for an exponent or an angle, with the constant that is left. The weights of the first kind are whole.
    fn multiples(&self, u: &Fraction<'f>, kinds: [Growth; 2]) -> Result<Option<Multiples>, Failure> {
        let Some(weights) = self.dependence(&self.tower.derive(u), &kinds) else { return Ok(None) };
        let is_coarse =
            |(level, r): &&(usize, Rational)| self.tower.storeys[*level].growth == kinds[0] && !r.is_integer();
        if let Some((level, r)) = weights.iter().find(is_coarse) {
            return Err(Failure::TooCoarse(
                self.origins[*level],
                r.denominator().to_i64().ok_or(Failure::Unsupported)?,
            ));
        }
        let offset = u - &self.combined(&weights);
        self.doubt(!self.tower.is_constant(&offset));
        Ok(self.tower.is_constant(&offset).then(|| Multiples { weights, offset: offset.term() }))
    }

    fn exponential(&mut self, term: Term, exponent: &Fraction<'f>) -> Imported<'f> {
        let field = self.tower.field;
        if let Some(Multiples { weights, offset }) =
            self.multiples(exponent, [Growth::Exponential, Growth::Logarithm])?
        {
            let mut factors = vec![self.constant(offset.exp())];
            for (level, r) in weights {
                let Storey { growth, variable, term, .. } = self.tower.storeys[level];
                factors.push(match growth {
                    Growth::Exponential => self.tower.variable(variable).pow(whole(&r)?),
                    _ => self.import(term.children()[0].pow(Term::number(r)))?,
                });
            }
            return Ok(field.product(factors));
        }
        let divisor = self.divisor(term);
        let root = term.base().pow(term.exponent().distribute(Term::ratio(1, divisor)));
        let (v, exponent) = (self.new_variable(root), exponent * &field.number(Rational::new(1, divisor)));
        self.push(Growth::Exponential, v, [root, term], self.tower.derive(&exponent), exponent);
        Ok(self.tower.variable(v).pow(whole(&divisor.into())?))
    }

    /// The sine and the cosine of an angle, times a common factor.
    fn direction(&mut self, angle: Term, is_half: bool) -> Result<(Fraction<'f>, Fraction<'f>), Failure> {
        let (field, u) = (self.tower.field, self.argument(angle)?);
        let found = self.multiples(&u, [Growth::Tangent, Growth::Arctangent])?;
        self.doubt(found.as_ref().is_some_and(|found| found.weights.iter().any(|(_, r)| !r.is_integer())));
        let found = found.filter(|found| found.weights.iter().all(|(_, r)| r.is_integer()));
        let Multiples { weights, offset } = found.unwrap_or_else(|| {
            let divisor = self.divisor(angle);
            let tangent = Term::inert_call("tan", &[angle.distribute(Term::ratio(1, divisor))]);
            let (v, u) = (self.new_variable(tangent), &u * &field.number(Rational::new(1, divisor)));
            self.push(Growth::Tangent, v, [tangent, angle], self.tower.derive(&u), u);
            Multiples { weights: vec![(self.tower.storeys.len() - 1, divisor.into())], offset: Term::int(0) }
        });
        let [mut sine, mut cosine] = ["sin", "cos"].map(|wave| self.constant(Term::call(wave, &[offset])));
        for (level, r) in weights {
            self.tower.storeys[level].is_half_angle |= is_half;
            let storey = &self.tower.storeys[level];
            let is_tangent = storey.growth == Growth::Tangent;
            let t = if is_tangent { self.tower.variable(storey.variable) } else { storey.argument.clone() };
            let t = if r.is_negative() { -&t } else { t };
            for _ in 0..whole(&r)?.abs() {
                (sine, cosine) = (&sine + &(&cosine * &t), &cosine - &(&sine * &t));
            }
        }
        Ok((sine, cosine))
    }

    fn logarithm(&mut self, term: Term, argument: Term) -> Imported<'f> {
        let z = self.argument(argument)?;
        let storeys = self.tower.storeys.iter().filter(|storey| storey.growth == Growth::Logarithm);
        if let Some((storey, ratio)) = storeys.filter_map(|t| Some((t, self.positive_ratio(&z, &t.argument)?))).next() {
            return Ok(&self.tower.variable(storey.variable) + &self.constant(ratio.log()));
        }
        let rate = self.tower.over(&self.tower.derive(&z), &z);
        Ok(self.primitive(Growth::Logarithm, term, rate, z))
    }

    fn positive_ratio(&self, a: &Fraction<'f>, b: &Fraction<'f>) -> Option<Term> {
        let ratio = self.tower.combination(&[b.clone(), a.clone()], false)?[0].term();
        (sign(ratio)?.is_gt()).then_some(ratio)
    }

    /// A function with this derivative: a new storey, or a combination of those below and a piecewise constant.
    fn primitive(&mut self, growth: Growth, term: Term, rate: Fraction<'f>, argument: Fraction<'f>) -> Fraction<'f> {
        let v = self.new_variable(term);
        let kinds = [Growth::Primitive, Growth::Logarithm, Growth::Arctangent, Growth::Exponential, Growth::Tangent];
        let Some(weights) = self.dependence(&rate, &kinds) else {
            self.push(growth, v, [term; 2], rate, argument);
            return self.tower.variable(v);
        };
        let (known, name) = (self.combined(&weights), format!("#{}", self.tower.offsets.len()));
        let offset = self.tower.field.kernel(Term::symbol(&name), Term::int(1)).0;
        self.tower.offsets.push((offset, &self.tower.variable(v) - &known));
        self.doubt(true);
        &known + &self.tower.variable(offset)
    }

    /// The power `base^(above/below)`.
    fn radical(&mut self, base: Term, above: i32, below: i64) -> Imported<'f> {
        let (field, radicand) = (self.tower.field, self.argument(base)?);
        let known = self.tower.storeys.iter().enumerate().find_map(|(level, storey)| match storey.growth {
            Growth::Radical(degree) => {
                Some((level, i64::from(degree), self.positive_ratio(&radicand, &storey.argument)?))
            }
            _ => None,
        });
        let (level, degree, ratio) = match known {
            Some(known) => known,
            None if self.tower.is_constant(&radicand) => return Err(Failure::Unsupported),
            None => {
                let degree = below.saturating_mul(self.divisor(base));
                let (root, small) = (base.pow(Term::ratio(1, degree)), whole(&degree.into())?.unsigned_abs());
                let rate = self.tower.over(&self.tower.derive(&radicand), &scaled(&radicand, degree));
                let variable = self.new_variable(root);
                let value = if self.tower.has_root(&radicand) { radicand.clone() } else { radicand.factored() }.parts;
                field.relations.borrow_mut().push(Relation { variable, degree: small, value, cyclotomic: None });
                self.push(Growth::Radical(small), variable, [root, base], rate, radicand);
                (self.tower.storeys.len() - 1, degree, Term::int(1))
            }
        };
        if degree % below != 0 {
            return Err(Failure::TooCoarse(self.origins[level], below / term::small_gcd(degree, below)));
        }
        let (storey, exponent) = (&self.tower.storeys[level], i64::from(above).saturating_mul(degree / below));
        let root = field.prime_power(storey.variable as Prime, whole(&exponent.rem_euclid(degree).into())?);
        let power = self.tower.power(&storey.argument, whole(&exponent.div_euclid(degree).into())?);
        Ok(field.product([root, power, self.constant(ratio.pow(Term::ratio(above.into(), below)))]))
    }

    /// A function of which only the derivatives that the ruleset declares are known.
    fn declared(&mut self, term: Term, head: &str, arguments: &[Term]) -> Imported<'f> {
        self.doubt(true);
        let (field, mut chain) = (self.tower.field, Vec::new());
        for (index, argument) in arguments.iter().enumerate().filter(|(_, argument)| argument.has_x()) {
            let outer = term::knowledge().and_then(|knowledge| knowledge.derivative(head, arguments, index));
            let inner = self.argument(*argument)?;
            chain.push((self.families.in_bases(outer.ok_or(Failure::Unsupported)?), self.tower.derive(&inner)));
        }
        let (v, first, mut slope) = (self.new_variable(term), self.tower.storeys.len(), field.integer(0));
        let (t, zero) = (self.tower.variable(v), field.integer(0));
        if self.pending.len() >= LONGEST_CHAIN {
            self.push(Growth::Primitive, v, [term; 2], field.import(Term::symbol(UNKNOWN)), zero);
            return Ok(t);
        }
        self.imported.insert(term, t.clone());
        self.pending.push(v);
        for (outer, inner) in chain {
            slope = &slope + &(&self.import(outer)? * &inner);
        }
        self.pending.pop();
        let is_coupled = self.pending.iter().any(|outer| has(&slope, *outer))
            || self.tower.storeys[first..].iter().any(|inner| has(&inner.slope, v));
        if !is_coupled && !has(&slope, v) {
            return Ok(self.primitive(Growth::Primitive, term, slope, zero));
        }
        let rate = self.tower.over(&slope, &t);
        if is_coupled || has(&rate, v) {
            self.push(Growth::Other, v, [term; 2], slope, zero);
        } else {
            self.push(Growth::Exponential, v, [term; 2], rate, zero);
        }
        Ok(t)
    }
}

struct Multiples {
    weights: Vec<(usize, Rational)>,
    offset: Term,
}

impl<'f> Tower<'f> {
    /// The function whose derivative is the rate of a storey. It is 0 for a declared function that grows exponentially.
    pub fn phase(&self, storey: &Storey<'f>) -> Fraction<'f> {
        match storey.growth {
            Growth::Exponential | Growth::Tangent => storey.argument.clone(),
            _ => self.variable(storey.variable),
        }
    }
}

fn whole(n: &Rational) -> Result<i32, Failure> {
    n.to_i64().and_then(|n| i32::try_from(n).ok()).ok_or(Failure::Unsupported)
}

/// The logarithm of a product of positive numbers, as a sum in which that of each prime stands alone.
fn split_logarithm(n: Term) -> Term {
    let is_positive = |term: Term| term.is_numeric() && sign(term).is_some_and(|sign| sign.is_gt());
    let of_integer = |n: Rational| {
        Term::sum(term::factorize(&n).into_iter().map(|(prime, k)| Term::number(prime).log() * Term::int(k)))
    };
    match n.kind() {
        Kind::Number(n) if n.is_positive() => of_integer(n.numerator()) - of_integer(n.denominator()),
        Kind::Product(factors) if factors.iter().copied().all(is_positive) => {
            Term::sum(factors.iter().copied().map(split_logarithm))
        }
        Kind::Power(base, k) if k.as_number().is_some() && is_positive(base) => split_logarithm(base).distribute(k),
        _ => n.log(),
    }
}
