//! Checks the values and the derivatives of a function against its numeric definition.

use super::dice::Dice;
use super::equation::{Equation, Origin};
use super::template::Template;
use super::{Fault, Finding, Report, show};
use crate::rule::{self, Library};
use crate::term::{Kind, Knowledge, Random, Term, is_of_real_variable, limits};
use crate::verify::{self, Domain, Relation, Verdict};
use integrule_schema::{Diagnostic, Entry, Function, Source};
use rustc_hash::FxHashSet;

const INSTANCES_FOR_VALUE: usize = 12;
const WORK_FOR_DERIVATIVE: u64 = 1_000_000;

pub fn check(library: &Library, index: usize, seed: u64, report: &mut Report) {
    let entry = &library.loaded.functions[index];
    let real = is_of_real_variable(&entry.record.name);
    (0..entry.record.derivatives.len()).for_each(|index| check_derivative(library, entry, index, real, report));
    let ((), branches) = rule::traced(|| super::behaviour::check(library, entry, report));
    report.coverage.confirmed.extend(branches);
    (0..entry.record.values.len()).for_each(|index| check_value(library, entry, index, seed, report));
}

fn check_value(
    library: &Library,
    Entry { record, source }: &Entry<Function>,
    index: usize,
    seed: u64,
    report: &mut Report,
) {
    let text = &record.values[index];
    let Some(written) = library.written_value(&record.name, index) else { return };
    let template = Template::new(library, written, &record.vars);
    let equation = Equation { library, origin: Origin::Value(index), template, relation: Relation::Equal, real: false };
    let mut dice = Dice {
        random: Random::new(seed, Term::symbol(text).fingerprint()),
        real: false,
        constants: true,
        stock: Vec::new(),
    };
    let survey = equation.survey(Vec::new(), FxHashSet::default(), INSTANCES_FOR_VALUE, &mut dice);
    survey.confirmed.iter().for_each(|step| report.confirm(step));
    let (name, at) = (&record.name.value, |message| Diagnostic::on(source, text, message));
    match (survey.false_step, survey.unevaluated) {
        (Some((term, why)), _) => {
            report
                .add(Fault::False, at(format!("a value of `{name}` is false for `{}`", show(library, term))).hint(why));
        }
        _ if !survey.confirmed.is_empty() => {}
        (_, Some((term, why))) => {
            report.add(Fault::Unevaluated, at(format!("`{}` could not be evaluated", show(library, term))).hint(why));
        }
        (None, None) => {
            report.add(Fault::Untested, at(format!("no instance was found to test this value of `{name}` on")))
        }
    }
}

/// The finding on a function whose slope is unknown, if it has a series or an initial value that should give it.
fn unevaluated(record: &Function, source: &Source) -> Option<Finding> {
    let (text, hint) = match (&record.series, &record.initial) {
        (_, Some(initial)) => {
            (&initial.at, "the derivative must have a value here, and all that it calls a definition")
        }
        (Some(series), _) => (series, "its terms must have values, and fall off quickly for arguments of size 1"),
        _ => return None,
    };
    let diagnostic = Diagnostic::on(source, text, format!("`{}` could not be evaluated", record.name.value));
    Some(Finding { fault: Fault::Unevaluated, diagnostic: diagnostic.hint(hint) })
}

/// The generic arguments with one of them 0, 1 or another plus 1, wherever the derivative has a formula apart for that.
fn special_arguments(generic: &[Term], derivative: &dyn Fn(&[Term]) -> Option<Term>) -> Vec<Vec<Term>> {
    let Some(general) = derivative(generic) else { return Vec::new() };
    let symbols = || generic.iter().copied().filter(|argument| matches!(argument.kind(), Kind::Symbol(_)));
    let mut found = Vec::new();
    for old in symbols() {
        let shifted = symbols().filter(|other| *other != old).map(|other| other + Term::int(1));
        for new in shifted.chain([0, 1].map(Term::int)) {
            let arguments: Vec<Term> = generic.iter().map(|argument| argument.substitute(old, new)).collect();
            let expected = limits::attempt(WORK_FOR_DERIVATIVE, || general.substitute(old, new)).ok();
            found.extend((derivative(&arguments) != expected).then_some(arguments));
        }
    }
    found
}

/// Compares a derivative with difference quotients, with symbols, integers and special values as the other arguments.
fn check_derivative(
    library: &Library,
    Entry { record, source }: &Entry<Function>,
    index: usize,
    real: bool,
    report: &mut Report,
) {
    let argument = |position: usize, symbolic: bool| {
        let value =
            |name: &str, n| if symbolic { Term::symbol(&format!("{name}{n}")) } else { Term::int(n as i64 + 2) };
        let name = &record.arguments[position];
        match &*record.name {
            _ if position == index => Term::x(),
            "hyper" if position < 2 => Term::list(&[value(name, 2 * position), value(name, 2 * position + 1)]),
            _ => value(name, position),
        }
    };
    let all = |symbolic| (0..record.arguments.len()).map(|position| argument(position, symbolic)).collect::<Vec<_>>();
    let derivative = |arguments: &[Term]| {
        limits::attempt(WORK_FOR_DERIVATIVE, || library.derivative(&record.name, arguments, index)).ok()?
    };
    let mut instances: Vec<Vec<Term>> = [true, false].into_iter().take(record.arguments.len()).map(all).collect();
    if record.derivatives[index].contains("if(") {
        instances.extend(special_arguments(&all(true), &derivative));
    }
    for (place, arguments) in instances.into_iter().enumerate() {
        let Some(derivative) = derivative(&arguments) else { continue };
        let call = Term::inert_call(&record.name, &arguments);
        let domain = if real { Domain::Real } else { Domain::Plane };
        match verify::examine(call, Relation::Slope, derivative, domain).verdict {
            Verdict::Confirmed => report.confirmed += 1,
            Verdict::Unknown if place == 0 && index + 1 == arguments.len() => {
                report.findings.extend(unevaluated(record, source))
            }
            Verdict::Unknown => {}
            Verdict::Refuted | Verdict::OffCuts => {
                let message =
                    format!("the derivative of `{}` is not `{}`", show(library, call), show(library, derivative));
                return report.add(Fault::False, Diagnostic::on(source, &record.derivatives[index], message));
            }
        }
    }
}
