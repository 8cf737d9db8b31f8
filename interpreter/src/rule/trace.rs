//! Tells which helper cases and which branches of `if` and `first` have run, and which terms of a result were not 0.
//!
//! Only a library that is compiled for the purpose reports them, so other runs pay nothing.

use super::clause::{Loader, Statement};
use super::evaluate;
use super::expression::{any, call, for_each_part, number};
use super::library::{Library, Variant};
use super::plan::{Draft, Line, Part};
use crate::syntax::{Expr, Form};
use crate::term::{self, Term};
use integrule_schema::{Diagnostic, Entry, Loaded, Source, Text};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

/// The head of the call that notes a branch, and passes on its value.
pub const RAN: &str = "#ran";

/// Depends on the place of a branch alone, so it is the same for each row of a table and each setting of the flags.
/// That of a term is negative.
pub type BranchId = i64;

#[derive(Clone, Copy, PartialEq)]
pub enum BranchKind {
    /// Of a helper.
    Case,
    /// Of an `if` or a `first`.
    Choice,
    /// Of a sum in a result. It counts as run only where it is not 0.
    Term,
}

pub struct Branch {
    pub id: BranchId,
    /// The bytes of its file.
    pub span: Range<usize>,
    pub kind: BranchKind,
    /// Whether it does arithmetic, which might be wrong.
    pub computes: bool,
}

/// A record, by its index in the lists of `Library::loaded`.
#[derive(Clone, Copy)]
pub enum Owner {
    Helper(usize),
    Rule(usize),
    Identity(usize),
}

/// Collects the branches of the clauses that a loader compiles.
#[derive(Default)]
pub struct Tracer(Mutex<Vec<Branch>>);

/// The branches that have given a value in this arena.
#[derive(Default)]
struct Ran {
    ever: FxHashSet<BranchId>,
    lately: FxHashSet<BranchId>,
}

impl Tracer {
    /// Marks the branches of a clause, and gives its result with the marks.
    pub(super) fn mark<'a>(&self, draft: &mut Draft, result: &Line<'a>) -> Line<'a> {
        let (source, mut result) = (draft.source, result.clone());
        let written = draft.steps.iter_mut().filter(|step| step.part != Part::Pattern);
        for Line { expr, text, .. } in written.chain(draft.symbols.iter_mut().flat_map(|(_, value)| value)) {
            self.mark_within(expr.to_mut(), source, text);
        }
        self.mark_terms(result.expr.to_mut(), source, result.text);
        self.mark_within(result.expr.to_mut(), source, result.text);
        if draft.is_case {
            self.mark_branch(result.expr.to_mut(), source, result.text, BranchKind::Case);
        }
        result
    }

    fn mark_within(&self, expr: &mut Expr, source: &Source, text: &Text) {
        for_each_part(expr, &mut |part| self.mark_within(part, source, text));
        if let Form::Call(head, arguments) = &mut expr.form
            && matches!(head.as_str(), "if" | "first")
        {
            let branches = arguments.iter_mut().skip(usize::from(head == "if"));
            branches.for_each(|branch| self.mark_branch(branch, source, text, BranchKind::Choice));
        }
    }

    /// A sum within a call or a power, or of names alone, may repeat a part of the pattern, and is left as it is.
    fn mark_terms(&self, expr: &mut Expr, source: &Source, text: &Text) {
        let has_call = any(expr, &mut |part| matches!(part.form, Form::Call(..)));
        match &mut expr.form {
            Form::Sum(terms) if has_call => terms.iter_mut().for_each(|term| {
                self.mark_terms(term, source, text);
                self.mark_branch(term, source, text, BranchKind::Term);
            }),
            Form::Product(factors) => factors.iter_mut().for_each(|factor| self.mark_terms(factor, source, text)),
            Form::Call(head, arguments) if matches!(head.as_str(), "total" | "each") => {
                arguments.last_mut().into_iter().for_each(|body| self.mark_terms(body, source, text));
            }
            _ => {}
        }
    }

    fn mark_branch(&self, expr: &mut Expr, source: &Source, text: &Text, kind: BranchKind) {
        let Some(span) = text.span_in(&source.text, expr.span.clone()) else { return };
        let id = (FxBuildHasher.hash_one((&source.path, &span)) >> 1).cast_signed();
        let id = if kind == BranchKind::Term { !id } else { id };
        let computes = any(expr, &mut |part| matches!(part.form, Form::Sum(_) | Form::Product(_) | Form::Power(..)));
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(Branch { id, span, kind, computes });
        *expr = call(RAN, [expr.clone(), number(id, expr)]);
    }

    fn take(&self) -> Vec<Branch> {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Library {
    /// A library whose branches report that they ran, and the list of them. Its index is that of the plain one.
    pub fn traced(loaded: Loaded) -> Result<(Self, Vec<(Owner, Branch)>), Diagnostic> {
        let (mut library, tracer, mut branches) = (Self::compile(loaded)?, Tracer::default(), Vec::new());
        let Self { loaded, defines, rules, identities, .. } = &mut library;
        term::scope(None, || {
            let loader = Loader { tracer: Some(&tracer), ..Loader::new(loaded)? };
            let mut collect = |owner| branches.extend(tracer.take().into_iter().map(|branch| (owner, branch)));
            for (index, Entry { record: it, source }) in loaded.defines.iter().enumerate() {
                defines[index] = loader.cases(source, &it.name, (&it.table, &it.vars, &it.symbols), &it.cases)?.into();
                collect(Owner::Helper(index));
            }
            let mut mark = |rows: &mut [Variant], statement: Statement, owner| {
                rows.iter_mut().zip(loader.rows(&statement, ..)?).for_each(|(row, marked)| row.clause = marked.into());
                collect(owner);
                Ok::<_, Diagnostic>(())
            };
            for rows in rules.chunk_by_mut(|a, b| a.record == b.record) {
                let index = rows[0].record;
                mark(rows, Statement::of_rule(&loaded.rules[index]), Owner::Rule(index))?;
            }
            identities.chunk_by_mut(|a, b| a.record == b.record).try_for_each(|rows| {
                let index = rows[0].record;
                mark(rows, Statement::of_identity(&loaded.identities[index]), Owner::Identity(index))
            })
        })?;
        Ok((library, branches))
    }
}

pub(super) fn note(value: Term, id: Term) -> Option<Term> {
    let (id, mut ran) = (id.as_i64()?, term::cache::<Ran>().borrow_mut());
    if id >= 0 || !value.is_zero() {
        ran.ever.insert(id);
        ran.lately.insert(id);
    }
    Some(value)
}

/// Runs `job`, and lists the branches that gave a value in it.
pub fn traced<T>(job: impl FnOnce() -> T) -> (T, FxHashSet<BranchId>) {
    // A call that is remembered would not run again.
    evaluate::forget_calls();
    term::cache::<Ran>().borrow_mut().lately.clear();
    (job(), std::mem::take(&mut term::cache::<Ran>().borrow_mut().lately))
}

/// The branches that have given a value in this arena.
pub fn branches_run() -> FxHashSet<BranchId> {
    term::cache::<Ran>().borrow().ever.clone()
}
