//! Checks a helper: the values that its examples state, and its basis on those examples and on changes of them.

use super::dice::Dice;
use super::equation::antiderivative;
use super::mutation::mutate;
use super::{Fault, Report, show};
use crate::rule::{self, Claims, Example, Library};
use crate::term::{Random, Term, limits};
use crate::verify::{self, Domain, Relation, Verdict};
use integrule_schema::{Diagnostic, Entry, Text};

const WORK_FOR_EXAMPLE: u64 = 20_000_000;
const WORK_FOR_CHANGE: u64 = 100_000;
const CHANGES_OF_EACH_EXAMPLE: usize = 6;
const TRIES_FOR_CHANGES: usize = 60;

/// Why a call is not confirmed.
type Doubt = (Fault, String);

pub fn check(library: &Library, index: usize, seed: u64, report: &mut Report) {
    let Entry { record, source } = &library.loaded.defines[index];
    let solver = |integrand| antiderivative(library, integrand);
    let claims = match Claims::new(library, index, &solver) {
        Ok(claims) => claims,
        Err(diagnostic) => return report.add(Fault::BadExample, diagnostic),
    };
    if record.examples.is_empty() {
        let problem =
            Diagnostic::on(source, &record.name, format!("`{}` has a basis but no example", record.name.value));
        report.add(Fault::NoExample, problem.hint(format!("add `examples: [\"{}(...)\"]`", record.name.value)));
    }
    let random = Random::new(seed, Term::symbol(&record.name).fingerprint());
    let mut dice = Dice { random, real: false, constants: true, stock: Vec::new() };
    let finding = |text: &Text, example: &Example, (fault, why): Doubt, report: &mut Report| {
        let call = show(library, Term::inert_call(&record.name, &example.arguments));
        report.add(fault, Diagnostic::on(source, text, format!("`{call}` {why}")));
    };
    for text in &record.examples {
        let unread = |_| Err(Diagnostic::on(source, text, "this example has no value"));
        let example = match limits::attempt(WORK_FOR_EXAMPLE, || claims.example(text)).unwrap_or_else(unread) {
            Ok(example) => example,
            Err(diagnostic) => {
                report.add(Fault::BadExample, diagnostic);
                continue;
            }
        };
        if let Err(doubt) = judge(library, (index, &claims), &example, WORK_FOR_EXAMPLE, report) {
            finding(text, &example, doubt, report);
            continue;
        }
        let sides = claims.basis(&example.arguments);
        dice.real = sides.iter().flatten().flatten().any(|side| side.is_piecewise());
        let changes = (0..TRIES_FOR_CHANGES).filter(|_| !sides.is_empty()).filter_map(|_| {
            let change = || mutate(Term::list(&example.arguments), &mut dice)?.as_list();
            let arguments = limits::attempt(WORK_FOR_CHANGE, change).ok()??.to_vec();
            (arguments != example.arguments).then_some(Example { arguments, expected: None })
        });
        let false_change = changes.take(CHANGES_OF_EACH_EXAMPLE).find_map(|changed| {
            let doubt = judge(library, (index, &claims), &changed, WORK_FOR_CHANGE, report).err();
            Some((changed, doubt.filter(|(fault, _)| *fault == Fault::False)?))
        });
        if let Some((changed, doubt)) = false_change {
            finding(text, &changed, doubt, report);
        }
    }
}

fn judge(
    library: &Library,
    (index, claims): (usize, &Claims),
    example: &Example,
    work: u64,
    report: &mut Report,
) -> Result<(), Doubt> {
    let run = || Some((claims.value(&example.arguments)?, claims.basis(&example.arguments)));
    let (outcome, branches) = rule::traced(|| limits::attempt(work, run));
    let (value, basis) = outcome.ok().flatten().ok_or((Fault::Unmatched, "has no value".to_owned()))?;
    let stated = example.expected.map(|expected| Some([value, expected]));
    if stated.is_none() && basis.is_empty() {
        // That it has a value says nothing of its arithmetic.
        return Ok(());
    }
    for sides in stated.into_iter().chain(basis) {
        let [left, right] = sides.ok_or((Fault::Unevaluated, "leaves its basis without a value".to_owned()))?;
        let doubt = |fault, what| {
            let [value, left, right] = [value, left, right].map(|term| show(library, term));
            Err((fault, format!("gives `{value}`, and `{left} == {right}` {what}")))
        };
        match compare(left, right) {
            Verdict::Confirmed => {}
            Verdict::Unknown => return doubt(Fault::Unevaluated, "could not be evaluated"),
            Verdict::Refuted | Verdict::OffCuts => return doubt(Fault::False, "does not hold"),
        }
    }
    report.confirmed += 1;
    report.coverage.claimed.extend(branches.iter().map(|branch| (index, *branch)));
    report.coverage.confirmed.extend(branches);
    Ok(())
}

/// Two lists are compared item by item, and a list on the left of something else has each item compared with that.
fn compare(left: Term, right: Term) -> Verdict {
    let verdicts: Vec<Verdict> = match (left.as_list(), right.as_list()) {
        _ if left == right => return Verdict::Confirmed,
        (Some(a), Some(b)) if a.len() == b.len() => a.iter().zip(b).map(|(a, b)| compare(*a, *b)).collect(),
        (Some(items), None) => items.iter().map(|item| compare(*item, right)).collect(),
        (_, Some(_)) => return Verdict::Refuted,
        (None, None) => {
            let domain = if left.is_piecewise() || right.is_piecewise() { Domain::Real } else { Domain::Plane };
            return verify::examine(left, Relation::Equal, right, domain).verdict;
        }
    };
    let worst_first = [Verdict::Refuted, Verdict::OffCuts, Verdict::Unknown];
    worst_first.into_iter().find(|verdict| verdicts.contains(verdict)).unwrap_or(Verdict::Confirmed)
}
