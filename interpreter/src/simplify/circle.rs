//! The six circular or hyperbolic functions of one angle, and the shortest way to write a product of them.

use super::{Simplifier, offer};
use crate::term::{Kind, Term, limits};
use std::rc::Rc;

/// The exponents of the sine and the cosine in a product of their powers.
pub type Degrees = (i64, i64);

/// No product with a higher power than this is rewritten.
const HIGHEST_DEGREE: i64 = 1 << 20;

pub struct Member {
    pub call: Term,
    pub degrees: Degrees,
    /// The function whose square is a polynomial in this one, and that polynomial in x.
    pub partner: Term,
    pub square: Term,
}

/// The zeros of the sine (0) or of the cosine (1) of the circle with this name.
pub type Pole = (Term, u8);

/// What the ruleset's helper `circle` says of a call.
pub struct Circle {
    pub members: Vec<Member>,
}

/// The integers p and q with `target = p*a + q*b`.
pub fn coordinates(target: Degrees, a: Degrees, b: Degrees) -> Option<(i64, i64)> {
    let cross = |u: Degrees, v: Degrees| u.0 * v.1 - u.1 * v.0;
    let determinant = cross(a, b);
    (determinant.abs() == 1).then(|| (cross(target, b) * determinant, cross(a, target) * determinant))
}

impl Circle {
    fn read(rows: Term) -> Option<Self> {
        let member = |row: &Term| {
            let &[call, m, n, partner, square] = row.as_list()? else { return None };
            let small = |k: Term| k.as_i64().filter(|k| k.abs() <= 1);
            let degrees = (small(m)?, small(n)?);
            matches!(call.kind(), Kind::Call(_, [_])).then_some(Member { call, degrees, partner, square })
        };
        Some(Self { members: rows.as_list()?.iter().map(member).collect::<Option<_>>()? })
    }

    /// The same for all the functions of the circle.
    pub fn name(&self) -> Term {
        self.members[0].call
    }

    pub fn member(&self, call: Term) -> Option<&Member> {
        self.members.iter().find(|member| member.call == call)
    }

    /// The degrees of a constant multiple of a product of integer powers of the functions.
    fn degrees(&self, monomial: Term) -> Option<Degrees> {
        monomial.factors().iter().filter(|factor| factor.has_x()).try_fold((0, 0), |(m, n), factor| {
            let (degrees, k) = (self.member(factor.base())?.degrees, factor.exponent().as_i64()?);
            (k.abs() < HIGHEST_DEGREE).then(|| (m + k * degrees.0, n + k * degrees.1))
        })
    }

    /// The product of positive powers of at most two functions with the fewest leaves, and then the lowest degree.
    fn monomial(&self, degrees: Degrees) -> Option<Term> {
        limits::spend(8);
        let pairs = self.members.iter().enumerate().flat_map(|(k, a)| self.members[..k].iter().map(move |b| (a, b)));
        let options = pairs.filter_map(|(a, b)| Some((a, b, coordinates(degrees, a.degrees, b.degrees)?)));
        let cost = |k: i64| if k == 0 { 0 } else { self.name().leaves() + 2 * u32::from(k != 1) };
        let options = options.filter(|(_, _, (p, q))| *p >= 0 && *q >= 0);
        let (a, b, (p, q)) = options.min_by_key(|(_, _, (p, q))| (cost(*p) + cost(*q), p + q))?;
        Some(a.call.powi(p) * b.call.powi(q))
    }

    /// A product with its powers of these functions rewritten. A root of such a power takes in what it can.
    fn with_best_monomial(&self, product: Term) -> Option<Term> {
        let (mut degrees, mut roots, mut others) = ((0, 0), Vec::new(), Vec::new());
        for &factor in product.factors() {
            let of_base = self.degrees(factor.base()).filter(|_| factor.base().has_x());
            match (self.degrees(factor).filter(|_| factor.has_x()), of_base) {
                (Some((m, n)), _) => degrees = (degrees.0 + m, degrees.1 + n),
                (None, Some(own)) if !factor.exponent().is_integer() => roots.push((factor, own)),
                _ => others.push(factor),
            }
        }
        let written = |shifts: &[i64]| {
            let (mut left, mut factors) = (degrees, others.clone());
            for (&(root, own), &shift) in roots.iter().zip(shifts) {
                left = (left.0 - shift * own.0, left.1 - shift * own.1);
                let constant = root.base().split_constant_factor().0;
                factors.extend([root.base().pow(root.exponent() + Term::int(shift)), constant.powi(-shift)]);
            }
            Some((Term::product(factors.into_iter().chain([self.monomial(left)?])), left))
        };
        let mut shifts = vec![0; roots.len()];
        let (mut best, mut left) = written(&shifts)?;
        for index in (0..roots.len()).cycle().take(if roots.len() > 1 { 2 * roots.len() } else { roots.len() }) {
            let (own, start) = (roots[index].1, shifts.clone());
            // These shifts clear the sine, the cosine or the total degree.
            let clearing = [(left.0, own.0), (left.1, own.1), (left.0 + left.1, own.0 + own.1)];
            let mut steps: Vec<i64> = clearing.iter().filter_map(|(have, each)| have.checked_div(*each)).collect();
            steps.sort_unstable();
            steps.dedup();
            for step in steps.into_iter().filter(|step| *step != 0) {
                let mut trial = start.clone();
                trial[index] += step;
                if let Some(found) = written(&trial).filter(|(form, _)| form.leaves() < best.leaves()) {
                    ((best, left), shifts) = (found, trial);
                }
            }
        }
        Some(best)
    }
}

impl Simplifier<'_> {
    /// The circle of a call that holds x, if it is in one.
    pub(super) fn circle(&self, call: Term) -> Option<Rc<Circle>> {
        if !call.has_x() || !matches!(call.kind(), Kind::Call(_, [_])) {
            return None;
        }
        self.circles.get(call, || {
            let known =
                self.circles.0.borrow().values().flatten().find(|circle| circle.member(call).is_some()).cloned();
            let read = || Circle::read(self.library.helper("circle", &[call])?).map(Rc::new);
            known.or_else(read).filter(|circle| circle.member(call).is_some())
        })
    }

    /// Where a term, as it is written, divides by a sine or a cosine. Arguments of calls are not looked at.
    pub(super) fn poles(&self, term: Term) -> Vec<Pole> {
        let mut found = Vec::new();
        term.walk(&mut |part| {
            let sign = if part.exponent().coefficient().is_negative() { -1 } else { 1 };
            let call = part.base().factors().last().copied().unwrap_or(part);
            if let Some(circle) = self.circle(call)
                && let Some(Member { degrees: (m, n), .. }) = circle.member(call)
            {
                found.extend(
                    [(m, 0), (n, 1)].into_iter().filter(|(k, _)| sign * **k < 0).map(|(_, axis)| (circle.name(), axis)),
                );
            }
            part.has_x() && !matches!(part.base().kind(), Kind::Call(..))
        });
        found
    }

    pub(super) fn with_best_monomials(&self, product: Term) -> Term {
        // Each circle, and whether it has more than a single positive power.
        let mut circles: Vec<(Rc<Circle>, bool)> = Vec::new();
        for factor in product.factors().iter().filter(|factor| factor.has_x()) {
            let Some(circle) = factor.base().factors().last().and_then(|last| self.circle(last.base())) else {
                continue;
            };
            match circles.iter_mut().find(|(known, _)| known.name() == circle.name()) {
                Some((_, open)) => *open = true,
                None => circles.push((circle, factor.exponent().as_i64().is_some_and(|n| n < 0))),
            }
        }
        let mut best = product;
        for (circle, _) in circles.iter().filter(|(_, open)| *open) {
            let mut form = circle.with_best_monomial(best).unwrap_or(best);
            offer(&mut form, best);
            best = form;
        }
        best
    }
}
