//! Says why a rule does not apply: at which subterm its pattern fails, or with which values a condition does.

use super::clause::{Loader, Statement};
use super::compile::Compiler;
use super::evaluate::{Evaluator, Solver};
use super::expression::{any, names_of};
use super::library::{Library, Variant};
use super::pattern::{MAYBE, Pattern, Scope};
use super::plan::{Part, WHOLE};
use super::sorts::{Sorts, is_hidden};
use crate::syntax::{Expr, Form};
use crate::term::{CONSTANTS, Kind, Term};
use integrule_schema::Entry;

/// Why a pattern does not match, and how many levels of it did.
pub type Mismatch = (usize, String);

impl Library {
    /// The value of a formula in a rule's names, for the first match that gets as far as a step.
    fn value_before(&self, variant: &Variant, step: usize, formula: &str, at: (Term, Solver)) -> Option<Term> {
        let Entry { record, source } = &self.loaded.rules[variant.record];
        let mut record = record.clone();
        record.basis.clear();
        record.result.value = formula.to_owned();
        let entry = Entry { record, source: source.clone() };
        let rows = Loader::new(&self.loaded).ok()?.rows(&Statement::of_rule(&entry), ..).ok()?;
        let clause = rows.get(variant.row)?;
        let later: Vec<usize> = (step..clause.conditions.len()).collect();
        let mut evaluator = Evaluator::new(self, Some(at.1));
        evaluator.ignored = &later;
        evaluator.run(clause, &[at.0])
    }

    /// The names in a step that have values when it is reached.
    pub fn values_at(&self, variant: &Variant, step: usize, term: Term, solver: Solver) -> Vec<(String, Term)> {
        let written = self.written_rule(variant.record).swap_remove(variant.row);
        let mut names = names_of(written.steps.get(step).map_or(&written.pattern, |step| &step.expr));
        names.sort_unstable();
        names.dedup();
        let is_function = |name: &str| name == "exp" || self.functions.contains_key(name);
        let value = |name: &str| Some((name.to_owned(), self.value_before(variant, step, name, (term, solver))?));
        names.into_iter().filter(|name| !is_function(name)).filter_map(value).collect()
    }

    /// Why the pattern of a rule fails, at once or at one of the steps that it unfolds to.
    pub fn mismatch(
        &self,
        variant: &Variant,
        step: Option<usize>,
        (term, solver): (Term, Solver),
        show: &dyn Fn(Term) -> String,
    ) -> Option<Mismatch> {
        let entry = &self.loaded.rules[variant.record];
        let (loader, statement) = (Loader::new(&self.loaded).ok()?, Statement::of_rule(entry));
        let (parsed, rows) = (statement.parse().ok()?, loader.tables.rows(statement.table, statement.source).ok()?);
        let mut draft = statement.draft(&parsed, rows.get(variant.row)?);
        draft.arrange(&loader.globals).ok()?;
        let compare = |pattern: &Expr, term: Term| {
            let pattern = Compiler::new(&loader.globals, draft.source, draft.sorts).shape(pattern).ok()?;
            Some(Comparer { sorts: draft.sorts, show }.fault(pattern, term))
        };
        let Some(step) = step else { return compare(&draft.patterns[0].expr, term) };
        let is_view = |expr: &Expr| matches!(&expr.form, Form::Name(name) if name == "#view");
        let line = draft.steps.get(step).filter(|line| line.part == Part::Pattern)?;
        let (view, whole) = (entry.record.view.as_deref().unwrap_or_default(), show(term));
        let finds_function =
            |expr: &Expr| any(expr, &mut |it| matches!(&it.form, Form::Call(head, _) if head == "#as_function"));
        let text = line.text.split_whitespace().collect::<Vec<_>>().join(" ");
        Some(match &line.expr.form {
            Form::Bind(left, _) if is_view(left) => (0, format!("the view `{view}` has no value on `{whole}`")),
            Form::Bind(pattern, right) if is_view(right) => {
                let seen = self.value_before(variant, step, &format!("{view}({WHOLE})"), (term, solver))?;
                let (depth, fault) = compare(pattern, seen)?;
                (depth + 1, format!("the view `{view}` gives `{}`, and {fault}", show(seen)))
            }
            Form::Bind(left, right) if finds_function(right) => {
                let name = names_of(left).concat();
                (step + 1, format!("`{whole}` is not `{text}`, since x would stay outside the arguments of `{name}`"))
            }
            _ => (step + 1, format!("`{whole}` lacks a part that `{text}` needs")),
        })
    }
}

/// Takes a pattern, still a term, apart beside a term that it does not match.
struct Comparer<'a> {
    sorts: Sorts<'a>,
    show: &'a dyn Fn(Term) -> String,
}

fn name_of(pattern: Term) -> Option<&'static str> {
    if let Kind::Symbol(name) = pattern.kind() { Some(name).filter(|name| !CONSTANTS.contains(name)) } else { None }
}

fn is_optional(pattern: Term) -> bool {
    name_of(pattern).is_some_and(|name| name.ends_with('?')) || matches!(pattern.kind(), Kind::Call(MAYBE, _))
}

impl Comparer<'_> {
    fn matches(&self, pattern: Term, term: Term) -> bool {
        let mut scope = Scope::new(self.sorts);
        let pattern = Pattern::whole(pattern, &mut scope);
        pattern.matches(term, &mut vec![None; scope.slots], &mut |_| true)
    }

    fn quoted(&self, term: Term) -> String {
        let hide = &mut |part| name_of(part).filter(|name| is_hidden(name)).map(|_| Term::symbol("…"));
        format!("`{}`", (self.show)(term.replace(hide)))
    }

    fn fault(&self, pattern: Term, term: Term) -> Mismatch {
        let (wanted, found) = (self.quoted(pattern), self.quoted(term));
        let inside = |part: Term, subterm: Term| {
            (!self.matches(part, subterm)).then(|| self.fault(part, subterm)).map(|(depth, fault)| (depth + 1, fault))
        };
        let within = match (pattern.kind(), term.kind()) {
            _ if name_of(pattern).is_some() => {
                Some((0, format!("{wanted} stands for a constant, and {found} holds x")))
            }
            (Kind::Call(head, parts), Kind::Call(own, arguments)) if head == own => {
                parts.iter().zip(arguments).find_map(|(part, argument)| inside(*part, *argument))
            }
            (Kind::Power(base, n), Kind::Power(own, m)) if self.matches(base, own) => inside(n, m).map(deeper),
            (Kind::Power(base, n), _) if self.matches(base, term) && !is_optional(n) => {
                Some((1, format!("{found} has no exponent for {}{}", self.quoted(n), advice(n))))
            }
            (Kind::Power(base, n), kind) if is_optional(n) || matches!(kind, Kind::Power(..)) => {
                let same_exponent =
                    matches!(kind, Kind::Power(..)) && name_of(n).is_none() && self.matches(n, term.exponent());
                let is_alike = same_exponent || base.is_sum() && term.base().is_sum();
                inside(base, term.base()).map(|(depth, fault)| (depth - usize::from(!is_alike), fault))
            }
            (Kind::Product(parts), _) => self.among("factor", (pattern, parts), (term, term.factors())),
            (Kind::Sum(parts), _) => self.among("term", (pattern, parts), (term, term.terms())),
            _ => None,
        };
        within.unwrap_or_else(|| (0, format!("{wanted} does not match {found}")))
    }

    /// The fault in a sum or a product.
    fn among(&self, operand: &str, pattern: (Term, &[Term]), (term, operands): (Term, &[Term])) -> Option<Mismatch> {
        let (wanted, found) = (self.quoted(pattern.0), self.quoted(term));
        let (names, mut parts): (Vec<Term>, Vec<Term>) = pattern.1.iter().partition(|part| name_of(**part).is_some());
        parts.retain(|part| names.is_empty() || part.as_number().is_none());
        // A part that few operands match chooses first.
        parts.sort_by_cached_key(|part| operands.iter().filter(|it| self.matches(*part, **it)).count());
        let (mut left, mut missing) = (operands.to_vec(), None);
        for part in parts {
            match left.iter().position(|it| self.matches(part, *it)) {
                Some(place) => _ = left.remove(place),
                None => missing = missing.or(Some(part).filter(|part| !is_optional(*part))),
            }
        }
        let met = operands.len() - left.len();
        if let Some(part) = missing {
            let faults = left.iter().filter(|it| it.has_x()).map(|it| (self.fault(part, *it), self.quoted(*it)));
            let nearest = faults.max_by_key(|((depth, _), _)| *depth);
            return Some(match nearest.filter(|((depth, _), _)| *depth > 0) {
                Some(((depth, fault), place)) if fault.starts_with("in ") || fault.contains(&place) => {
                    (met + depth, fault)
                }
                Some(((depth, fault), place)) => (met + depth, format!("in {place}, {fault}")),
                None => (met, format!("no {operand} of {found} matches {}", self.quoted(part))),
            });
        }
        let takes = |name: &Term, it: &Term| self.matches(*name, *it);
        if let Some(extra) = left.iter().find(|it| !names.iter().any(|name| takes(name, it))) {
            return Some((met, format!("nothing in {wanted} takes the {operand} {}", self.quoted(*extra))));
        }
        if let Some(name) = names.iter().find(|name| !is_optional(**name) && !left.iter().any(|it| takes(name, it))) {
            return Some((met + 1, format!("{found} has no {operand} for {}{}", self.quoted(*name), advice(*name))));
        }
        Some((met, format!("each {operand} of {wanted} matches in {found}, but not with the same values of the names")))
    }
}

fn deeper((depth, fault): Mismatch) -> Mismatch {
    (depth + 1, fault)
}

fn advice(absent: Term) -> String {
    name_of(absent).filter(|name| !is_hidden(name)).map_or(String::new(), |name| format!("; `{name}?` may be absent"))
}
