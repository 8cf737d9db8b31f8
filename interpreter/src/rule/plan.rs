//! Puts the sorts, conditions and local names of one clause into the order in which they are evaluated.
//!
//! Each test runs as soon as its names have values. Only when no test is ready does the next name get its value.

use super::compile::error;
use super::expression::{bind, call, mentions, name, names_of};
use super::names::{Globals, located};
use super::sorts::{self, Sorts};
use super::unfold::Unfolder;
use crate::syntax::{Expr, Form};
use crate::term::ROOT;
use integrule_schema::{Diagnostic, Sort, Source, Text};
use std::borrow::Cow;

/// The name of the whole term that a pattern matched.
pub const WHOLE: &str = "integrand";

/// Where a step comes from. Of the steps that are ready, the first in this order goes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    Sort,
    When,
    Tactic,
    /// A sort that a helper decides, which may be costly.
    HelperSort,
    Pattern,
    Let,
}

/// A condition or a binding, and the text that it stands in.
#[derive(Clone)]
pub struct Line<'a> {
    pub part: Part,
    pub expr: Cow<'a, Expr>,
    pub text: &'a Text,
}

/// One clause as it is written, with a row of its table filled in.
pub struct Draft<'a> {
    pub source: &'a Source,
    pub sorts: Sorts<'a>,
    /// Whether the patterns are the arguments of a case, where a name that stands alone takes any value.
    pub is_case: bool,
    pub view: Option<&'a Text>,
    pub patterns: Vec<Line<'a>>,
    pub symbols: Vec<(&'a Text, Option<Line<'a>>)>,
    pub steps: Vec<Line<'a>>,
    /// The functions that the patterns name, with their numbers of arguments.
    pub functions: Vec<(String, usize)>,
}

impl Line<'_> {
    /// The pattern and the value, if it gives names their values for the later steps.
    fn binding(&self) -> Option<(&Expr, &Expr)> {
        match &self.expr.form {
            Form::Bind(pattern, value) if self.part != Part::Tactic => Some((pattern, value)),
            _ => None,
        }
    }

    pub fn bound_names(&self) -> Vec<&str> {
        self.binding().map_or(Vec::new(), |(pattern, _)| names_of(pattern))
    }
}

impl<'a> Draft<'a> {
    /// Leaves ordinary patterns, and the steps in their order. Format 1 is written that way already.
    pub fn arrange(&mut self, globals: &'a Globals<'a>) -> Result<(), Diagnostic> {
        if matches!(self.sorts, Sorts::ByLetter) {
            return Ok(());
        }
        self.refuse_undeclared()?;
        self.unfold(globals)?;
        self.add_sorts();
        if self.steps.iter().any(|step| step.part != Part::When) {
            self.schedule();
        }
        Ok(())
    }

    /// By custom u, v and w hold x, so it would be a trap to take them for constants.
    fn refuse_undeclared(&self) -> Result<(), Diagnostic> {
        for Line { expr, text, .. } in &self.patterns {
            let is_meant_to_vary = |it: &&str| matches!(*it, "u" | "v" | "w") && self.sorts.of(it).is_none();
            let is_bound = |it: &&str| self.steps.iter().any(|step| step.bound_names().contains(it));
            let stands_alone = |it: &&str| {
                self.is_case && self.patterns.iter().any(|line| matches!(&line.expr.form, Form::Name(own) if own == it))
            };
            if let Some(it) =
                names_of(expr).into_iter().filter(is_meant_to_vary).find(|it| !is_bound(it) && !stands_alone(it))
            {
                let problem = located(self.source, text)(error(expr, format!("`{it}` has no sort")));
                return Err(problem.hint(format!("add `vars: {{\"{it}\": Any}}`, or `Constant` if it is free of x")));
            }
        }
        Ok(())
    }

    fn unfold(&mut self, globals: &'a Globals<'a>) -> Result<(), Diagnostic> {
        let (source, mut all) = (self.source, Vec::new());
        let mut unfolder = Unfolder::new(globals, source, self.sorts);
        let named = self.steps.iter().filter(|step| step.part == Part::Let).filter_map(Line::binding);
        unfolder.given.extend(
            named.filter_map(|(left, _)| if let Form::Name(it) = &left.form { Some(it.clone()) } else { None }),
        );
        let lines =
            self.patterns.iter_mut().map(|line| (line, true)).chain(self.steps.iter_mut().map(|line| (line, false)));
        for (line, is_pattern) in lines {
            let Some(pattern) = (if is_pattern { Some(&*line.expr) } else { line.binding().map(|it| it.0) }) else {
                continue;
            };
            if line.part == Part::Let {
                unfolder.admit_function(pattern);
            }
            if unfolder.has_work(pattern) {
                let (mut pending, whole) = (Vec::new(), line.expr.to_mut());
                let pattern = if let Form::Bind(pattern, _) = &mut whole.form { pattern } else { whole };
                unfolder.unfold(pattern, &mut pending).map_err(located(source, line.text))?;
                all.extend(pending.into_iter().map(|pending| (pending, line.text)));
            }
        }
        if let (Some(view), [pattern, ..]) = (self.view, &mut self.patterns[..]) {
            let whole = Expr { form: Form::Name(WHOLE.to_owned()), span: 0..view.len() };
            let (seen, written) = (name("#view", &whole), name("#view", &pattern.expr));
            let viewing = Line { part: Part::Pattern, expr: Cow::Owned(bind(seen, call(view, [whole]))), text: view };
            let shape = std::mem::replace(pattern.expr.to_mut(), name("#whole", &written));
            self.steps.splice(0..0, [viewing, Line { expr: Cow::Owned(bind(shape, written)), ..pattern.clone() }]);
        }
        if !all.is_empty() {
            let matched = self.patterns.iter().flat_map(|line| names_of(&line.expr));
            let named = self.steps.iter().flat_map(Line::bound_names).chain(self.symbols.iter().map(|it| &**it.0));
            let mut known: Vec<String> = matched.chain(named).map(str::to_owned).collect();
            for (pending, text) in all {
                let conditions = unfolder.conditions(pending, &mut known).into_iter();
                self.steps.extend(conditions.map(|expr| Line { part: Part::Pattern, expr: Cow::Owned(expr), text }));
            }
        }
        self.functions = unfolder.functions;
        Ok(())
    }

    fn add_sorts(&mut self) {
        let mut lines = Vec::new();
        for (it, (text, sort)) in self.sorts.all().filter(|(_, (_, sort))| !matches!(sort, Sort::Any | Sort::Constant))
        {
            let matched = self.patterns.iter().any(|line| names_of(&line.expr).contains(&it));
            let bound = self.steps.iter().any(|step| step.bound_names().contains(&it));
            if !matched && !bound {
                continue;
            }
            let start = it.as_ptr() as usize - text.as_ptr() as usize;
            let value = Expr { form: Form::Name(it.to_owned()), span: start..start + it.len() };
            // A function has its sort in each of its arguments.
            let arity = self.functions.iter().find(|(known, _)| known == it).map_or(1, |(_, arity)| *arity);
            let varied =
                |place| (0..arity).map(|k| name(if k == place { "x" } else { ROOT }, &value)).collect::<Vec<_>>();
            let values = (0..arity).map(|place| if arity == 1 { value.clone() } else { call(it, varied(place)) });
            let tests = values.flat_map(|value| sorts::conditions(sort, &value));
            let part = if matches!(sort, Sort::Is(_)) { Part::HelperSort } else { Part::Sort };
            lines.extend(tests.map(|expr| Line { part, expr: Cow::Owned(expr), text }));
        }
        self.steps.append(&mut lines);
    }

    fn schedule(&mut self) {
        self.steps.sort_by_key(|step| step.part);
        let matched: Vec<&str> = self.patterns.iter().flat_map(|line| names_of(&line.expr)).collect();
        // Each name without a value yet, with a step that gives it one.
        let mut open: Vec<(&str, usize)> = (self.steps.iter().enumerate())
            .flat_map(|(index, step)| step.bound_names().into_iter().map(move |it| (it, index)))
            .filter(|(it, _)| !matched.contains(it))
            .collect();
        let needs = |index: usize, step: &Line<'_>| {
            let is_later_when =
                |giver: usize| step.part == Part::When && self.steps[giver].part == Part::When && giver > index;
            let mut needs = Vec::new();
            let mut note = |it: &str| {
                let givers = open.iter().filter(|(own, giver)| *own == it && *giver != index && !is_later_when(*giver));
                needs.extend(givers.map(|(own, _)| *own));
                false
            };
            mentions(step.binding().map_or(&step.expr, |(_, value)| value), &mut note);
            // What a new variable stands for is needed wherever the variable goes back to x.
            if mentions(&step.expr, |it| matches!(it, "D" | "Int" | "integral")) {
                let used = self.symbols.iter().filter(|(symbol, _)| mentions(&step.expr, |it| it == &***symbol));
                used.flat_map(|(_, value)| value).for_each(|value| _ = mentions(&value.expr, &mut note));
            }
            needs
        };
        let mut waiting: Vec<_> =
            self.steps.iter().enumerate().map(|(index, step)| (index, needs(index, step))).collect();
        let mut order = Vec::with_capacity(waiting.len());
        while !waiting.is_empty() {
            let is_ready =
                |(_, needs): &(usize, Vec<&str>)| needs.iter().all(|it| open.iter().all(|(own, _)| own != it));
            // If none is ready, names depend on one another in a circle, and compiling the first says which.
            let (index, _) = waiting.remove(waiting.iter().position(is_ready).unwrap_or(0));
            let given = self.steps[index].bound_names();
            open.retain(|(it, _)| !given.contains(it));
            order.push(index);
        }
        let mut steps: Vec<_> = std::mem::take(&mut self.steps).into_iter().map(Some).collect();
        self.steps = order.into_iter().filter_map(|index| steps[index].take()).collect();
    }
}
