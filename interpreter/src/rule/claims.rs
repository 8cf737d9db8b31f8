//! The examples and the basis of a helper. They are compiled only to be tested.

use super::clause::Loader;
use super::compile::error;
use super::evaluate::{Evaluator, Solver};
use super::expression::{any, name, names_of};
use super::formula::Clause;
use super::library::Library;
use super::names::located;
use super::plan::{Draft, Line, Part};
use super::sorts::Sorts;
use crate::syntax::{self, Comparison, Expr, Form};
use crate::term::Term;
use integrule_schema::{Define, Diagnostic, Entry, Text, Vars};
use std::borrow::Cow;

pub struct Claims<'a> {
    library: &'a Library,
    loader: Loader<'a>,
    index: usize,
    solver: Solver<'a>,
    /// For each identity, the list of its sides as a function of the helper's arguments.
    basis: Vec<Clause>,
}

pub struct Example {
    pub arguments: Vec<Term>,
    /// The value that it states, if it is an equation.
    pub expected: Option<Term>,
}

fn list(items: Vec<Expr>, at: &Expr) -> Expr {
    Expr { form: Form::List(items), span: at.span.clone() }
}

impl<'a> Claims<'a> {
    /// Those of the helper with this index in `Library::loaded`.
    pub fn new(library: &'a Library, index: usize, solver: Solver<'a>) -> Result<Self, Diagnostic> {
        let mut this = Self { library, loader: Loader::new(&library.loaded)?, index, solver, basis: Vec::new() };
        this.basis = this.entry().record.basis.iter().map(|text| this.identity(text)).collect::<Result<_, _>>()?;
        Ok(this)
    }

    fn entry(&self) -> &'a Entry<Define> {
        &self.library.loaded.defines[self.index]
    }

    fn identity(&self, text: &Text) -> Result<Clause, Diagnostic> {
        let Entry { record, source } = self.entry();
        let (identity, mut names) = (syntax::parse_rule(text).map_err(located(source, text))?, Vec::new());
        any(&identity, &mut |part| {
            let is_name = |argument: &Expr| matches!(argument.form, Form::Name(_));
            let is_call = matches!(&part.form, Form::Call(head, of) if *head == *record.name && of.iter().all(is_name));
            names.extend(part.children().filter(|_| is_call).cloned());
            is_call
        });
        match &identity.form {
            Form::Compare(Comparison::Equal, left, right) if !names.is_empty() => {
                self.function(text, names, list(vec![(**left).clone(), (**right).clone()], &identity))
            }
            _ => {
                let message =
                    format!("a basis is an identity that calls `{}` with a name for each argument", record.name.value);
                Err(located(source, text)(error(&identity, message)))
            }
        }
    }

    /// A formula as a function of some names.
    fn function(&self, text: &Text, names: Vec<Expr>, formula: Expr) -> Result<Clause, Diagnostic> {
        let (source, vars) = (&*self.entry().source, Vars::new());
        let line = |expr| Line { part: Part::Pattern, expr: Cow::Owned(expr), text };
        let draft = Draft {
            source,
            sorts: Sorts::new(&vars, source),
            is_case: true,
            view: None,
            patterns: names.into_iter().map(line).collect(),
            symbols: Vec::new(),
            steps: Vec::new(),
            functions: Vec::new(),
        };
        self.loader.clause(draft, &line(formula), &[])
    }

    /// The names of an example stand for themselves.
    pub fn example(&self, text: &Text) -> Result<Example, Diagnostic> {
        let Entry { record, source } = self.entry();
        let example = syntax::parse_rule(text).map_err(located(source, text))?;
        let (call, expected) = match &example.form {
            Form::Compare(Comparison::Equal, call, value) => (&**call, Some(&**value)),
            _ => (&example, None),
        };
        let problem = |message| located(source, text)(error(call, message));
        let arity = self.library.defines[self.index][0].patterns.len();
        if !matches!(&call.form, Form::Call(head, arguments) if *head == *record.name && arguments.len() == arity) {
            return Err(problem(format!("an example is a call of `{}`, or `call == value`", record.name.value)));
        }
        let mut names = names_of(&example);
        names.sort_unstable();
        names.dedup();
        let parts = list(call.children().chain(expected).cloned().collect(), call);
        let clause = self.function(text, names.iter().map(|it| name(it, call)).collect(), parts)?;
        let symbols: Vec<Term> = names.into_iter().map(Term::symbol).collect();
        let parts = self.evaluator().run(&clause, &symbols).and_then(Term::as_list);
        let parts = parts.ok_or_else(|| problem("a part of this example has no value".to_owned()))?;
        Ok(Example { arguments: parts[..arity].to_vec(), expected: parts.get(arity).copied() })
    }

    pub fn value(&self, arguments: &[Term]) -> Option<Term> {
        self.evaluator().run_cases(&self.library.defines[self.index], arguments)
    }

    /// The sides of each identity of the basis, if they have values.
    pub fn basis(&self, arguments: &[Term]) -> Vec<Option<[Term; 2]>> {
        let sides = |clause| self.evaluator().run(clause, arguments)?.as_list()?.try_into().ok();
        self.basis.iter().map(sides).collect()
    }

    fn evaluator(&self) -> Evaluator<'a> {
        Evaluator::new(self.library, Some(self.solver))
    }
}
