//! Checks the values and the derivatives of a function against its numeric definition.

use super::equation::{Equation, Origin};
use super::template::{Dice, Template};
use super::{Fault, Report, show};
use crate::rule::Library;
use crate::term::REAL_FUNCTIONS;
use crate::term::{Knowledge, Term, limits};
use crate::verify::{self, Domain, Random, Relation, Verdict};
use integrule_schema::{Diagnostic, Entry, Function};
use rustc_hash::FxHashSet;

const INSTANCES_FOR_VALUE: usize = 12;
const WORK_FOR_DERIVATIVE: u64 = 1_000_000;

pub fn check(library: &Library, index: usize, report: &mut Report) {
    let entry = &library.loaded.functions[index];
    let real = REAL_FUNCTIONS.contains(&&*entry.record.name);
    (0..entry.record.derivatives.len()).for_each(|index| check_derivative(library, entry, index, real, report));
    super::behaviour::check(library, entry, report);
    (0..entry.record.values.len()).for_each(|index| check_value(library, entry, index, report));
}

fn check_value(library: &Library, Entry { record, source }: &Entry<Function>, index: usize, report: &mut Report) {
    let text = &record.values[index];
    let Some(written) = library.written_value(&record.name, index) else { return };
    let template = Template::new(library, written);
    let equation = Equation { library, origin: Origin::Value(index), template, relation: Relation::Equal, real: false };
    let mut dice = Dice {
        random: Random::new(0, Term::symbol(text).fingerprint()),
        real: false,
        constants: true,
        stock: Vec::new(),
    };
    let survey = equation.survey(Vec::new(), FxHashSet::default(), INSTANCES_FOR_VALUE, &mut dice);
    report.confirmed += survey.confirmed;
    let (name, at) = (&record.name.value, |message| Diagnostic::on(source, text, message));
    match (survey.false_step, survey.unevaluated) {
        (Some((term, why)), _) => {
            report
                .add(Fault::False, at(format!("a value of `{name}` is false for `{}`", show(library, term))).hint(why));
        }
        _ if survey.confirmed > 0 => {}
        (_, Some((term, why))) => {
            report.add(Fault::Unevaluated, at(format!("`{}` could not be evaluated", show(library, term))).hint(why));
        }
        (None, None) => {
            report.add(Fault::Untested, at(format!("no instance was found to test this value of `{name}` on")))
        }
    }
}

/// Compares a derivative with difference quotients, with symbols and then with integers as the other arguments.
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
    for symbolic in [true, false].into_iter().take(record.arguments.len()) {
        let arguments: Vec<Term> = (0..record.arguments.len()).map(|position| argument(position, symbolic)).collect();
        let derivative = limits::attempt(WORK_FOR_DERIVATIVE, || library.derivative(&record.name, &arguments, index));
        let Ok(Some(derivative)) = derivative else { continue };
        let call = Term::inert_call(&record.name, &arguments);
        let domain = if real { Domain::Real } else { Domain::Plane };
        match verify::examine(call, Relation::Slope, derivative, domain).verdict {
            Verdict::Confirmed => report.confirmed += 1,
            // A function that is not built in is defined by its derivatives.
            Verdict::Unknown => {}
            Verdict::Refuted | Verdict::OffCuts => {
                let message =
                    format!("the derivative of `{}` is not `{}`", show(library, call), show(library, derivative));
                return report.add(Fault::False, Diagnostic::on(source, &record.derivatives[index], message));
            }
        }
    }
}
