//! Runs a clause: matches its patterns, tests its conditions and builds its result.

use super::formula::{Choice, Clause, Condition, Direction, Formula, Loop};
use super::library::Library;
use super::matcher::{self, Bindings, Then};
use crate::algebra;
use crate::syntax::Comparison;
use crate::term::limits::{self, Stop};
use crate::term::{self, INTEGRAL, Kind, SUBSTITUTION, Term};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use std::cell::{Cell, RefCell};
use std::cmp::Ordering;

/// The deepest that helper functions and automatic values may call one another.
const DEEPEST_CALL: u32 = 2500;

type Arguments = SmallVec<[Term; 4]>;

/// Solves the integrals that a rule uses as values.
pub type Solver<'a> = &'a dyn Fn(Term) -> Option<Term>;

/// One application of a rule.
pub struct Evaluator<'a> {
    library: &'a Library,
    solver: Option<Solver<'a>>,
    /// What the `!=` conditions that held so far take to be non-zero.
    assumed: RefCell<Vec<Term>>,
    /// The most conditions that held for one match, if the patterns matched at all.
    furthest: Cell<Option<usize>>,
}

/// The values of helper functions and of costly primitives in this problem.
struct Calls(FxHashMap<(usize, Arguments), Option<Term>>);

impl Default for Calls {
    fn default() -> Self {
        Self(FxHashMap::with_capacity_and_hasher(448, Default::default()))
    }
}

thread_local! {
    static DEPTH: Cell<u32> = const { Cell::new(0) };
}

struct Descent;

impl Descent {
    fn new() -> Self {
        if DEPTH.get() >= DEEPEST_CALL {
            limits::stop(Stop::TooDeep);
        }
        DEPTH.set(DEPTH.get() + 1);
        Self
    }
}

impl Drop for Descent {
    fn drop(&mut self) {
        DEPTH.set(DEPTH.get() - 1);
    }
}

fn remembered(function: usize, arguments: &[Term], compute: impl FnOnce() -> Option<Term>) -> Option<Term> {
    let (calls, key) = (term::cache::<Calls>(), (function, Arguments::from_slice(arguments)));
    if let Some(known) = calls.borrow().0.get(&key) {
        return *known;
    }
    let value = compute();
    calls.borrow_mut().0.insert(key, value);
    value
}

/// `Int(f)`, with the constant factor of f in front.
pub fn open_integral(integrand: Term) -> Term {
    let (constant, varying) = integrand.split_constant_factor();
    constant * Term::inert_call(INTEGRAL, &[varying])
}

impl<'a> Evaluator<'a> {
    pub fn new(library: &'a Library, solver: Option<Solver<'a>>) -> Self {
        Self { library, solver, assumed: RefCell::default(), furthest: Cell::new(None) }
    }

    pub fn assumptions(self) -> Vec<Term> {
        self.assumed.into_inner()
    }

    /// The index of the condition that stopped the match that got furthest, if the pattern matched.
    pub fn furthest_condition(&self) -> Option<usize> {
        self.furthest.get()
    }

    /// The result for the first match that meets the conditions.
    pub fn run(&self, clause: &Clause, arguments: &[Term]) -> Option<Term> {
        self.run_beyond(clause, arguments, &[])
    }

    /// The same, passing over the results that are `known`.
    pub fn run_beyond(&self, clause: &Clause, arguments: &[Term], known: &[Term]) -> Option<Term> {
        let (mut bindings, mut result): (Bindings, _) = (smallvec![None; clause.slots], None);
        matcher::matches_each(&clause.patterns, arguments, &mut bindings, &mut |bindings| {
            self.hold_from(&clause.conditions, 0, bindings, &mut |bindings| {
                result = self.value(&clause.result, bindings).filter(|result| !known.contains(result));
                result.is_some()
            })
        });
        result
    }

    /// The result of the first of the cases that applies.
    pub fn run_cases(&self, cases: &[Clause], arguments: &[Term]) -> Option<Term> {
        let (_descent, inner) = (Descent::new(), Self::new(self.library, self.solver));
        cases.iter().find_map(|case| inner.run(case, arguments))
    }

    fn hold_from(&self, conditions: &[Condition], index: usize, bindings: &mut Bindings, then: Then) -> bool {
        self.furthest.set(self.furthest.get().max(Some(index)));
        let Some(condition) = conditions.get(index) else { return then(bindings) };
        self.holds(condition, bindings, &mut |bindings| self.hold_from(conditions, index + 1, bindings, then))
    }

    fn all_hold(&self, conditions: &[Condition], bindings: &mut Bindings, then: Then) -> bool {
        let [first, rest @ ..] = conditions else { return then(bindings) };
        self.holds(first, bindings, &mut |bindings| self.all_hold(rest, bindings, then))
    }

    /// Whether a condition holds, without keeping what it binds or assumes.
    fn test(&self, condition: &Condition, bindings: &mut Bindings) -> bool {
        let assumed = self.assumed.borrow().len();
        let held = self.holds(condition, bindings, &mut |_| true);
        self.assumed.borrow_mut().truncate(assumed);
        held
    }

    fn holds(&self, condition: &Condition, bindings: &mut Bindings, then: Then) -> bool {
        match condition {
            Condition::Flag(set) => *set && then(bindings),
            Condition::HasValue(formula) => self.value(formula, bindings).is_some() && then(bindings),
            Condition::And(conditions) => self.all_hold(conditions, bindings, then),
            Condition::Or(conditions) => conditions.iter().any(|c| self.test(c, bindings)) && then(bindings),
            Condition::Not(condition) => !self.test(condition, bindings) && then(bindings),
            Condition::All(each) => {
                self.passing(each, bindings).is_some_and(|(kept, all)| kept.len() == all) && then(bindings)
            }
            Condition::Compare(comparison, left, right) => {
                let (Some(a), Some(b)) = (self.value(left, bindings), self.value(right, bindings)) else {
                    return false;
                };
                if !compare(*comparison, a, b) {
                    return false;
                }
                if *comparison != Comparison::Unequal || a.has_x() || b.has_x() || a.is_numeric() && b.is_numeric() {
                    return then(bindings);
                }
                self.assumed.borrow_mut().push(a - b);
                then(bindings) || {
                    self.assumed.borrow_mut().pop();
                    false
                }
            }
            Condition::Bind(pattern, choice, formula) => {
                let Some(value) = self.value(formula, bindings) else { return false };
                let choices = match choice {
                    Choice::Value => return pattern.matches(value, bindings, then),
                    Choice::Items => value,
                    Choice::Subterms => varying_subterms(value),
                };
                choices.as_list().is_some_and(|items| items.iter().any(|item| pattern.matches(*item, bindings, then)))
            }
        }
    }

    /// The items of a list that match and pass, and the length of the list.
    fn passing(&self, each: &Loop<Condition>, bindings: &mut Bindings) -> Option<(Vec<Term>, usize)> {
        let items = self.value(&each.list, bindings)?.as_list()?;
        let passes = |item: &Term| each.item.matches(*item, bindings, &mut |bindings| self.test(&each.body, bindings));
        Some((items.iter().copied().filter(passes).collect(), items.len()))
    }

    fn values(&self, formulas: &[Formula], bindings: &mut Bindings) -> Option<Arguments> {
        let mut values = Arguments::new();
        for formula in formulas {
            values.push(if let Formula::Name(slot) = formula {
                bindings[*slot]
            } else {
                self.value(formula, bindings)
            }?);
        }
        Some(values)
    }

    fn value(&self, formula: &Formula, bindings: &mut Bindings) -> Option<Term> {
        Some(match formula {
            Formula::Number(number) => Term::number(number.clone()),
            Formula::Variable => Term::x(),
            Formula::Symbol(name) => Term::symbol(name),
            Formula::Symbols(names) => {
                let lists = term::cache::<FxHashMap<*const String, Term>>();
                let list = || Term::list(&names.iter().map(|name| Term::symbol(name)).collect::<Vec<_>>());
                *lists.borrow_mut().entry(names.as_ptr()).or_insert_with(list)
            }
            Formula::Name(slot) => bindings[*slot]?,
            Formula::AsMatched(slot, sum) => return bindings[*slot].or_else(|| self.value(sum, bindings)),
            Formula::Sum(terms) => Term::sum(self.values(terms, bindings)?),
            Formula::Product(factors) => Term::product(self.values(factors, bindings)?),
            Formula::Power(base, exponent) => {
                let (base, n) = (self.value(base, bindings)?, self.value(exponent, bindings)?);
                let computed =
                    matches!(**exponent, Formula::Sum(_) | Formula::Product(_)) && n.has_parameter() && !n.has_x();
                base.pow(if computed && n.leaves() > 3 { algebra::compact(n) } else { n })
            }
            Formula::Call(head, arguments) => match (head.as_str(), &self.values(arguments, bindings)?[..]) {
                (SUBSTITUTION, [body, value]) if !body.has_integral() => body.at(*value),
                (term::LIST, items) => Term::list(items),
                (head, arguments) => Term::call(head, arguments),
            },
            Formula::OpenIntegral(integrand) => open_integral(self.value(integrand, bindings)?),
            Formula::SolvedIntegral(integrand) => self.solver?(self.value(integrand, bindings)?)?,
            Formula::Primitive(primitive, arguments) => {
                let arguments = self.values(arguments, bindings)?;
                let run = || (primitive.run)(&arguments);
                if primitive.costly {
                    remembered(std::ptr::from_ref(*primitive) as usize, &arguments, run)?
                } else {
                    run()?
                }
            }
            Formula::Defined(index, arguments) => self.call(*index, &self.values(arguments, bindings)?)?,
            Formula::If(condition, yes, no) => {
                let mut value = None;
                let held = self.holds(condition, bindings, &mut |bindings| {
                    value = self.value(yes, bindings);
                    true
                });
                return if held { value } else { self.value(no, bindings) };
            }
            Formula::First(formulas) => formulas.iter().find_map(|formula| self.value(formula, bindings))?,
            Formula::Each(each) => {
                let mut values = Vec::new();
                for item in self.value(&each.list, bindings)?.as_list()? {
                    let mut push =
                        |bindings: &mut Bindings| self.value(&each.body, bindings).map(|v| values.push(v)).is_some();
                    each.item.matches(*item, bindings, &mut push).then_some(())?;
                }
                Term::list(&values)
            }
            Formula::Select(each) => Term::list(&self.passing(each, bindings)?.0),
            Formula::Rewrite(direction, index, arguments) => {
                self.rewrite(*direction, *index, self.values(arguments, bindings)?)
            }
        })
    }

    fn call(&self, index: usize, arguments: &[Term]) -> Option<Term> {
        remembered(index, arguments, || self.run_cases(&self.library.defines[index], arguments))
    }

    fn rewrite(&self, direction: Direction, index: usize, mut arguments: Arguments) -> Term {
        let whole = arguments[0];
        whole.replace(&mut |term| {
            if !term.has_x() {
                return Some(term);
            }
            if direction == Direction::TopDown {
                arguments[0] = term;
                return self.call(index, &arguments);
            }
            arguments[0] = term.map_children(|child| {
                let mut inner = Arguments::from_slice(&arguments);
                inner[0] = child;
                self.rewrite(direction, index, inner)
            });
            self.call(index, &arguments).or(Some(arguments[0]))
        })
    }
}

/// Whether a comparison is known to hold. Only `!=` holds of unrelated symbols.
fn compare(comparison: Comparison, a: Term, b: Term) -> bool {
    let order = || match (a.as_number(), b.as_number()) {
        (Some(a), Some(b)) => Some(a.cmp(b)),
        _ => algebra::sign(a - b),
    };
    let atom = |term: Term| !matches!(term.kind(), Kind::Sum(_) | Kind::Product(_) | Kind::Power(..));
    let equal = || a == b || !(atom(a) && atom(b)) && algebra::is_zero(a - b);
    match comparison {
        Comparison::Equal => equal(),
        Comparison::Unequal => !equal(),
        Comparison::Less => order().is_some_and(Ordering::is_lt),
        Comparison::LessOrEqual => order().is_some_and(Ordering::is_le),
        Comparison::Greater => order().is_some_and(Ordering::is_gt),
        Comparison::GreaterOrEqual => order().is_some_and(Ordering::is_ge),
    }
}

/// The list of the distinct subterms that hold x, outermost first.
fn varying_subterms(term: Term) -> Term {
    term::memoized(term, move || {
        let mut found = Vec::new();
        term.walk(&mut |part| {
            found.extend(part.has_x().then_some(part));
            part.has_x()
        });
        Term::list(&found)
    })
}
