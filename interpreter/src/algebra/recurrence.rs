//! Relates the calls of a function that differ by whole steps of its declared recurrence, such as Bessel functions of
//! the orders n, n + 1 and n + 2.

use super::{derivative, expand, factor, is_zero, together};
use crate::term::{self, Described, Kind, Rational, Term, limits};
use std::collections::BTreeMap;
use std::rc::Rc;

/// Calls that lie more steps apart count as unrelated.
const MOST_STEPS: i64 = 64;
/// An order is high if it lies more steps than this from the lowest.
const FEW_STEPS: i64 = 8;
const HIGHEST_ORDER: i64 = 4;
/// So many steps are searched for a call that the function's values have rewritten, as they do `besselk(-n, z)`.
const REWRITTEN_STEPS: i64 = 6;
/// A recurrence is read at symbols plus this number, where no value rewrites its calls.
const FAR_OUT: i64 = 100;
/// The number of bases that are tried for each family in an answer.
const CHOICES: usize = 5;

/// The weights of the last few calls before one, and last what is added to them.
type Weights = Vec<Term>;

struct Recurrence {
    symbols: Vec<Term>,
    /// What each argument gains from one call to the next.
    step: Vec<i64>,
    /// From the earliest call on.
    weights: Weights,
}

impl Recurrence {
    fn of(call: Described<'static>) -> Option<Rc<Self>> {
        let formula = call.behaviour.recurrence?;
        term::memoized(call.head, move || {
            let symbols: Vec<_> = (0..call.arguments.len()).map(|i| Term::symbol(&format!("#argument{i}"))).collect();
            let arguments: Vec<_> = symbols.iter().map(|symbol| *symbol + Term::int(FAR_OUT)).collect();
            let formula = Described { arguments: &arguments, ..call }.value(formula)?;
            let earlier = calls_of(call.head, formula);
            let gaps: Vec<_> = earlier.iter().map(|other| gaps(&arguments, *other)).collect::<Option<_>>()?;
            let step = gaps.iter().min_by_key(|gap| gap.iter().map(|d| d.abs()).sum::<i64>())?.clone();
            step.iter().any(|d| *d != 0).then_some(())?;
            let steps =
                |gap: &Vec<i64>| (1..=HIGHEST_ORDER).find(|k| step.iter().map(|d| d * k).eq(gap.iter().copied()));
            let steps: Vec<_> = gaps.iter().map(steps).collect::<Option<_>>()?;
            let with_only = |k: i64| {
                formula.replace(&mut |part| {
                    Some(Term::int((steps[earlier.iter().position(|it| *it == part)?] == k).into()))
                })
            };
            let (order, added) = (*steps.iter().max()?, with_only(0));
            let weights: Weights = (1..=order).rev().map(|k| together(with_only(k) - added)).chain([added]).collect();
            let linear = earlier.iter().zip(&steps).map(|(call, k)| *call * weights[(order - k) as usize]);
            is_zero(Term::sum(linear) + added - formula).then(|| Rc::new(Self { symbols, step, weights }))
        })
    }

    fn order(&self) -> i64 {
        self.weights.len() as i64 - 1
    }

    /// The weights for a call, unless one is infinite.
    fn weights_at(&self, arguments: &[Term]) -> Option<Weights> {
        let mut value = |part| Some(arguments[self.symbols.iter().position(|it| *it == part)?] - Term::int(FAR_OUT));
        let weights =
            limits::attempt(u64::MAX, || self.weights.iter().map(|w| together(w.replace(&mut value))).collect());
        limits::spend(0);
        weights.ok()
    }
}

/// For a function with no recurrence, whose derivative holds it at one other order: the call as many steps the other way.
pub(super) fn next_order(call: Term) -> Option<Term> {
    let own = Described::of(call).filter(|own| own.behaviour.recurrence.is_none())?;
    let [lower] =
        calls_of(own.head, derivative(call)?).into_iter().filter(|other| *other != call).collect::<Vec<_>>()[..]
    else {
        return None;
    };
    let raised = own.arguments.iter().zip(gaps(own.arguments, lower)?).map(|(own, gap)| *own + Term::int(gap));
    Some(Term::call(own.head, &raised.collect::<Vec<_>>()))
}

/// Whether the way from some call to the lowest order of its family is long, but would be taken.
pub(super) fn has_high_order(term: Term) -> bool {
    let steps = |part: Term| {
        let call = Described::of(part).filter(|_| part.has_x())?;
        Family::new(call.head, Recurrence::of(call)?, call.arguments.to_vec()).steps_from_lowest()
    };
    term.any(|part| steps(part).is_some_and(|k| k.abs() > FEW_STEPS))
}

fn calls_of(function: &str, term: Term) -> Vec<Term> {
    let mut calls = Vec::new();
    term.walk(&mut |part| {
        calls.extend(matches!(part.kind(), Kind::Call(head, _) if head == function).then_some(part));
        true
    });
    calls
}

/// The whole numbers by which some arguments exceed those of a call.
fn gaps(arguments: &[Term], call: Term) -> Option<Vec<i64>> {
    arguments.iter().zip(call.children()).map(|(own, other)| expand(*own - *other).as_i64()).collect()
}

/// The calls that differ from a first one by whole steps. The first few are the basis in which the others are written.
#[derive(Clone)]
struct Family {
    head: &'static str,
    recurrence: Rc<Recurrence>,
    first: Vec<Term>,
    /// The weights of the basis in each call, by its steps from the first.
    members: BTreeMap<i64, Weights>,
    /// The least and the greatest of the steps that were asked for.
    span: [i64; 2],
}

impl Family {
    fn new(head: &'static str, recurrence: Rc<Recurrence>, first: Vec<Term>) -> Self {
        let order = recurrence.order();
        let members = (0..order).map(|k| (k, (0..=order).map(|j| Term::int((j == k).into())).collect())).collect();
        Self { head, recurrence, first, members, span: [i64::MAX, i64::MIN] }
    }

    fn starting_at(&self, k: i64) -> Self {
        Self::new(self.head, self.recurrence.clone(), self.arguments(k))
    }

    fn arguments(&self, k: i64) -> Vec<Term> {
        self.first.iter().zip(&self.recurrence.step).map(|(first, d)| *first + Term::int(k * d)).collect()
    }

    fn call(&self, k: i64) -> Term {
        Term::call(self.head, &self.arguments(k))
    }

    /// The argument that counts the steps, and what it gains by one.
    fn counter(&self) -> (usize, i64) {
        self.recurrence.step.iter().copied().enumerate().find(|(_, d)| *d != 0).expect("a step changes an argument")
    }

    fn steps_from_lowest(&self) -> Option<i64> {
        let (place, d) = self.counter();
        let number = self.first[place].terms()[0].as_number()?;
        (number / &Rational::from(d)).floor().to_i64().filter(|k| k.abs() <= MOST_STEPS)
    }

    /// The family from its lowest order on: from 0 for a whole one, and from n for n + 3.
    fn lowest(&self) -> Option<Self> {
        let k = self.steps_from_lowest()?;
        let mut lowest = self.starting_at(-k);
        let is_call = |k| !calls_of(self.head, lowest.call(k)).is_empty();
        ((0..self.recurrence.order()).all(is_call) && lowest.member(k).is_some()).then_some(lowest)
    }

    /// Where a basis may start in which an answer is short. One of constants stays where it is.
    fn starts(&self) -> [i64; CHOICES] {
        let ([low, high], varies) = (self.span, self.first.iter().any(|argument| argument.has_x()));
        if varies { [low, low - 1, high, high - 1, 0] } else { [0; CHOICES] }
    }

    /// The steps to the member of which a call is a multiple, and the factor.
    fn place_of(&self, call: Term) -> Option<(i64, Term)> {
        let (arguments, (place, d)) = (call.children(), self.counter());
        let fixed = self.first.iter().zip(arguments).zip(&self.recurrence.step).filter(|(_, d)| **d == 0);
        fixed.into_iter().all(|((own, other), _)| own == other).then_some(())?;
        let is_it = |k: &i64| self.arguments(*k).iter().zip(arguments).all(|(a, b)| expand(*a - *b).is_zero());
        let gap = expand(arguments[place] - self.first[place]).as_i64().map(|gap| gap / d);
        if let Some(k) = gap.filter(|k| k.abs() <= MOST_STEPS + HIGHEST_ORDER).filter(is_it) {
            return Some((k, Term::int(1)));
        }
        let mut near = (0..=REWRITTEN_STEPS).flat_map(|k| [k, -k]).map(|k| (k, self.call(k)));
        near.find(|(_, member)| member.factors().contains(&call)).map(|(k, member)| (k, call / member))
    }

    /// The weights of a member, found step by step from the nearest that is known.
    fn member(&mut self, k: i64) -> Option<&Weights> {
        let order = self.recurrence.order();
        while !self.members.contains_key(&k) {
            let (low, high) = (*self.members.first_key_value()?.0, *self.members.last_key_value()?.0);
            let (new, top) = if k > high { (high + 1, high + 1) } else { (low - 1, low - 1 + order) };
            // With -1 for the last call, the weights add up to zero.
            let mut weights = self.recurrence.weights_at(&self.arguments(top))?;
            let added = std::mem::replace(&mut weights[order as usize], Term::int(-1));
            let divisor = Some(-weights[(new - top + order) as usize]).filter(|divisor| !is_zero(*divisor))?;
            let entry = |j: usize| {
                let known = (top - order..=top).zip(&weights).filter(|(other, _)| *other != new);
                let terms = known.map(|(other, weight)| *weight * self.members[&other][j]);
                together(Term::sum(terms.chain((j == order as usize).then_some(added))) / divisor)
            };
            self.members.insert(new, (0..=order as usize).map(entry).collect());
        }
        self.members.get(&k)
    }

    fn in_basis(&mut self, call: Term) -> Option<Term> {
        let (k, factor) = self.place_of(call)?;
        let basis: Vec<_> = (0..self.recurrence.order()).map(|j| self.call(j)).chain([Term::int(1)]).collect();
        let value = factor * Term::sum(self.member(k)?.iter().zip(basis).map(|(weight, call)| *weight * call));
        self.span = [self.span[0].min(k), self.span[1].max(k)];
        Some(value)
    }
}

/// The families of the calls that have been met. Each starts at the first of its calls, unless it starts at its lowest.
#[derive(Clone, Default)]
pub struct Families {
    all: Vec<Family>,
    from_lowest: bool,
}

impl Families {
    pub fn from_lowest_orders() -> Self {
        Self { all: Vec::new(), from_lowest: true }
    }

    /// The term with each call in the basis of its family.
    pub fn in_bases(&mut self, term: Term) -> Term {
        self.in_bases_but(term, "")
    }

    fn in_bases_but(&mut self, term: Term, done: &str) -> Term {
        term.replace(&mut |part| {
            let call = Described::of(part).filter(|call| call.head != done)?;
            let recurrence = Recurrence::of(call)?;
            let mut known = self.all.iter_mut().filter(|family| family.head == call.head);
            let value = known.find_map(|family| family.in_basis(part)).or_else(|| {
                let family = Family::new(call.head, recurrence, call.arguments.to_vec());
                self.all.push((self.from_lowest && part.has_x()).then(|| family.lowest()).flatten().unwrap_or(family));
                self.all.last_mut()?.in_basis(part)
            })?;
            // The weights may hold other functions, as Struve's hold the gamma function.
            Some(if value == part || !done.is_empty() { value } else { self.in_bases_but(value, call.head) })
        })
    }

    /// The shortest form of a term among those in bases at the calls that were met, or next to them.
    pub fn shortest(&self, term: Term) -> Term {
        let form = |starts: Vec<i64>| {
            let all = self.all.iter().zip(&starts).map(|(family, k)| family.starting_at(*k)).collect();
            let form = factor(Self { all, from_lowest: false }.in_bases(term));
            (self.size(form), form, starts)
        };
        let choices: Vec<_> = self.all.iter().map(Family::starts).collect();
        let alike = |choice: usize| choices.iter().map(|starts| starts[choice]).collect();
        let mut best = form(alike(0));
        let mut tried = vec![best.2.clone()];
        // All the families move together, and then each alone.
        let moves = (1..CHOICES).map(|choice| (None, choice));
        let alone = (0..choices.len()).flat_map(|place| (0..CHOICES).map(move |choice| (Some(place), choice)));
        for (place, choice) in moves.chain(alone) {
            let mut starts = place.map_or_else(|| alike(choice), |_| best.2.clone());
            place.into_iter().for_each(|place| starts[place] = choices[place][choice]);
            if !tried.contains(&starts) {
                tried.push(starts.clone());
                best = std::cmp::min_by_key(best, form(starts), |(size, ..)| *size);
            }
        }
        best.1
    }

    /// The leaves, and a few more for each division by a lowest order, since that is often 0.
    fn size(&self, form: Term) -> u32 {
        let lowest = self.all.iter().filter(|family| family.steps_from_lowest().is_none_or(|k| k == 0));
        let orders = lowest.map(|family| family.first[family.counter().0]);
        let divisors = orders.filter(|order| order.has_parameter() && form.factors().contains(&order.recip()));
        form.leaves() + 4 * divisors.count() as u32
    }
}
