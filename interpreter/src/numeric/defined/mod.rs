//! The values of functions that a ruleset defines: by a formula, by a series, or by derivatives and an initial value.

mod flow;
mod series;

use super::{Ball, Input, Point, Real, Slot, Tape, elementary, special};
use crate::term::{self, Described, Kind, Term};
use std::rc::Rc;

/// How deeply definitions may rest on one another. It ends those that go in a circle.
const DEEPEST: usize = 6;

/// Computes some terms from the values of some symbols.
struct Program {
    tape: Tape,
    results: Vec<Slot>,
}

impl Program {
    fn new(symbols: &[Term], terms: &[Term]) -> Option<Rc<Self>> {
        let mut tape = Tape::default();
        // Parameters are numbered in the order met.
        symbols.iter().for_each(|symbol| _ = tape.compile(*symbol));
        let mut entire = |part: Term| match (part.base().kind(), part.exponent().as_i64()) {
            (Kind::Call("gamma", z), Some(k @ ..0)) => Some(Term::inert_call(special::OVER_GAMMA, z).powi(-k)),
            _ => None,
        };
        let compiled = |term: &Term| (!term.has_x()).then(|| tape.compile(term.replace(&mut entire)));
        let results = terms.iter().map(compiled).collect::<Option<_>>()?;
        Some(Rc::new(Self { tape, results }))
    }

    /// `None` if it needs a function that has no value either.
    fn run<R: Real>(&self, values: &[Ball<R>], depth: usize) -> Option<Vec<Ball<R>>> {
        let evaluation = self.tape.evaluate_given(&[self], &|_| true, values, depth + 1).remove(0);
        (evaluation.improvised() == 0).then(|| self.results.iter().map(|slot| evaluation.values[*slot]).collect())
    }
}

impl Point for Program {
    fn input(&self, _: Input) -> (f64, f64) {
        (f64::NAN, f64::NAN)
    }

    fn stand_in(&self, _: Slot) -> (f64, f64) {
        (f64::NAN, f64::NAN)
    }
}

fn symbols(prefix: &str, count: usize) -> Vec<Term> {
    (0..count).map(|place| Term::symbol(&format!("#{prefix}{place}"))).collect()
}

/// A call of a function on symbols.
fn general(head: &str, arity: usize) -> Option<Described<'static>> {
    Described::of(Term::inert_call(head, &symbols("argument", arity)))
}

/// The value by the first of the function's definitions that gives one, unless it has none.
pub fn evaluate<R: Real>(head: &'static str, arguments: &[Ball<R>], depth: usize) -> Option<Ball<R>> {
    let call = general(head, arguments.len()).filter(|_| depth < DEEPEST)?;
    let by_formula = || {
        let program = term::memoized(head, move || Program::new(call.arguments, &[call.definition()?]));
        Some(program?.run(arguments, depth)?[0])
    };
    let methods: [&dyn Fn() -> Option<Ball<R>>; 3] =
        [&by_formula, &|| series::sum(call, arguments, depth), &|| flow::follow(call, arguments, depth)];
    let mut values = methods.iter().filter_map(|method| method()).peekable();
    values.peek()?;
    Some(values.find(Ball::is_defined).unwrap_or(Ball::UNDEFINED))
}

/// Whether this is a call of a declared function that is neither built in nor given a numeric definition.
pub fn lacks_definition(call: Term) -> bool {
    let (Kind::Call(head, arguments), Some(Described { behaviour, .. })) = (call.kind(), Described::of(call)) else {
        return false;
    };
    let is_built_in = head == "log"
        || elementary::function::<f64>(head).is_some()
        || special::evaluate::<f64>(head, 0, &vec![Ball::real(2.0); arguments.len()]).is_some();
    !is_built_in && behaviour.definition.is_none() && behaviour.series.is_none() && behaviour.initial.is_none()
}
