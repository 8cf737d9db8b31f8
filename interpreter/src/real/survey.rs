//! Compares an antiderivative with its integrand on the real line, numerically.

use super::curve::{Curve, Draw, Value, draws};
use super::scan::{Grid, Scan};
use super::structure;
use crate::term::{DIRAC, DIRAC_DERIVATIVE, Kind, Term};
use crate::{facts, numeric};
use std::cell::{Cell, LazyCell};

/// The distances from a place at which its two sides are compared.
const GAPS: [f64; 2] = [1e-4, 1e-6];
/// What falls to less than this share from the first gap to the second is taken to vanish.
const DECAY: f64 = 0.58;

/// An integrand, and the values of its parameters at which it is looked at.
pub struct Survey {
    pub draws: Vec<Draw>,
    /// Whether only the real part of an antiderivative counts.
    pub real_part: bool,
    /// The size up to which a jump is the error of a rounded step, as a share of the answer's.
    pub slack: f64,
    pub integrand: Term,
    /// The arguments of the integrand's impulses.
    impulses: Vec<Curve>,
    curve: Curve,
    grid: Grid,
    /// The numeric bounds that are assumed of x.
    range: [f64; 2],
}

/// A value of x, with the index of a draw.
pub type Site = (usize, f64);

/// How many times wider the gaps are at a place.
fn scale(place: f64) -> f64 {
    (place.abs() / 20.0).max(1.0)
}

impl Survey {
    pub fn new(integrand: Term, count: u64, grid: Grid) -> Self {
        let bounds = if facts::any() { facts::numeric_range(Term::x()) } else { [None; 2] };
        let bound = |bound: Term| if bound.is_zero() { Some(0.0) } else { numeric::real_value(bound) };
        let [low, high] = bounds.map(|end| end.and_then(bound));
        let range = [low.unwrap_or(f64::NEG_INFINITY), high.unwrap_or(f64::INFINITY)];
        let mut impulses = Vec::new();
        integrand.walk(&mut |part| {
            if let Kind::Call(DIRAC | DIRAC_DERIVATIVE, [.., argument]) = part.kind() {
                impulses.push(Curve::new(*argument));
            }
            part.is_piecewise()
        });
        let (draws, curve) = (draws(integrand, count), Curve::new(integrand));
        Self { draws, real_part: false, slack: 0.0, integrand, impulses, curve, grid, range }
    }

    /// Up to `most` jumps, nearest to 0 first, unless it cannot be told that there is none.
    pub fn jumps(&self, answer: Term, most: usize) -> Option<Vec<Site>> {
        let suspects = structure::suspects(answer);
        let (scan, curve) = (Scan::new(suspects)?, LazyCell::new(|| Curve::new(answer)));
        // One period shows whether there is a jump, though not where the others are.
        let is_enough = most == 1 && self.range.iter().all(|end| end.is_infinite());
        let period = is_enough.then(|| structure::period(Term::list(&[suspects, self.integrand]))).flatten();
        let period = period.map(Curve::new);
        let (mut found, mut is_sure) = (Vec::new(), !self.draws.is_empty());
        for (index, draw) in self.draws.iter().enumerate() {
            let period = period.as_ref().and_then(|period| period.roughly(draw, 0.0));
            let mut places = scan.places(draw, period.map_or(self.grid, |it| self.grid.over_period(it.size())));
            places.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
            for place in places {
                match if self.is_plain_pole((index, place)) {
                    Some(false)
                } else {
                    self.jumps_beside_poles(&curve, (index, place))
                } {
                    Some(jumps) => found.extend(jumps.then_some((index, place))),
                    None => is_sure = false,
                }
                if found.len() == most {
                    return Some(found);
                }
            }
        }
        (is_sure || !found.is_empty()).then_some(found)
    }

    /// Whether the answer jumps at a place where the integrand is integrable, and real unless it is written with `I`.
    pub fn jumps_at(&self, answer: &Curve, site: Site) -> Option<bool> {
        if self.is_plain_pole(site) { Some(false) } else { self.jumps_beside_poles(answer, site) }
    }

    /// Most places are plain poles of the integrand, which need neither the answer nor more digits.
    fn is_plain_pole(&self, (index, place): Site) -> bool {
        let [wide, narrow] = GAPS.map(|gap| gap * scale(place));
        let rough = |gap: f64| self.curve.roughly(&self.draws[index], place + gap);
        let weight = |gap: f64| rough(gap).filter(|it| it.error < 1e-3 * it.size()).map(|it| it.size() * gap);
        weight(narrow).is_some_and(|near| weight(wide).is_some_and(|far| near > 0.9 * far))
    }

    fn jumps_beside_poles(&self, answer: &Curve, (index, place): Site) -> Option<bool> {
        let (draw, scale) = (&self.draws[index], scale(place));
        let [wide, narrow] = GAPS.map(|gap| gap * scale);
        let sides = |curve: &Curve, gap: f64| Some([curve.at(draw, place - gap)?, curve.at(draw, place + gap)?]);
        // The step that an impulse makes is part of the area.
        if self.impulses.iter().filter_map(|it| sides(it, wide)).any(|[left, right]| left.re * right.re < 0.0) {
            return Some(false);
        }
        let may_be_complex = self.integrand.has_imaginary_unit() && !self.real_part;
        let counts = |values: &[Value; 2]| may_be_complex || values.iter().all(|value| value.is_real());
        let is_inside = self.range[0] < place - wide && place + wide < self.range[1];
        let Some(far) = is_inside.then(|| sides(&self.curve, wide)).flatten().filter(counts) else {
            return Some(false);
        };
        let Some(near) = sides(&self.curve, narrow) else { return Some(false) };
        if (0..2).any(|side| near[side].size() * narrow > DECAY * far[side].size() * wide + 1e-300) {
            return Some(false);
        }
        let excess = |value: &dyn Fn(f64) -> Option<Value>, gap: f64, [left, right]: [Value; 2]| {
            let excess = value(place + gap)?.plus(-1.0, value(place - gap)?).plus(-gap, left).plus(-gap, right);
            Some(if self.real_part { Value { im: 0.0, ..excess } } else { excess })
        };
        // The place is known to some eight digits, which matters at a kink.
        let misplaced = 3e-8 * near[0].plus(-1.0, near[1]).size() + 1e-13 * (near[0].size() + near[1].size());
        let rounding = if self.slack > 0.0 { self.slack * (1.0 + answer.at(draw, place + wide)?.size()) } else { 0.0 };
        let judge = |value: &dyn Fn(f64) -> Option<Value>| {
            let near = excess(value, narrow, near)?;
            let is_noise = near.size() <= 4.0 * near.error + scale * misplaced + rounding;
            Some(!is_noise && near.size() > DECAY * excess(value, wide, far)?.size())
        };
        // Doubles are enough to show most jumps, but not that there is none.
        let is_rough = Cell::new(false);
        let roughly = |x: f64| answer.roughly(draw, x).inspect(|it| is_rough.update(|was| was || !it.is_precise()));
        let verdict = judge(&roughly).filter(|jumps| *jumps || !is_rough.get());
        verdict.or_else(|| judge(&|x| answer.at(draw, x)))
    }

    /// Points at which the integrand is real: one in each stretch between singular points, and a few more.
    pub fn real_sites(&self, answer: Term) -> Vec<Site> {
        let (scan, mut sites) = (Scan::new(Term::list(&[answer, self.integrand])), Vec::new());
        for (index, draw) in self.draws.iter().enumerate() {
            let mut places: Vec<f64> = scan.iter().flat_map(|scan| scan.places(draw, self.grid)).collect();
            let reach = places.iter().fold(2.0, |reach: f64, place| reach.max(place.abs()));
            places.extend([-reach - 3.0, 0.0, reach + 3.0].into_iter().chain(self.range).filter(|x| x.is_finite()));
            places.sort_by(f64::total_cmp);
            let wide = places.windows(2).filter(|ends| ends[1] - ends[0] > 1e-3);
            let points = wide.map(|ends| ends[0] + 0.382 * (ends[1] - ends[0]));
            let is_real = |x: &f64| self.curve.at(draw, *x).is_some_and(Value::is_real);
            sites.extend(
                points.filter(|x| self.range[0] < *x && *x < self.range[1]).filter(is_real).map(|x| (index, x)),
            );
        }
        sites
    }

    pub fn is_real(&self, term: Term, sites: &[Site]) -> bool {
        let curve = Curve::new(term);
        sites.iter().all(|(index, x)| {
            let draw = &self.draws[*index];
            let rough = curve.roughly(draw, *x).filter(|value| value.error < 1e-6 * value.size() || !value.is_real());
            rough.or_else(|| curve.at(draw, *x)).is_none_or(Value::is_real)
        })
    }

    /// Whether two terms differ by a constant near each site, or their real parts do.
    pub fn run_alike(&self, old: Term, new: Term, sites: &[Site], real_part: bool) -> bool {
        let (curves, mut compared) = ([old, new].map(Curve::new), 0);
        let rise = |curve: &Curve, (index, x): Site| {
            Some(curve.at(&self.draws[index], x + 2e-4)?.plus(-1.0, curve.at(&self.draws[index], x)?))
        };
        let agrees = |site: &Site| {
            let Some(old) = rise(&curves[0], *site) else { return true };
            compared += 1;
            rise(&curves[1], *site).map(|new| new.plus(-1.0, old)).is_some_and(|difference| {
                (if real_part { difference.re.abs() } else { difference.size() }) <= 4.0 * difference.error
            })
        };
        sites.iter().all(agrees) && compared > 0
    }
}
