//! Checks a rule with bounds: on each example, quadrature must give the same for the integral and for the result.

use super::{Coverage, Fault, Report};
use crate::definite::{self, Integral, Verdict};
use crate::facts::{self, Doubt, Fact};
use crate::rule::{self, Library};
use crate::syntax;
use crate::term::limits;
use integrule_schema::{Diagnostic, Entry, Text};

const WORK_FOR_EXAMPLE: u64 = 200_000_000;
/// How many signs of parameters a rule may ask for.
const SIGNS: usize = 4;

pub fn check(library: &Library, index: usize, report: &mut Report) {
    let Entry { record, source } = &library.loaded.rules[index];
    let name = &record.name.value;
    if record.examples.is_empty() {
        let problem = Diagnostic::on(source, &record.name, format!("`{name}` has no example"));
        report.add(Fault::NoExample, problem.hint("add `examples: [\"Int(f, (x, a, b))\"]`"));
    }
    for text in &record.examples {
        let (fault, message) = match verdicts(library, index, text, &mut report.coverage).as_deref() {
            None => (Fault::BadExample, format!("an example of `{name}` is no definite integral that can be read")),
            Some([]) => (Fault::Unmatched, format!("`{name}` does not apply to its example")),
            Some(all) if all.contains(&Verdict::Refuted) => (Fault::False, format!("quadrature refutes `{name}`")),
            Some(all) if all.contains(&Verdict::Confirmed) => {
                report.confirmed += 1;
                continue;
            }
            Some(_) => (Fault::Unevaluated, format!("quadrature neither confirms nor refutes `{name}`")),
        };
        report.add(fault, Diagnostic::on(source, text, message));
    }
}

/// The verdict for each row that applies to an example, under each choice of the signs that it asks for.
fn verdicts(library: &Library, index: usize, text: &Text, coverage: &mut Coverage) -> Option<Vec<Verdict>> {
    let problem = limits::attempt(WORK_FOR_EXAMPLE, || syntax::read(text, None, &library.spellings)).ok()?.ok()?;
    let [range] = &problem.ranges[..] else { return None };
    let integral = Integral::new(problem.integrand.split_constant_factor().1, range.low, range.high);
    let real: Vec<Fact> = integral.parameters().into_iter().map(Fact::Real).collect();
    let of_row = |row| {
        let job = || {
            let apply = limits::attempt(WORK_FOR_EXAMPLE, || {
                library.apply_definite(row, integral.term(), &|term| definite::primitive(library, term))
            });
            let (result, _) = apply.unwrap_or(Err(Doubt::Unknown))?;
            let verdict = limits::attempt(WORK_FOR_EXAMPLE, || definite::confirm_step(library, integral, result));
            Ok((verdict.unwrap_or(Verdict::Unsettled), rule::branches_run()))
        };
        facts::supposing(&real, || facts::cases(SIGNS, &job)).unwrap_or_default()
    };
    let rows = library.definite.iter().filter(|row| row.record == index);
    let mut verdicts = Vec::new();
    for (verdict, branches) in rows.flat_map(of_row).filter_map(|(_, outcome)| outcome.ok()) {
        coverage.confirmed.extend(branches.iter().filter(|_| verdict == Verdict::Confirmed));
        coverage.ran.extend(branches);
        verdicts.push(verdict);
    }
    Some(verdicts)
}
