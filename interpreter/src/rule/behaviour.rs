//! Compiles what a function's record says of its singular points, expansions and real values.

use super::clause::Loader;
use super::compile::{Compiler, error};
use super::formula::Clause;
use super::names::located;
use super::sorts::Sorts;
use crate::syntax::{self, Comparison, Expr, Form, SyntaxError};
use crate::term::{Behaviour, Break, Expansion, Formula, Singularity};
use integrule_schema::{self as schema, Diagnostic, Entry, Function, Text};

/// The name of the last argument of a formula that has no use for it. It cannot be typed.
const UNUSED: &str = "unused'";

struct Formulas<'a> {
    loader: &'a Loader<'a>,
    entry: &'a Entry<Function>,
    clauses: Vec<Clause>,
}

impl Loader<'_> {
    /// The behaviour, and the clauses of its formulas.
    pub(super) fn behaviour(&self, entry: &Entry<Function>) -> Result<(Behaviour, Vec<Clause>), Diagnostic> {
        let (record, mut formulas) = (&entry.record, Formulas { loader: self, entry, clauses: Vec::new() });
        let behaviour = Behaviour {
            definition: formulas.optional(&record.definition, UNUSED, &[])?,
            series: formulas.optional(&record.series, "k", &[])?,
            initial: record.initial.as_ref().map(|it| formulas.initial(it)).transpose()?,
            recurrence: formulas.optional(&record.recurrence, UNUSED, &[])?,
            singular: record
                .singular
                .as_ref()
                .map(|all| all.iter().map(|it| formulas.singularity(it)).collect())
                .transpose()?,
            expansions: record.expansions.iter().map(|it| formulas.expansion(it)).collect::<Result<_, _>>()?,
            real: record
                .real
                .as_ref()
                .map(|all| all.iter().map(|it| Ok(formulas.inequality(it)?.0)).collect::<Result<_, Diagnostic>>())
                .transpose()?,
            range: record.range.iter().map(|it| formulas.inequality(it)).collect::<Result<_, _>>()?,
            sign: formulas.optional(&record.sign, UNUSED, &[])?,
            inverse: record.inverse.iter().map(|it| formulas.add(it, "value", &[])).collect::<Result<_, _>>()?,
            period: formulas.optional(&record.period, UNUSED, &[])?,
        };
        Ok((behaviour, formulas.clauses))
    }
}

impl Formulas<'_> {
    fn initial(&mut self, schema::Initial { at, value }: &schema::Initial) -> Result<[Formula; 2], Diagnostic> {
        let Entry { record, source } = self.entry;
        if record.derivatives.last().is_none_or(|derivative| derivative.is_empty()) {
            let problem = Diagnostic::on(source, at, "an initial value needs the derivative by the last argument");
            return Err(problem.hint("add it to `derivatives`"));
        }
        Ok([self.add(at, UNUSED, &[])?, self.add(value, UNUSED, &[])?])
    }

    fn singularity(&mut self, written: &schema::Singularity) -> Result<Singularity, Diagnostic> {
        let (kind, on, [above, below]) = match written {
            schema::Singularity::Pole { on } => (Break::Pole, on, [&None, &None]),
            schema::Singularity::Step { on, above, below } => (Break::Step, on, [above, below]),
            schema::Singularity::Cut { on, above, below } => (Break::Cut, on, [above, below]),
        };
        let sides = [self.optional(above, "point", &[])?, self.optional(below, "point", &[])?];
        Ok(Singularity { kind, on: self.add(on, UNUSED, &[])?, sides })
    }

    fn expansion(&mut self, written: &schema::Expansion) -> Result<Expansion, Diagnostic> {
        let schema::Expansion { at, when, leading, term } = written;
        if leading.is_none() && term.is_none() {
            return Err(Diagnostic::on(&self.entry.source, at, "an expansion needs `leading` or `term`"));
        }
        Ok(Expansion {
            at: (&**at != "Infinity").then(|| self.add(at, UNUSED, &[])).transpose()?,
            leading: self.optional(leading, UNUSED, when)?,
            term: self.optional(term, "k", when)?,
        })
    }

    /// The greater side less the other, and whether the two always differ.
    fn inequality(&mut self, text: &Text) -> Result<(Formula, bool), Diagnostic> {
        let (expr, source) = (self.parse(text)?, &self.entry.source);
        let (greater, less, strict) = match &expr.form {
            Form::Compare(order @ (Comparison::Greater | Comparison::GreaterOrEqual), a, b)
            | Form::Compare(order @ (Comparison::Less | Comparison::LessOrEqual), b, a) => {
                (a, b, matches!(order, Comparison::Greater | Comparison::Less))
            }
            _ => {
                return Err(located(source, text)(error(
                    &expr,
                    "expected one inequality, such as `z >= 0`".to_owned(),
                )));
            }
        };
        let here = |form| Expr { form, span: expr.span.clone() };
        let negated = here(Form::Product(vec![here(Form::Number((-1).into())), Expr::clone(less)]));
        Ok((self.compile(&here(Form::Sum(vec![Expr::clone(greater), negated])), text, UNUSED, &[])?, strict))
    }

    fn optional(&mut self, text: &Option<Text>, extra: &str, when: &[Text]) -> Result<Option<Formula>, Diagnostic> {
        text.as_ref().map(|text| self.add(text, extra, when)).transpose()
    }

    fn add(&mut self, text: &Text, extra: &str, when: &[Text]) -> Result<Formula, Diagnostic> {
        self.compile(&self.parse(text)?, text, extra, when)
    }

    fn parse(&self, text: &Text) -> Result<Expr, Diagnostic> {
        syntax::parse_rule(text).map_err(located(&self.entry.source, text))
    }

    /// A formula in the arguments and one more name.
    fn compile(&mut self, expr: &Expr, text: &Text, extra: &str, when: &[Text]) -> Result<Formula, Diagnostic> {
        let Entry { record, source } = self.entry;
        let mut compiler = Compiler::new(&self.loader.globals, source, Sorts::ByLetter);
        let names = record.arguments.iter().map(|name| &**name).chain([extra]);
        let patterns =
            names.map(|name: &str| compiler.binding(&Expr { form: Form::Name(name.to_owned()), span: 0..0 }));
        let patterns = patterns.collect::<Result<_, SyntaxError>>().map_err(located(source, text))?;
        let conditions = when.iter().map(|text| compiler.condition(&self.parse(text)?).map_err(located(source, text)));
        let conditions = conditions.collect::<Result<_, _>>()?;
        let result = compiler.formula(expr).map_err(located(source, text))?;
        self.clauses.push(Clause::new(patterns, conditions, result, compiler.scope.slots));
        Ok(self.clauses.len() - 1)
    }
}
