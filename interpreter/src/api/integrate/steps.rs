//! Writes a derivation as a person would: each substitution has a variable of its own, and by parts shows its factors.

use crate::algebra;
use crate::api::{Parts, Step, Substitution, Syntax, Writer};
use crate::search::{self, Line};
use crate::term::{Described, INTEGRAL, Kind, SUBSTITUTION, Term, limits};
use integrule_schema::Strategy;

/// The names of new variables. Those of the parts, u and v, are not among them.
const LETTERS: [&str; 6] = ["t", "s", "w", "z", "y", "q"];
const WORK_FOR_A_STEP: u64 = 500_000;

/// A new variable, the one that it replaces, and its value with x for that one.
#[derive(Clone, Copy)]
struct Named {
    variable: Term,
    outer: Term,
    value: Term,
}

struct Narrator<'a> {
    writer: &'a Writer<'a>,
    problem: Term,
    named: Vec<Named>,
}

/// The steps of these lines, whose first works on the integral of `problem`.
pub(super) fn steps(problem: Term, lines: &[Line], strategy: &Strategy, writer: &Writer) -> Vec<Step> {
    let (mut narrator, mut before) = (Narrator { writer, problem, named: Vec::new() }, problem);
    let step = |line: &Line| {
        let name = line.method.name(writer.library);
        let mut step = writer.plain_step(name, note(line, writer), line.integrand, line.whole);
        // A step that is too large to retell stays as it is.
        _ = limits::attempt(WORK_FOR_A_STEP + 50 * u64::from(line.unfinished.leaves().min(1 << 20)), || {
            narrator.retell(&mut step, line, before, strategy);
        });
        before = line.whole;
        step
    };
    lines.iter().map(step).collect()
}

/// Why a step holds, with the identities that it used.
fn note(line: &Line, Writer { library, .. }: &Writer) -> String {
    let note = line.method.note(library).split_whitespace().collect::<Vec<_>>().join(" ");
    let name = |record: &usize| format!("`{}`", &*library.loaded.identities[*record].record.name);
    match &line.identities.iter().map(name).collect::<Vec<_>>()[..] {
        [] => note,
        names => format!("{note} It uses {}.", names.join(", ")),
    }
}

impl Writer<'_> {
    /// A step with no variable but the problem's.
    pub(in crate::api) fn plain_step(&self, rule: &str, note: String, integrand: Term, expression: Term) -> Step {
        let (integrand, expression) = (self.show(integrand), self.show(expression));
        Step {
            rule: rule.to_owned(),
            note,
            variable: self.show(Term::x()),
            integrand_in_variable: integrand.clone(),
            working: vec![expression.clone()],
            integrand,
            expression,
            substitutions: Vec::new(),
            parts: None,
            legend: Vec::new(),
        }
    }
}

impl Narrator<'_> {
    fn retell(&mut self, step: &mut Step, line: &Line, before: Term, strategy: &Strategy) {
        let (writer, x, known) = (self.writer, Term::x(), self.named.len());
        let variable = self.variable_of(Term::inert_call(INTEGRAL, &[line.integrand]), before, x).unwrap_or(x);
        if variable != x {
            (step.variable, step.integrand_in_variable) =
                (writer.show(variable), writer.show(line.integrand.at(variable)));
        }
        let (first, last) = (self.renamed(line.unfinished, x), self.renamed(line.whole, x));
        if first != line.whole {
            step.working =
                [first].into_iter().chain((last != first).then_some(last)).map(|it| writer.show(it)).collect();
        }
        for named in &self.named[known..] {
            self.introduce(step, *named);
        }
        if let Some([u, dv, du, v]) = search::parts(writer.library, strategy, line) {
            let [first, second] = self.names_of_parts();
            let [u, dv, du, v] = [u, dv, du, v].map(|term| term.at(variable));
            step.legend.push(self.equations(&[self.equation(first, u), self.differential(second, dv, variable)]));
            step.legend.push(self.equations(&[self.differential(first, du, variable), self.equation(second, v)]));
            let [u, dv, du, v] = [u, dv, du, v].map(|term| writer.show(term));
            step.parts = Some(Parts { u, dv, du, v });
        }
    }

    fn introduce(&self, step: &mut Step, Named { variable, outer, value }: Named) {
        let Some(rate) = algebra::derivative(value).map(algebra::compact) else { return };
        let mut equations = vec![self.equation(variable, value.at(outer))];
        let inverse = inverse(value).and_then(|inverse| Some((inverse, algebra::derivative(inverse)?)));
        match inverse.filter(|(_, back)| back.leaves() < rate.leaves()) {
            Some((inverse, back)) => equations.extend([
                self.equation(outer, inverse.at(variable)),
                self.differential(outer, back.at(variable), variable),
            ]),
            None => equations.push(self.differential(variable, rate.at(outer), outer)),
        }
        step.legend.push(self.equations(&equations));
        let [variable, value, derivative] =
            [variable, value.at(outer), rate.at(outer)].map(|term| self.writer.show(term));
        step.substitutions.push(Substitution { variable, value, derivative });
    }

    fn is_free(&self, name: &str) -> bool {
        let symbol = Term::symbol(name);
        name != self.writer.variable
            && !self.problem.contains(symbol)
            && self.named.iter().all(|named| named.variable != symbol)
    }

    fn names_of_parts(&self) -> [Term; 2] {
        let pairs = (0..).map(|n| ["u", "v"].map(|letter| numbered(letter, n)));
        let pair = pairs.into_iter().find(|pair| pair.iter().all(|name| self.is_free(name)));
        pair.unwrap_or_default().map(|name| Term::symbol(&name))
    }

    /// The variable that stands for a value of another.
    fn name(&mut self, outer: Term, value: Term) -> Term {
        if let Some(named) = self.named.iter().find(|named| (named.outer, named.value) == (outer, value)) {
            return named.variable;
        }
        let mut names = (0..).flat_map(|n| LETTERS.map(|letter| numbered(letter, n)));
        let variable = Term::symbol(&names.find(|name| self.is_free(name)).unwrap_or_default());
        self.named.push(Named { variable, outer, value });
        variable
    }

    /// A term in `variable`, with the body of each substitution in a variable of its own.
    fn renamed(&mut self, term: Term, variable: Term) -> Term {
        term.replace(&mut |part| match part.kind() {
            Kind::Call(SUBSTITUTION, &[body, value]) => {
                let inner = self.name(variable, value);
                Some(self.renamed(body, inner))
            }
            Kind::Call(INTEGRAL, &[integrand]) if !variable.is_x() => {
                Some(Term::inert_call(INTEGRAL, &[integrand.at(variable), variable]))
            }
            Kind::Variable => Some(variable),
            _ => (!part.has_x()).then_some(part),
        })
    }

    /// The variable of an integral where it first stands in a term.
    fn variable_of(&mut self, integral: Term, term: Term, variable: Term) -> Option<Term> {
        match term.kind() {
            _ if term == integral => Some(variable),
            _ if !term.has_integral() => None,
            Kind::Call(SUBSTITUTION, &[body, value]) => {
                let inner = self.name(variable, value);
                self.variable_of(integral, body, inner)
            }
            _ => term.children().iter().find_map(|child| self.variable_of(integral, *child, variable)),
        }
    }

    fn equation(&self, left: Term, right: Term) -> String {
        format!("{} = {}", self.writer.show(left), self.writer.show(right))
    }

    fn differential(&self, of: Term, rate: Term, by: Term) -> String {
        let [of, text, by] = [of, rate, by].map(|term| self.writer.show(term));
        match (self.writer.syntax == Syntax::Latex, rate.is_sum()) {
            _ if rate.is_one() => format!("d{of} = d{by}"),
            (true, true) => format!(r"d{of} = \left({text}\right) \, d{by}"),
            (true, false) => format!(r"d{of} = {text} \, d{by}"),
            (false, true) => format!("d{of} = ({text}) d{by}"),
            (false, false) => format!("d{of} = {text} d{by}"),
        }
    }

    fn equations(&self, equations: &[String]) -> String {
        equations.join(if self.writer.syntax == Syntax::Latex { r", \quad " } else { ", " })
    }
}

fn numbered(letter: &str, number: u32) -> String {
    if number == 0 { letter.to_owned() } else { format!("{letter}{number}") }
}

/// The inverse of a root, or of a function that takes no value twice, of a linear argument.
fn inverse(function: Term) -> Option<Term> {
    let (argument, value) = match (function.kind(), Described::of(function)) {
        (Kind::Power(base, n), _) if n.recip().is_integer() && !n.is_integer() => (base, Term::x().pow(n.recip())),
        (Kind::Call(_, &[argument]), Some(call)) if call.behaviour.period.is_none() => {
            let [formula] = call.behaviour.inverse[..] else { return None };
            (argument, call.value_with(formula, Term::x())?)
        }
        _ => return None,
    };
    let slope = algebra::derivative(argument).filter(|slope| !slope.has_x() && !slope.is_zero())?;
    Some((value - argument.at(Term::int(0))) / slope)
}
