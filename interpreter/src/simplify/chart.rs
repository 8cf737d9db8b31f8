//! Changes of variable that make a function of one angle, or of one exponential, rational but for one square root.

use super::circle::{Circle, Member, Pole, coordinates};
use super::{Freedom, Simplifier};
use crate::algebra;
use crate::term::{Kind, Term};
use smallvec::SmallVec;
use std::cell::RefCell;
use std::rc::Rc;

pub struct Chart {
    /// What x stands for.
    variable: Term,
    /// The functions that have a value in the chart, with that value.
    images: Vec<(Term, Term)>,
    /// A function that is the square root of a polynomial in x, and that polynomial.
    pub root: Option<(Term, Term)>,
    /// The only places where a form may divide by a sine or a cosine. Elsewhere that would leave a hole in the answer.
    poles: Vec<Pole>,
    /// Whatever else holds x. It is a symbol in the chart.
    hidden: RefCell<Vec<(Term, Term)>>,
}

fn is_arithmetic(term: Term) -> bool {
    match term.kind() {
        Kind::Sum(_) | Kind::Product(_) => true,
        Kind::Power(_, exponent) => exponent.is_integer(),
        _ => false,
    }
}

/// The subterms with x of which a term is a rational function.
pub fn kernels(term: Term) -> SmallVec<[Term; 8]> {
    let mut found = SmallVec::new();
    if algebra::is_rational_function(term) {
        found.extend(term.has_x().then(Term::x));
        return found;
    }
    term.walk(&mut |part| {
        found.extend((part.has_x() && !is_arithmetic(part)).then_some(part));
        part.has_x() && is_arithmetic(part)
    });
    found
}

pub fn is_exponential(term: Term) -> bool {
    matches!(term.kind(), Kind::Power(base, exponent) if !base.has_x() && exponent.has_x())
}

impl Chart {
    fn of_member(circle: &Circle, variable: &Member, poles: &[Pole]) -> Option<Self> {
        let (partner, root) = (circle.member(variable.partner)?, variable.square.sqrt());
        let image = |member: &Member| {
            let (p, q) = coordinates(member.degrees, variable.degrees, partner.degrees)?;
            Some((member.call, Term::x().powi(p) * root.powi(q)))
        };
        let images = circle.members.iter().map(image).collect::<Option<_>>()?;
        Some(Self {
            variable: variable.call,
            images,
            root: Some((partner.call, variable.square)),
            poles: poles.to_vec(),
            hidden: RefCell::default(),
        })
    }

    fn of_exponentials(powers: &[Term], poles: &[Pole]) -> Option<Self> {
        let base = Some(powers.first()?.base()).filter(|base| powers.iter().all(|power| power.base() == *base))?;
        let measure = algebra::common_measure(&powers.iter().map(|power| power.exponent()).collect::<Vec<_>>())?;
        let image = |power: &Term| {
            let multiple = algebra::ratio(power.exponent(), measure).filter(|multiple| multiple.is_integer())?;
            Some((*power, Term::x().pow(multiple)))
        };
        let images = powers.iter().map(image).collect::<Option<_>>()?;
        Some(Self {
            variable: base.pow(measure),
            images,
            root: None,
            poles: poles.to_vec(),
            hidden: RefCell::default(),
        })
    }

    pub fn enter(&self, term: Term) -> Term {
        let symbol = |part: Term| {
            let mut hidden = self.hidden.borrow_mut();
            hidden.iter().find(|(known, _)| *known == part).map(|(_, symbol)| *symbol).unwrap_or_else(|| {
                let symbol = Term::symbol(&format!("#{}", hidden.len()));
                hidden.push((part, symbol));
                symbol
            })
        };
        term.replace(&mut |part| match self.images.iter().find(|(known, _)| *known == part) {
            Some((_, image)) => Some(*image),
            None if !part.has_x() => Some(part),
            None => (!is_arithmetic(part)).then(|| symbol(part)),
        })
    }

    pub fn leave(&self, term: Term) -> Term {
        let (hidden, negated) = (self.hidden.borrow(), self.root.map(|(_, square)| -square));
        term.replace(&mut |part| match self.root {
            _ if part.is_x() => Some(self.variable),
            Some((root, square)) if part.base() == square => Some(root.pow(part.exponent() * Term::int(2))),
            Some((root, _)) if Some(part) == negated => Some(-root.powi(2)),
            _ if hidden.is_empty() && !part.has_x() => Some(part),
            _ => hidden.iter().find(|(_, symbol)| *symbol == part).map(|(known, _)| *known),
        })
    }
}

impl Simplifier<'_> {
    /// Replaces `best`, which is `coefficient*part`, by a shorter form in a chart of the functions of the coefficient.
    pub(super) fn in_charts(&self, coefficient: Term, part: Term, freedom: Freedom, best: &mut Term) {
        let poles: Vec<Pole> =
            [coefficient, part, self.integrand].into_iter().flat_map(|term| self.poles(term)).collect();
        self.in_charts_with(coefficient, part, freedom, &poles, best);
    }

    /// Whether a form has only the poles that a chart allows.
    pub(super) fn fits(&self, chart: &Chart, form: Term) -> bool {
        self.poles(form).iter().all(|pole| chart.poles.contains(pole))
    }

    fn in_charts_with(&self, coefficient: Term, part: Term, freedom: Freedom, poles: &[Pole], best: &mut Term) {
        let mut functions = kernels(coefficient);
        let mut circles: Vec<Rc<Circle>> = functions.iter().filter_map(|call| self.circle(*call)).collect();
        circles.sort_by_key(|circle| circle.name());
        circles.dedup_by_key(|circle| circle.name());
        let uses = |circle: &&Rc<Circle>| functions.iter().filter(|call| circle.member(**call).is_some()).count();
        let Some(circle) = circles.iter().max_by_key(uses) else {
            functions.retain(|function| is_exponential(*function));
            let chart = Chart::of_exponentials(&functions, poles);
            self.optional(|| self.rational(coefficient, part, chart.as_ref(), freedom, best));
            return;
        };
        if let Some(doubled) =
            circles.iter().find_map(|half| self.optional(|| self.doubled(coefficient, half, &circles))?)
        {
            self.in_charts_with(doubled, part, freedom, poles, best);
        }
        let members = variables(circle, coefficient, part).into_iter();
        let charts = members.filter_map(|member| Chart::of_member(circle, member, poles));
        for chart in charts.filter(|chart| self.fits(chart, chart.variable)) {
            self.optional(|| self.rational(coefficient, part, Some(&chart), freedom, best));
        }
    }

    /// Whether a term is zero, given the relations among the functions of one angle.
    pub(super) fn vanishes(&self, term: Term) -> bool {
        let circle = kernels(term).into_iter().find_map(|kernel| self.circle(kernel));
        let chart = circle.and_then(|circle| Chart::of_member(&circle, &circle.members[0], &[]));
        algebra::is_zero(chart.map_or(term, |chart| chart.enter(term)))
    }

    /// The coefficient in functions of twice the angle of `half`, if that angle occurs in it or in the integrand.
    fn doubled(&self, coefficient: Term, half: &Circle, circles: &[Rc<Circle>]) -> Option<Term> {
        let angle = |call: Term| call.children()[0];
        if circles.len() == 1 && self.integrand.contains(angle(half.name())) && !angle(half.name()).is_x() {
            return None;
        }
        let twice = self.shorten(angle(half.name()) * Term::int(2));
        let has_angle = |call: Term| self.circle(call).is_some() && self.shorten(angle(call)) == twice;
        if !circles.iter().any(|circle| has_angle(circle.name())) && !self.integrand.any(has_angle) {
            return None;
        }
        let formula = |member: &Member| self.library.helper("by_double_angle", &[member.call, twice]);
        let (variable, value) = half.members.iter().find_map(|member| Some((member, formula(member)?)))?;
        let chart = Chart::of_member(half, variable, &[])?;
        let rational =
            Some(algebra::together(chart.enter(coefficient))).filter(|form| algebra::is_rational_function(*form))?;
        Some(Chart { variable: value, root: None, ..chart }.leave(rational))
    }
}

/// The functions that are worth trying as the variable: of a function and its reciprocal, the one that is used more.
fn variables(circle: &Circle, coefficient: Term, part: Term) -> Vec<&Member> {
    let bases = part.factors().iter().filter(|factor| !factor.exponent().is_integer()).map(|factor| factor.base());
    let (mut uses, mut mixed) = (vec![0; circle.members.len()], false);
    let place = |call: Term| circle.members.iter().position(|member| member.call == call);
    let summands = coefficient.terms().iter().flat_map(Term::factors).map(|factor| factor.base());
    for base in summands.chain(bases) {
        let places: Vec<usize> = kernels(base).into_iter().filter_map(place).collect();
        mixed |= base.is_sum() && places.len() > 1;
        places.into_iter().for_each(|place| uses[place] += if base.is_sum() { 4 } else { 1 });
    }
    let rank = |index: usize| (uses[index], std::cmp::Reverse(index));
    let chosen = |&(index, member): &(usize, &Member)| {
        let reciprocal =
            circle.members.iter().position(|other| other.degrees == (-member.degrees.0, -member.degrees.1));
        (mixed || uses[index] > 0) && reciprocal.is_none_or(|other| rank(index) > rank(other))
    };
    circle.members.iter().enumerate().filter(chosen).map(|(_, member)| member).collect()
}
