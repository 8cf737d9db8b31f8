//! A compiled record as it was written, for the tools that test or explain it. Nothing of this is kept at run time.

use super::clause::{Loader, Statement, draft_of_case};
use super::expression::mentions;
use super::library::Library;
use super::names::arguments;
use super::plan::{Draft, Line, Part};
use super::table::Row;
use crate::syntax::{self, Expr, Form};
use crate::term::Term;

/// One row of a rule or an identity, or one value of a function.
pub struct Written {
    pub pattern: Expr,
    /// The names of the pattern that may hold x, its functions among them.
    pub varying: Vec<String>,
    /// In the order in which they are evaluated, which is how an `Application` counts them.
    pub steps: Vec<Step>,
}

pub struct Step {
    part: Part,
    pub expr: Expr,
    /// The condition, the `let`, the declaration or the pattern that it comes from.
    pub text: String,
}

impl Step {
    /// Whether it is part of matching the pattern.
    pub fn is_pattern(&self) -> bool {
        self.part == Part::Pattern
    }

    /// What it means that this step failed.
    pub fn failure(&self) -> String {
        match self.part {
            Part::When => format!("the condition `{}` does not hold", self.text),
            Part::Tactic => format!("the tactic `{}` does not hold", self.text),
            Part::Sort | Part::HelperSort => format!("`{}` does not hold", self.text),
            Part::Pattern => format!("`{}` does not match", self.text),
            Part::Let => format!("`{}` has no value, or does not match", self.text),
        }
    }
}

// The library was compiled from these texts, so they have no errors.
impl Library {
    pub fn written_rule(&self, record: usize) -> Vec<Written> {
        self.written(&Statement::of_rule(&self.loaded.rules[record])).unwrap_or_default()
    }

    pub fn written_identity(&self, record: usize) -> Vec<Written> {
        self.written(&Statement::of_identity(&self.loaded.identities[record])).unwrap_or_default()
    }

    pub fn written_value(&self, function: &str, index: usize) -> Option<Written> {
        let entry = self.loaded.functions.iter().find(|entry| entry.record.name.value == function)?;
        let (loader, text) = (Loader::new(&self.loaded).ok()?, entry.record.values.get(index)?);
        let case = syntax::parse_case(text).ok()?;
        let left = arguments(&case.left, function).ok()?;
        let draft = draft_of_case(&entry.source, &entry.record.vars, (text, &case), left, &Row::default());
        written(&loader, draft, case.left.clone())
    }

    /// The value of the helper or the primitive of this name.
    pub fn computed(&self, name: &str, arguments: &[Term]) -> Option<Term> {
        let primitive = super::primitives::find(name).filter(|primitive| primitive.arity == arguments.len());
        self.helper(name, arguments).or_else(|| (primitive?.run)(arguments))
    }

    fn written(&self, statement: &Statement) -> Option<Vec<Written>> {
        let (loader, parsed) = (Loader::new(&self.loaded).ok()?, statement.parse().ok()?);
        let row = |row| written(&loader, statement.draft(&parsed, row), row.fill(&parsed.pattern.expr).into_owned());
        loader.tables.rows(statement.table, statement.source).ok()?.iter().map(row).collect()
    }
}

fn written<'a>(loader: &'a Loader, mut draft: Draft<'a>, pattern: Expr) -> Option<Written> {
    let (mut varying, sorts) = (Vec::new(), draft.sorts);
    let is_argument = |name: &str| {
        let is_it = |line: &Line| matches!(&line.expr.form, Form::Name(own) if own == name);
        draft.is_case && draft.source.layer.format > 1 && sorts.of(name).is_none() && draft.patterns.iter().any(is_it)
    };
    mentions(&pattern, |name| {
        let is_function = loader.globals.resolve(name, draft.source).is_some() && sorts.of(name).is_none();
        varying.extend((!is_function && (sorts.is_wild(name) || is_argument(name))).then(|| name.to_owned()));
        false
    });
    draft.arrange(&loader.globals).ok()?;
    let step = |Line { part, expr, text }: Line| {
        let mut declared = None;
        if matches!(part, Part::Sort | Part::HelperSort) {
            mentions(&expr, |name| {
                declared = sorts.of(name).map(|sort| format!("{name}: {sort}"));
                declared.is_some()
            });
        }
        let text = declared.unwrap_or_else(|| text.split_whitespace().collect::<Vec<_>>().join(" "));
        Step { part, expr: expr.into_owned(), text }
    };
    Some(Written { pattern, varying, steps: draft.steps.into_iter().map(step).collect() })
}
