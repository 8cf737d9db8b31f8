//! Takes one record from its texts to its clauses: one for each row of its table, and for each case of a helper.

use super::compile::{Compiler, error};
use super::expression::{mentions, names_of};
use super::formula::{Clause, Condition};
use super::names::{Globals, arguments, located};
use super::plan::{Draft, Line, Part, WHOLE};
use super::sorts::Sorts;
use super::table::{Row, Tables};
use super::trace::Tracer;
use crate::syntax::{self, Case, Comparison, Expr, Form, SyntaxError};
use crate::term::Term;
use integrule_schema::{Diagnostic, Entry, Identity, Loaded, Rule, Source, Text, Vars};
use std::{borrow::Cow, slice::SliceIndex};

/// What rules and identities have in common.
pub struct Statement<'a> {
    pub source: &'a Source,
    pub table: &'a [Text],
    vars: &'a Vars,
    view: Option<&'a Text>,
    pattern: &'a Text,
    bounds: &'a [Text],
    symbols: &'a [(Text, Text)],
    steps: [(Part, &'a [Text]); 3],
    basis: &'a [Text],
    result: &'a Text,
}

/// The same, parsed.
pub struct Parsed<'a> {
    pub pattern: Line<'a>,
    bounds: Vec<Line<'a>>,
    symbols: Symbols<'a>,
    steps: Vec<Line<'a>>,
}

type Symbols<'a> = Vec<(&'a Text, Option<Line<'a>>)>;

/// The table, the sorts and the new variables that the cases of a helper share.
pub type Shared<'a> = (&'a [Text], &'a Vars, &'a [(Text, Text)]);

impl<'a> Statement<'a> {
    pub fn of_rule(Entry { record, source }: &'a Entry<Rule>) -> Self {
        let integrule_schema::Statement {
            table,
            vars,
            view,
            pattern,
            symbols,
            lets,
            conditions,
            tactic,
            basis,
            result,
            ..
        } = &**record;
        let steps = [(Part::When, &conditions[..]), (Part::Tactic, tactic), (Part::Let, lets)];
        Self {
            source,
            table,
            vars,
            view: view.as_ref(),
            pattern,
            bounds: &record.bounds,
            symbols,
            steps,
            basis,
            result,
        }
    }

    pub fn of_identity(Entry { record, source }: &'a Entry<Identity>) -> Self {
        let Identity { table, vars, pattern, lets, conditions, tactic, result, .. } = record;
        let steps = [(Part::When, &conditions[..]), (Part::Tactic, tactic), (Part::Let, lets)];
        Self { source, table, vars, view: None, pattern, bounds: &[], symbols: &[], steps, basis: &[], result }
    }

    pub fn parse(&self) -> Result<Parsed<'a>, Diagnostic> {
        let steps = self.steps.iter().flat_map(|(part, texts)| texts.iter().map(|text| line(self.source, *part, text)));
        Ok(Parsed {
            pattern: line(self.source, Part::Pattern, self.pattern)?,
            bounds: self.bounds.iter().map(|text| line(self.source, Part::Pattern, text)).collect::<Result<_, _>>()?,
            symbols: symbols(self.source, self.symbols)?,
            steps: steps.collect::<Result<_, _>>()?,
        })
    }

    pub fn draft<'r>(&'r self, parsed: &'r Parsed, row: &Row) -> Draft<'r> {
        Draft {
            source: self.source,
            sorts: Sorts::new(self.vars, self.source),
            is_case: false,
            view: self.view,
            patterns: [&parsed.pattern].into_iter().chain(&parsed.bounds).map(|line| filled(line, row)).collect(),
            symbols: filled_symbols(&parsed.symbols, row),
            steps: parsed.steps.iter().map(|step| filled(step, row)).collect(),
            functions: Vec::new(),
        }
    }
}

fn line<'a>(source: &Source, part: Part, text: &'a Text) -> Result<Line<'a>, Diagnostic> {
    let parsed = if part == Part::Let { syntax::parse_let(text) } else { syntax::parse_rule(text) };
    Ok(Line { part, expr: Cow::Owned(parsed.map_err(located(source, text))?), text })
}

fn symbols<'a>(source: &Source, written: &'a [(Text, Text)]) -> Result<Symbols<'a>, Diagnostic> {
    let symbol = |(name, value): &'a (Text, Text)| {
        if names_of(&line(source, Part::Pattern, name)?.expr) != [&**name] {
            return Err(Diagnostic::on(source, name, "this is no name for a new variable"));
        }
        Ok((name, (!value.is_empty()).then(|| line(source, Part::Pattern, value)).transpose()?))
    };
    written.iter().map(symbol).collect()
}

fn filled<'r>(line: &'r Line, row: &Row) -> Line<'r> {
    Line { expr: row.fill(&line.expr), ..*line }
}

fn filled_symbols<'r>(symbols: &'r Symbols, row: &Row) -> Symbols<'r> {
    symbols.iter().map(|(name, value)| (*name, value.as_ref().map(|value| filled(value, row)))).collect()
}

/// One case of a helper or one value of a function, given the arguments on its left.
pub fn draft_of_case<'r>(
    source: &'r Source,
    vars: &'r Vars,
    (text, case): (&'r Text, &'r Case),
    left: &'r [Expr],
    row: &Row,
) -> Draft<'r> {
    let line = |part, expr| Line { part, expr: row.fill(expr), text };
    Draft {
        source,
        sorts: Sorts::new(vars, source),
        is_case: true,
        view: None,
        patterns: left.iter().map(|argument| line(Part::Pattern, argument)).collect(),
        symbols: Vec::new(),
        steps: case.conditions.iter().map(|condition| line(Part::When, condition)).collect(),
        functions: Vec::new(),
    }
}

pub struct Loader<'a> {
    pub tables: Tables<'a>,
    pub globals: Globals<'a>,
    pub tracer: Option<&'a Tracer>,
}

impl<'a> Loader<'a> {
    pub fn new(loaded: &'a Loaded) -> Result<Self, Diagnostic> {
        Ok(Self { globals: Globals::new(loaded)?, tables: Tables::new(&loaded.tables), tracer: None })
    }

    /// The clauses of some rows of its table.
    pub fn rows(
        &self,
        statement: &Statement,
        rows: impl SliceIndex<[Row], Output = [Row]>,
    ) -> Result<Vec<Clause>, Diagnostic> {
        let Statement { source, table, result, basis, .. } = statement;
        let (parsed, result) = (statement.parse()?, line(source, Part::Pattern, result)?);
        let basis = basis.iter().map(|text| line(source, Part::Pattern, text)).collect::<Result<Vec<_>, _>>()?;
        let clause = |row| {
            let basis: Vec<Line> = basis.iter().map(|identity| filled(identity, row)).collect();
            self.clause(statement.draft(&parsed, row), &filled(&result, row), &basis)
        };
        self.tables.rows(table, source)?[rows].iter().map(clause).collect()
    }

    /// The cases of a helper, or the values of a function. A case that uses the table is repeated for each row.
    pub fn cases(
        &self,
        source: &Source,
        name: &str,
        shared: Shared,
        cases: &[Text],
    ) -> Result<Vec<Clause>, Diagnostic> {
        let (rows, symbols, mut clauses) =
            (self.tables.rows(shared.0, source)?, symbols(source, shared.2)?, Vec::new());
        for text in cases {
            let case = syntax::parse_case(text).map_err(located(source, text))?;
            let left = arguments(&case.left, name).map_err(located(source, text))?;
            let compiler = Compiler::new(&self.globals, source, Sorts::ByLetter);
            compiler.check_call(&case.left, name, left.len()).map_err(located(source, text))?;
            let parts = || [&case.left, &case.right].into_iter().chain(&case.conditions);
            let varies = rows.first().is_some_and(|row| parts().any(|part| row.occurs_in(part)));
            for row in rows.iter().take(if varies { rows.len() } else { 1 }) {
                let mut draft = draft_of_case(source, shared.1, (text, &case), left, row);
                draft.symbols = filled_symbols(&symbols, row);
                draft.symbols.retain(|(symbol, _)| parts().any(|part| mentions(part, |it| it == &***symbol)));
                clauses.push(self.clause(
                    draft,
                    &Line { part: Part::Pattern, expr: row.fill(&case.right), text },
                    &[],
                )?);
            }
        }
        Ok(clauses)
    }

    /// A formula in the arguments of a function.
    pub fn formula_in(&self, source: &Source, arguments: &[Text], text: &Text) -> Result<Clause, Diagnostic> {
        let mut compiler = Compiler::new(&self.globals, source, Sorts::ByLetter);
        let patterns = (arguments.iter())
            .map(|name| syntax::parse_rule(name).and_then(|it| compiler.binding(&it)).map_err(located(source, name)))
            .collect::<Result<_, _>>()?;
        let result =
            syntax::parse_rule(text).and_then(|expr| compiler.formula(&expr)).map_err(located(source, text))?;
        Ok(Clause::new(patterns, Vec::new(), result, compiler.scope.slots))
    }

    pub(super) fn clause<'r>(
        &'r self,
        mut draft: Draft<'r>,
        result: &Line,
        basis: &[Line],
    ) -> Result<Clause, Diagnostic> {
        draft.arrange(&self.globals)?;
        let marked = self.tracer.map(|tracer| tracer.mark(&mut draft, result));
        let result = marked.as_ref().unwrap_or(result);
        let (source, is_format_1) = (draft.source, matches!(draft.sorts, Sorts::ByLetter));
        let mut compiler = Compiler::new(&self.globals, source, draft.sorts);
        compiler.functions = &draft.functions;
        let pattern = |Line { expr, text, .. }: &Line| {
            let compile = if draft.is_case && !is_format_1 { Compiler::binding } else { Compiler::pattern };
            compile(&mut compiler, expr).map_err(located(source, text))
        };
        let patterns = draft.patterns.iter().map(pattern).collect::<Result<_, _>>()?;
        let uses_whole = || {
            let mut lines =
                (draft.steps.iter().chain([result]).chain(basis)).chain(draft.symbols.iter().flat_map(|it| &it.1));
            lines.any(|line| mentions(&line.expr, |it| it == WHOLE))
        };
        let whole = (!is_format_1 && !draft.is_case && compiler.scope.find_name(WHOLE).is_none() && uses_whole())
            .then(|| compiler.scope.declare(Term::symbol(WHOLE)));
        let mut symbols = Vec::new();
        for (name, value) in &draft.symbols {
            let is_taken = draft.steps.iter().any(|step| step.bound_names().contains(&&***name));
            if is_taken || compiler.scope.find_name(name).is_some() {
                return Err(Diagnostic::on(source, name, format!("`{}` has a value already", name.value)));
            }
            let slot = compiler.scope.declare(Term::symbol(name));
            compiler.symbols.push((slot, value.as_ref().map(|value| &*value.expr)));
            symbols.push((slot, format!("#{}", name.value), value.is_some()));
        }
        let condition = |Line { part, expr, text }: &Line| {
            let compile = if *part == Part::Tactic { Compiler::test } else { Compiler::condition };
            compile(&mut compiler, expr).map_err(located(source, text))
        };
        let conditions: Vec<Condition> = draft.steps.iter().map(condition).collect::<Result<_, _>>()?;
        for Line { expr, text, .. } in draft.symbols.iter().flat_map(|(_, value)| value) {
            compiler.formula(expr).map_err(located(source, text))?;
        }
        let mut finished = |expr: &Expr, last| compiler.formula(expr).map(|formula| compiler.resolved(formula, last));
        let value = finished(&result.expr, true).map_err(located(source, result.text))?;
        let mut sides = |identity: &Expr| -> Result<_, SyntaxError> {
            match &identity.form {
                Form::Compare(Comparison::Equal, left, right) => Ok([finished(left, false)?, finished(right, false)?]),
                _ => Err(error(identity, "a basis is an identity, `left == right`".to_owned())),
            }
        };
        let basis = basis.iter().map(|line| sides(&line.expr).map_err(located(source, line.text)));
        let basis = basis.collect::<Result<_, _>>()?;
        let tactics = (0..conditions.len()).filter(|place| draft.steps[*place].part == Part::Tactic).collect();
        let is_symbol = |it: &str| draft.symbols.iter().any(|(symbol, _)| it == &***symbol);
        let is_free = |step: &&Line| draft.symbols.is_empty() || !mentions(&step.expr, is_symbol);
        let symbols_from = draft.steps.iter().take_while(is_free).count();
        let plain = Clause::new(patterns, conditions, value, compiler.scope.slots);
        Ok(Clause { whole, symbols, symbols_from, tactics, basis, ..plain })
    }
}
