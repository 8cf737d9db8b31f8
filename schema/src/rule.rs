//! Integration rules: as they are written, with their cases, and as they are applied, one for each case.

use crate::deferred::Deferred;
use crate::{Diagnostic, Mark, Source, Text, Vars, pairs};
use serde::Deserialize;
use std::ops::{Deref, DerefMut};

/// The result of a rule that only says that no closed form is known.
pub const UNINTEGRABLE: &str = "Unintegrable";

/// An integration rule, or one case of a rule with all that it inherits. `docs/rules.md` explains each field.
#[derive(Clone, Debug, Default)]
pub struct Rule {
    /// That of a case is `rule/case`.
    pub name: Text,
    /// The name of the rule that it is a case of.
    pub family: Option<Text>,
    pub marks: Vec<Mark>,
    /// Whether it has bounds, and whether its result is [`UNINTEGRABLE`].
    pub definite: bool,
    pub terminal: bool,
    /// Its name in format 1, once a ruleset of that format extends its own.
    pub former: Option<String>,
    /// Whether it only keeps the place of a rule of format 1 that is no more, until the manifests have been applied.
    pub dropped: bool,
    pub(crate) body: Deferred<Statement>,
}

/// The fields of a rule that loading can do without.
#[derive(Clone, Debug, Default)]
pub struct Statement {
    pub method: Vec<Text>,
    /// A header of names and rows of their values, or the names of shared `Table`s. The rule holds for each row.
    pub table: Vec<Text>,
    pub vars: Vars,
    pub view: Option<Text>,
    pub pattern: Text,
    /// The patterns of the two bounds, if it is a rule for definite integrals.
    pub bounds: Vec<Text>,
    /// Each new variable and what it stands for, which is empty for an indeterminate.
    pub symbols: Vec<(Text, Text)>,
    pub lets: Vec<Text>,
    /// The field `when`.
    pub conditions: Vec<Text>,
    pub tactic: Vec<Text>,
    pub basis: Vec<Text>,
    /// The antiderivative, or `Unintegrable` for a terminal rule.
    pub result: Text,
    pub derivation: Text,
    pub examples: Vec<Text>,
    pub sources: Vec<Text>,
}

impl Deref for Rule {
    type Target = Statement;

    fn deref(&self) -> &Statement {
        self.body.get()
    }
}

impl DerefMut for Rule {
    fn deref_mut(&mut self) -> &mut Statement {
        self.body.get_mut()
    }
}

impl Rule {
    pub(crate) fn into_statement(self) -> Statement {
        self.body.into_inner()
    }
}

/// The fields of a `Rule` record, and of a `Case`.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct WrittenRule {
    pub name: Text,
    #[serde(default)]
    method: Vec<Text>,
    #[serde(default)]
    table: Vec<Text>,
    #[serde(default, deserialize_with = "pairs")]
    vars: Vars,
    view: Option<Text>,
    pattern: Option<Text>,
    bounds: Option<(Text, Text)>,
    #[serde(default, deserialize_with = "pairs")]
    symbols: Vec<(Text, Text)>,
    #[serde(default, rename = "let")]
    lets: Vec<Text>,
    #[serde(default, alias = "conditions")]
    when: Vec<Text>,
    #[serde(default)]
    tactic: Vec<Text>,
    #[serde(default)]
    basis: Vec<Text>,
    result: Option<Text>,
    derivation: Option<Text>,
    #[serde(default)]
    examples: Vec<Text>,
    #[serde(default)]
    sources: Vec<Text>,
    #[serde(default)]
    marks: Vec<Mark>,
    #[serde(default)]
    cases: Vec<Case>,
}

#[derive(Clone, Debug, Deserialize)]
enum Case {
    Case(Box<WrittenRule>),
}

impl WrittenRule {
    /// Its name, if it uses what format 1 lacks.
    pub fn needs_format_2(&self) -> Option<&Text> {
        let lists = self.vars.len() + self.symbols.len() + self.lets.len() + self.tactic.len() + self.basis.len();
        (lists + self.cases.len() > 0 || self.view.is_some() || self.bounds.is_some()).then_some(&self.name)
    }

    pub fn count(&self) -> usize {
        self.cases.len().max(1)
    }

    /// Gives `add` the rule itself, or else each of its cases.
    pub fn expand(mut self, source: &Source, add: impl FnMut(Rule)) -> Result<(), Diagnostic> {
        let cases = std::mem::take(&mut self.cases);
        if cases.is_empty() {
            return self.whole(source).map(add);
        }
        if let Some(text) = self.result.as_ref().or(self.examples.first()) {
            let problem = Diagnostic::on(source, text, "a rule with cases has no result and no example of its own");
            return Err(problem.hint("move this into a `Case`"));
        }
        let case = |Case::Case(case): Case| {
            if !case.cases.is_empty() {
                return Err(Diagnostic::on(source, &case.name, "a case has no cases of its own"));
            }
            Ok(Rule { family: Some(self.name.clone()), ..case.within(self.clone()).whole(source)? })
        };
        Diagnostic::gather(cases.into_iter().map(case)).map(|rules| rules.into_iter().for_each(add))
    }

    /// What `expand` gives at this place.
    pub fn case(mut self, place: usize, source: &Source) -> Result<Rule, Diagnostic> {
        match std::mem::take(&mut self.cases).into_iter().nth(place) {
            Some(Case::Case(case)) => case.within(self).whole(source),
            None => self.whole(source),
        }
    }

    /// A case adds to the lists of its rule. Its table, view and pattern take the place of the rule's.
    fn within(mut self, rule: Self) -> Self {
        fn after<T>(mut inherited: Vec<T>, own: &mut Vec<T>) {
            inherited.append(own);
            *own = inherited;
        }
        self.name.value = format!("{}/{}", rule.name.value, self.name.value);
        after(rule.method, &mut self.method);
        after(rule.vars, &mut self.vars);
        after(rule.symbols, &mut self.symbols);
        after(rule.lets, &mut self.lets);
        after(rule.when, &mut self.when);
        after(rule.tactic, &mut self.tactic);
        after(rule.basis, &mut self.basis);
        after(rule.sources, &mut self.sources);
        after(rule.marks, &mut self.marks);
        if let (Some(general), Some(own)) = (&rule.derivation, &mut self.derivation) {
            own.value = format!("{} {}", general.value, own.value);
        }
        let table = if self.table.is_empty() { rule.table } else { self.table };
        self.bounds = self.bounds.or(rule.bounds);
        Self { table, view: self.view.or(rule.view), pattern: self.pattern.or(rule.pattern), ..self }
    }

    fn whole(self, source: &Source) -> Result<Rule, Diagnostic> {
        let Self {
            name, method, table, vars, view, symbols, lets, when, tactic, basis, examples, sources, marks, ..
        } = self;
        let required = |text: Option<Text>, field: &str| {
            text.ok_or_else(|| {
                Diagnostic::on(source, &name, format!("the field `{field}` is missing"))
                    .hint(format!("add `{field}: ...,` to this record"))
            })
        };
        let body = Statement {
            pattern: required(self.pattern, "pattern")?,
            bounds: self.bounds.into_iter().flat_map(<[Text; 2]>::from).collect(),
            result: required(self.result, "result")?,
            derivation: required(self.derivation, "derivation")?,
            conditions: when,
            method,
            table,
            vars,
            view,
            symbols,
            lets,
            tactic,
            basis,
            examples,
            sources,
        };
        let (definite, terminal) = (!body.bounds.is_empty(), body.result.trim() == UNINTEGRABLE);
        Ok(Rule { name, family: None, marks, definite, terminal, former: None, dropped: false, body: body.into() })
    }
}
