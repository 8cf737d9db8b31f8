//! Finds an earlier rule that leaves a rule nothing to do.

use super::equation::Step;
use super::{Fault, Finding, Subject, is_own};
use crate::rule::{Application, Library};
use crate::term::{Term, limits};
use integrule_schema::{Diagnostic, Mark};

const WORK: u64 = 200_000;

/// How an earlier rule stands to a step. The later ones leave less to do.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cover {
    /// It closes the integral for good, or with an answer that is no larger.
    Better,
    Same,
}

/// A finding, if one earlier rule covers all the steps of the rule with this index. Those of its examples come first.
pub fn finding(library: &Library, index: usize, steps: impl Iterator<Item = Step>) -> Option<Finding> {
    let mut rivals: Option<Vec<(usize, Cover)>> = None;
    for step in steps {
        let records = library.candidates(step.left).map(|variant| (variant, library.rules[variant].record));
        let open = |record: usize| match &rivals {
            Some(rivals) => rivals.iter().find(|(rival, _)| *rival == record).map(|(_, cover)| *cover),
            None => Some(Cover::Same),
        };
        let covering = records
            .take_while(|(_, record)| *record < index)
            .filter_map(|(variant, record)| Some((record, open(record)?.min(cover(library, variant, &step)?))));
        rivals = Some(Some(covering.collect::<Vec<_>>()).filter(|rivals| !rivals.is_empty())?);
    }
    let (rival, cover) = rivals?.into_iter().rev().max_by_key(|(_, cover)| *cover)?;
    let own = |index| is_own(library, Subject::Rule(index).source(library));
    let [earlier, later] = [rival, index].map(|index| &library.loaded.rules[index]);
    let (first, second) = (&earlier.record.name.value, &later.record.name.value);
    let (fault, message) = match cover {
        Cover::Same => (Fault::Duplicate, format!("`{second}` is a duplicate of `{first}`, or of a case of it")),
        Cover::Better => (Fault::Shadowed, format!("`{second}` is shadowed by `{first}`")),
    };
    let hint = format!(
        "`{first}` comes first, and does as well wherever `{second}` was tried: \
         delete or disable one, reorder them, or add an example that tells them apart"
    );
    // To go before an inherited rule with a better one is what extensions are for.
    let at = if own(index) { later } else { (own(rival) && cover == Cover::Same).then_some(earlier)? };
    Some(Finding { fault, diagnostic: Diagnostic::on(&at.source, &at.record.name, message).hint(hint) })
}

fn cover(library: &Library, rival: usize, step: &Step) -> Option<Cover> {
    let variant = Some(&library.rules[rival]).filter(|it| !it.terminal && library.is_offered(rival, step.left))?;
    let solver = |integrand: Term| step.borrowed.iter().find(|(known, _)| *known == integrand).map(|(_, value)| *value);
    let Ok(Application::Applied(result, _)) =
        limits::attempt(WORK, || library.apply(variant, step.left, Some(&solver)))
    else {
        return None;
    };
    let is_as_small = !step.right.has_integral() && result.leaves() <= step.right.leaves() && !variant.has(Mark::Jumps);
    match result {
        _ if result == step.right => Some(Cover::Same),
        _ if result.has_integral() => None,
        _ => (variant.has(Mark::Final) || is_as_small && result.class() <= step.right.class()).then_some(Cover::Better),
    }
}
