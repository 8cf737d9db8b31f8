//! Runs a clause: matches its patterns, and builds its result if the conditions hold.

use super::formula::{Choice, Clause, Direction, Formula, Resolution};
use super::library::Library;
use super::matcher::{self, Bindings};
use super::primitives::{Primitive, Role};
use super::symbols;
use crate::algebra;
use crate::term::limits::{self, Stop};
use crate::term::{self, INTEGRAL, ROOT, Rational, SUBSTITUTION, Term};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::cell::{Cell, RefCell};
use std::slice::from_ref;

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
    pub(super) assumed: RefCell<Vec<Term>>,
    /// The most conditions that held for one match, if the patterns matched at all.
    pub(super) furthest: Cell<Option<usize>>,
    /// The places of the clause's conditions that are passed over.
    pub(super) ignored: &'a [usize],
    /// Where to put the two sides of each identity of the clause's basis, if they are wanted.
    pub(super) basis: Option<&'a RefCell<Vec<Option<[Term; 2]>>>>,
}

/// The values of helper functions and of costly primitives in this problem.
struct Calls(FxHashMap<(usize, [Term; 3]), Option<Term>>);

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
    let packed = match *arguments {
        [a] => [a; 3],
        [a, b] => [a, b, b],
        [a, b, c] => [a, b, c],
        _ => [Term::list(arguments); 3],
    };
    let (calls, key) = (term::cache::<Calls>(), (function, packed));
    if let Some(known) = calls.borrow().0.get(&key) {
        return *known;
    }
    let value = compute();
    calls.borrow_mut().0.insert(key, value);
    value
}

pub(super) fn forget_calls() {
    term::cache::<Calls>().borrow_mut().0.clear();
}

#[inline(never)]
fn number(value: &Rational) -> Term {
    value.to_i64().map_or_else(|| Term::number(value.clone()), Term::int)
}

/// `Int(f)`, with the constant factor of f in front.
pub fn open_integral(integrand: Term) -> Term {
    let (constant, varying) = integrand.split_constant_factor();
    constant * Term::inert_call(INTEGRAL, &[varying])
}

impl<'a> Evaluator<'a> {
    pub fn new(library: &'a Library, solver: Option<Solver<'a>>) -> Self {
        Self { library, solver, assumed: RefCell::default(), furthest: Cell::new(None), ignored: &[], basis: None }
    }

    pub fn assumptions(self) -> Vec<Term> {
        let mut assumed = self.assumed.into_inner();
        assumed.retain(|term| !term.any(symbols::is_made_up));
        assumed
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
    #[inline(always)]
    pub fn run_beyond(&self, clause: &Clause, arguments: &[Term], known: &[Term]) -> Option<Term> {
        clause.may_apply(arguments).then(|| self.run_in_frame(clause, arguments, known))?
    }

    #[inline(never)]
    fn run_in_frame(&self, clause: &Clause, arguments: &[Term], known: &[Term]) -> Option<Term> {
        match clause.slots {
            ..=8 => self.run_with(clause, arguments, known, &mut [None; 8]),
            9..=32 => self.run_with(clause, arguments, known, &mut [None; 32]),
            slots => self.run_with(clause, arguments, known, &mut vec![None; slots]),
        }
    }

    fn run_with(&self, clause: &Clause, arguments: &[Term], known: &[Term], bindings: &mut Bindings) -> Option<Term> {
        limits::spend(2);
        let mut result = None;
        if let Some(slot) = clause.whole {
            bindings[slot] = arguments.first().copied();
        }
        let mut finish = |bindings: &mut Bindings| {
            for (slot, name, varies) in &clause.symbols {
                bindings[*slot].get_or_insert_with(|| symbols::fresh(name, *varies, arguments));
            }
            self.hold_from::<true>(&clause.conditions, clause.symbols_from, bindings, &mut |bindings| {
                result = self.value(&clause.result, bindings).filter(|result| !known.contains(result));
                if let Some(basis) = self.basis {
                    let sides = |[a, b]: &[Formula; 2]| Some([self.value(a, bindings)?, self.value(b, bindings)?]);
                    basis.replace(clause.basis.iter().map(sides).collect());
                }
                result.is_some()
            })
        };
        matcher::matches_each(&clause.patterns, arguments, bindings, &mut |bindings| {
            self.hold_from::<true>(&clause.conditions[..clause.symbols_from], 0, bindings, &mut finish)
        });
        result
    }

    /// The result of the first of the cases that applies.
    pub fn run_cases(&self, cases: &[Clause], arguments: &[Term]) -> Option<Term> {
        let (_descent, inner) = (Descent::new(), Self::new(self.library, self.solver));
        cases.iter().find_map(|case| inner.run(case, arguments))
    }

    /// Runs `job` on the values of the formulas.
    #[inline(always)]
    fn with_values(
        &self,
        formulas: &[Formula],
        bindings: &mut Bindings,
        job: impl FnOnce(&[Term]) -> Option<Term>,
    ) -> Option<Term> {
        let (mut few, mut many): ([Term; 4], Vec<Term>);
        let values: &mut [Term] = match formulas {
            [] => &mut [],
            [first, ..] if formulas.len() <= 4 => {
                few = [self.value(first, bindings)?; 4];
                &mut few[..formulas.len()]
            }
            [first, ..] => {
                many = vec![self.value(first, bindings)?; formulas.len()];
                &mut many
            }
        };
        for place in 1..formulas.len() {
            values[place] = self.value(&formulas[place], bindings)?;
        }
        job(values)
    }

    /// Each kind of formula has a function of its own, so that the common ones need little stack.
    #[inline(always)]
    pub(super) fn value(&self, formula: &Formula, bindings: &mut Bindings) -> Option<Term> {
        match formula {
            Formula::Name(slot) => bindings[*slot],
            Formula::Number(value) => Some(number(value)),
            Formula::Primitive(primitive, arguments) => self.primitive(primitive, arguments, bindings),
            _ => self.simple_value(formula, bindings),
        }
    }

    #[inline(never)]
    fn primitive(&self, primitive: &'static Primitive, arguments: &[Formula], bindings: &mut Bindings) -> Option<Term> {
        if let ([only], false) = (arguments, primitive.costly) {
            let arguments = [self.value(only, bindings)?];
            return (primitive.run)(&arguments);
        }
        if let (Role::Has, [Formula::Name(slot), Formula::Symbols(_, features)]) = (primitive.role, arguments) {
            (bindings[*slot]?.features() & **features != 0).then_some(())?;
        }
        self.with_values(arguments, bindings, |arguments| {
            let run = || (primitive.run)(arguments);
            if primitive.costly { remembered(std::ptr::from_ref(primitive) as usize, arguments, run) } else { run() }
        })
    }

    #[inline(never)]
    fn simple_value(&self, formula: &Formula, bindings: &mut Bindings) -> Option<Term> {
        match formula {
            Formula::Variable => Some(Term::x()),
            Formula::Sum(two) if two.len() == 2 => {
                Some(self.value(&two[0], bindings)? + self.value(&two[1], bindings)?)
            }
            Formula::Product(two) if two.len() == 2 => {
                Some(self.value(&two[0], bindings)? * self.value(&two[1], bindings)?)
            }
            Formula::Sum(terms) => self.with_values(terms, bindings, |terms| Some(Term::sum(terms.iter().copied()))),
            Formula::Product(factors) => {
                self.with_values(factors, bindings, |factors| Some(Term::product(factors.iter().copied())))
            }
            Formula::Power(base, exponent) => {
                let (base, n) = (self.value(base, bindings)?, self.value(exponent, bindings)?);
                let computed =
                    matches!(**exponent, Formula::Sum(_) | Formula::Product(_)) && n.has_parameter() && !n.has_x();
                Some(base.pow(if computed && n.leaves() > 3 { algebra::compact(n) } else { n }))
            }
            Formula::Defined(index, arguments) => {
                self.with_values(arguments, bindings, |arguments| self.call(*index, arguments))
            }
            _ => self.other_value(formula, bindings),
        }
    }

    #[inline(never)]
    fn other_value(&self, formula: &Formula, bindings: &mut Bindings) -> Option<Term> {
        Some(match formula {
            Formula::Symbol(name) => Term::symbol(name),
            Formula::Symbols(names, _) => {
                let lists = term::cache::<FxHashMap<*const String, Term>>();
                let list = || Term::list(&names.iter().map(|name| Term::symbol(name)).collect::<Vec<_>>());
                *lists.borrow_mut().entry(names.as_ptr()).or_insert_with(list)
            }
            Formula::AsMatched(slot, sum) => return bindings[*slot].or_else(|| self.value(sum, bindings)),
            Formula::Call(head, arguments) => self.with_values(arguments, bindings, |arguments| {
                Some(match (&**head, arguments) {
                    (SUBSTITUTION, [body, value]) if !body.has_integral() => body.at(*value),
                    (term::LIST, items) => Term::list(items),
                    (head, arguments) => Term::call(head, arguments),
                })
            })?,
            Formula::OpenIntegral(integrand) => open_integral(self.value(integrand, bindings)?),
            Formula::SolvedIntegral(integrand) => self.solver?(self.value(integrand, bindings)?)?,
            Formula::If(condition, yes, no) => {
                let mut value = None;
                let held = self.hold_from::<false>(from_ref(condition), 0, bindings, &mut |bindings| {
                    value = self.value(yes, bindings);
                    true
                });
                return if held { value } else { self.value(no, bindings) };
            }
            Formula::First(formulas) => formulas.iter().find_map(|formula| self.value(formula, bindings))?,
            Formula::Each(each) => {
                let mut values = SmallVec::<[Term; 8]>::new();
                for item in self.choices(Choice::Items, &each.list, bindings)? {
                    let mut push =
                        |bindings: &mut Bindings| self.value(&each.body, bindings).map(|v| values.push(v)).is_some();
                    each.item.matches(*item, bindings, &mut push).then_some(())?;
                }
                Term::list(&values)
            }
            Formula::Select(each) => {
                let mut kept = SmallVec::<[Term; 8]>::new();
                for item in self.choices(Choice::Items, &each.list, bindings)? {
                    if self.passes(each, *item, bindings) {
                        kept.push(*item);
                    }
                }
                Term::list(&kept)
            }
            Formula::Rewrite(direction, index, arguments) => self.with_values(arguments, bindings, |arguments| {
                Some(self.rewrite(*direction, *index, Arguments::from_slice(arguments)))
            })?,
            Formula::Apply(slot, arguments) => {
                let function = bindings[*slot]?;
                self.with_values(arguments, bindings, |values| Some(symbols::apply(function, values)))?
            }
            Formula::Field(name, record) => symbols::field(self.value(record, bindings)?, name)?,
            Formula::Exchange(slot, back, formula) => {
                symbols::exchange(self.value(formula, bindings)?, bindings[*slot]?, *back)
            }
            Formula::BindRoot(slot, sum) => self.value(sum, bindings)?.substitute(bindings[*slot]?, Term::symbol(ROOT)),
            Formula::Resolve(resolution) => self.resolved(resolution, bindings)?,
            _ => unreachable!("`value` and `simple_value` take the other kinds"),
        })
    }

    fn resolved(
        &self,
        Resolution { formula, values, forbidden }: &Resolution,
        bindings: &mut Bindings,
    ) -> Option<Term> {
        let mut term = self.value(formula, bindings)?;
        let is_clear = |term: Term, bindings: &Bindings| {
            forbidden.iter().filter_map(|slot| bindings[*slot]).all(|it| !term.contains(symbols::mark(it)))
        };
        if !forbidden.is_empty() && is_clear(term, bindings) {
            return Some(term);
        }
        for (slot, value) in values {
            if let Some(variable) = bindings[*slot].filter(|variable| term.contains(*variable)) {
                term = symbols::resolve(term, variable, self.value(value, bindings)?);
            }
        }
        is_clear(term, bindings).then_some(term)
    }

    fn call(&self, index: usize, arguments: &[Term]) -> Option<Term> {
        let cases = &self.library.defines[index];
        let first = cases.iter().position(|case| case.may_apply(arguments))?;
        let tabulated = || self.library.tabulated(index, cases, arguments);
        remembered(index, arguments, || tabulated().or_else(|| self.run_cases(&cases[first..], arguments)))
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
