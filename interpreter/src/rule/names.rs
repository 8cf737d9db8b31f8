//! Resolves the name of a helper, a function, a table or a primitive from the file that uses it.

use super::compile::error;
use super::pattern::MAYBE;
use super::primitives::{self, Primitive};
use crate::syntax::{self, Expr, Form, SyntaxError};
use crate::term::{DERIVATIVE, INTEGRAL, ROOT_SUM, SUBSTITUTION};
use integrule_schema::{Diagnostic, Entry, Loaded, Source, Text, nearest};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::OnceLock;

/// The forms that are neither functions nor primitives, with their numbers of arguments where those are fixed.
const FORMS: [(&str, Option<usize>); 19] = [
    ("sqrt", Some(1)),
    ("exp", Some(1)),
    (INTEGRAL, Some(1)),
    (crate::term::DEFINITE, Some(3)),
    (SUBSTITUTION, Some(2)),
    (ROOT_SUM, Some(2)),
    (DERIVATIVE, Some(3)),
    ("integral", Some(1)),
    ("if", Some(3)),
    ("first", None),
    ("each", Some(3)),
    ("select", Some(3)),
    ("all", Some(3)),
    ("any", Some(3)),
    ("everywhere", None),
    ("outermost", None),
    ("one_of", Some(1)),
    ("subterm", Some(1)),
    (MAYBE, Some(1)),
];

/// What a called name stands for, with its number of arguments.
#[derive(Clone, Copy)]
pub enum Callee {
    Form(Option<usize>),
    Function(usize),
    Helper { index: usize, arity: usize },
    Primitive(&'static Primitive),
}

impl Callee {
    pub fn arity(self) -> Option<usize> {
        match self {
            Self::Form(arity) => arity,
            Self::Function(arity) | Self::Helper { arity, .. } => Some(arity),
            Self::Primitive(primitive) => Some(primitive.arity),
        }
    }
}

/// How near a record is to a file that can see it. Of several with one name, the nearest is meant.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Nearness {
    /// In a ruleset that extends the file's own. Only format 1 sees these, and only for want of anything else.
    Later,
    /// Where the primitives are.
    BuiltIn,
    /// By the depth of its ruleset, where the `format_1` file comes first.
    Inherited(usize, bool),
    SameFile,
}

impl Nearness {
    pub fn of(home: &Source, exported: bool, user: &Source) -> Option<Self> {
        match home.layer {
            _ if std::ptr::eq(home, user) => Some(Self::SameFile),
            layer if layer.format > 1 && !exported || layer.compatibility && user.layer.format > 1 => None,
            layer if layer.depth <= user.layer.depth => Some(Self::Inherited(layer.depth, layer.compatibility)),
            _ => (user.layer.format == 1).then_some(Self::Later),
        }
    }
}

/// A helper or a function, its file, and whether other files may see it.
type Declared<'a> = (Callee, &'a Source, bool);

/// The names that a ruleset gives to its clauses.
pub struct Globals<'a> {
    pub loaded: &'a Loaded,
    declared: FxHashMap<&'a str, Vec<Declared<'a>>>,
    fields: OnceLock<FxHashSet<String>>,
}

/// The number of arguments of the call with which a well-formed case begins.
fn count_arguments(case: &str) -> usize {
    let (mut depth, mut count) = (0, usize::from(!case.split('=').next().is_some_and(|head| head.contains("()"))));
    for byte in case.bytes().take_while(|byte| *byte != b'=') {
        depth += i32::from(b"([{".contains(&byte)) - i32::from(b")]}".contains(&byte));
        count += usize::from(byte == b',' && depth == 1);
    }
    count
}

impl<'a> Globals<'a> {
    pub fn new(loaded: &'a Loaded) -> Result<Self, Diagnostic> {
        let declared =
            FxHashMap::with_capacity_and_hasher(loaded.functions.len() + loaded.defines.len(), Default::default());
        let mut this = Self { loaded, declared, fields: OnceLock::new() };
        for Entry { record, source } in &loaded.functions {
            this.declare(&record.name, source, (Callee::Function(record.arguments.len()), source, true))?;
        }
        for (index, Entry { record, source }) in loaded.defines.iter().enumerate() {
            let Some(first) = &record.first_case else {
                return Err(Diagnostic::on(source, &record.name, "a `Define` needs a case"));
            };
            let parsed = || Ok(arguments(&syntax::parse_case(first)?.left, &record.name)?.len());
            let arity = if source.layer.shipped { Ok(count_arguments(first)) } else { parsed() };
            let helper = Callee::Helper { index, arity: arity.map_err(located(source, first))? };
            this.declare(&record.name, source, (helper, record.home.as_ref().unwrap_or(source), record.export))?;
        }
        Ok(this)
    }

    /// A record may hide a primitive or what it inherits, so that a new one of those breaks no ruleset.
    fn declare(&mut self, name: &'a Text, source: &Source, declared: Declared<'a>) -> Result<(), Diagnostic> {
        let others = self.declared.entry(name).or_default();
        let is_own_function = |(callee, home, _): &Declared| {
            matches!(callee, Callee::Function(_))
                && home.layer.depth == source.layer.depth
                && !source.layer.compatibility
        };
        let is_newer_form = source.layer.format == 1 && &**name == crate::term::DEFINITE;
        if !is_newer_form && FORMS.iter().any(|(form, _)| *form == &**name) || others.iter().any(is_own_function) {
            return Err(Diagnostic::on(source, name, format!("the name `{}` is taken", name.value)));
        }
        others.push(declared);
        Ok(())
    }

    /// A name with `#` before it is one that the compiler wrote, and means the primitive.
    pub fn resolve(&self, name: &str, user: &Source) -> Option<Callee> {
        let declared = self.declared.get(name).into_iter().flatten();
        // A function that replaces another stands in a later ruleset than its users.
        let nearness = |(callee, home, exported): &Declared| match callee {
            Callee::Function(_) => Nearness::of(home, true, user).or(Some(Nearness::Later)),
            _ => Nearness::of(home, *exported, user),
        };
        let nearest = declared.filter_map(|it| Some((nearness(it)?, it.0))).max_by_key(|(nearness, _)| *nearness);
        match nearest {
            Some((nearness, callee)) if nearness > Nearness::BuiltIn => Some(callee),
            _ => (primitives::find(name.trim_start_matches('#')).map(Callee::Primitive))
                .or_else(|| FORMS.iter().find(|(form, _)| *form == name).map(|(_, arity)| Callee::Form(*arity)))
                .or(nearest.map(|(_, callee)| callee)),
        }
    }

    pub fn is_function(&self, name: &str, user: &Source) -> bool {
        matches!(self.resolve(name, user), Some(Callee::Function(_)))
    }

    /// Whether a call of this name is part of a term, and computes nothing.
    pub fn is_inert(&self, name: &str, user: &Source) -> bool {
        matches!(name, "sqrt" | "exp" | MAYBE | ROOT_SUM | DERIVATIVE) || self.is_function(name, user)
    }

    pub fn callee(&self, call: &Expr, name: &str, user: &Source) -> Result<Callee, SyntaxError> {
        let (callee, given) = (self.resolve(name, user), call.children().count());
        let is_misfit = callee.is_none_or(|callee| callee.arity().is_some_and(|arity| arity != given));
        if let Some(hint) = is_misfit.then(|| self.habit(name, given, user)).flatten() {
            let message = match callee.and_then(Callee::arity) {
                Some(arity) => {
                    format!("`{name}` takes {arity} argument{}, not {given}", if arity == 1 { "" } else { "s" })
                }
                None => format!("unknown function `{name}`"),
            };
            return Err(error(call, message).with_hint(hint));
        }
        callee.ok_or_else(|| {
            let visible = self.declared.keys().copied().filter(|known| self.resolve(known, user).is_some());
            let mut known: Vec<&str> = visible.collect();
            known.extend(FORMS.iter().map(|(form, _)| *form).chain(primitives::all().map(|p| p.name)));
            known.sort_unstable();
            let mut problem = unknown(call, "function", name, known.into_iter());
            if let Some((_, home, false)) = self.declared.get(name).and_then(|all| all.first()) {
                problem.hint = Some(match home.layer.compatibility {
                    true => "that is a helper of format 1, which `integrule migrate` copies".to_owned(),
                    false => format!("the helper of that name in {} lacks `export: true`", home.path),
                });
            }
            problem
        })
    }

    /// What rules write for a call that is right in another notation.
    fn habit(&self, name: &str, given: usize, user: &Source) -> Option<String> {
        let hint = match (name, given) {
            (INTEGRAL, 2) if user.layer.format == 1 => "in format 1 every integral is in x: write `Int(f)`",
            (SUBSTITUTION, 3) => "it is always x that is replaced: write `Subst(F, v)`",
            ("FreeQ", _) if self.resolve(name, user).is_none() => "`constant(u)` tests that u is free of x",
            _ if !matches!(self.resolve(name, user), None | Some(Callee::Function(_))) => return None,
            _ => {
                let is_spelt = |spelling: &Text| spelling.eq_ignore_ascii_case(name);
                let Entry { record, .. } = self.loaded.functions.iter().find(|Entry { record: it, .. }| {
                    it.arguments.len() == given && it.wolfram.iter().chain(&it.sympy).chain(&it.aliases).any(is_spelt)
                })?;
                let arguments: Vec<&str> = record.arguments.iter().map(|argument| &**argument).collect();
                return Some(format!("in a rule, that is `{}({})`", &*record.name, arguments.join(", ")));
            }
        };
        Some(hint.to_owned())
    }

    /// Refuses a field that no record of the ruleset is written with.
    pub fn check_field(&self, expr: &Expr, field: &str, user: &Source) -> Result<(), SyntaxError> {
        // The index vouches for a shipped file, and the test would read every record.
        if user.layer.shipped && self.loaded.index.is_some() {
            return Ok(());
        }
        let fields = self.fields.get_or_init(|| {
            let Loaded { defines, rules, identities, .. } = self.loaded;
            let texts = (defines.iter().flat_map(|entry| &entry.record.cases))
                .chain(rules.iter().flat_map(|entry| entry.record.lets.iter().chain([&entry.record.result])))
                .chain(identities.iter().flat_map(|entry| &entry.record.lets));
            let before_colons = texts.filter(|text| text.contains('{')).flat_map(|text| text.rsplit(':').skip(1));
            before_colons
                .filter_map(|text| text.rsplit(|c: char| !c.is_alphanumeric() && c != '_').next())
                .map(str::to_owned)
                .collect()
        });
        // The rule that writes it may be disabled or unreadable, which is no fault of the helper that reads it.
        let is_in_a_file = || {
            let written = [format!("{{{field}:"), format!(", {field}:"), format!("  {field}:")];
            self.loaded.files.iter().any(|file| written.iter().any(|it| file.text.contains(it)))
        };
        if fields.contains(field) || is_in_a_file() {
            Ok(())
        } else {
            Err(unknown(expr, "field", field, fields.iter().map(String::as_str)))
        }
    }
}

pub fn unknown<'a>(expr: &Expr, what: &str, name: &str, known: impl Iterator<Item = &'a str>) -> SyntaxError {
    let hint = nearest(name, known).map(|near| format!("did you mean `{near}`?"));
    SyntaxError { hint, ..error(expr, format!("unknown {what} `{name}`")) }
}

pub fn located(source: &Source, text: &Text) -> impl Fn(SyntaxError) -> Diagnostic {
    move |error| {
        let diagnostic = Diagnostic::at(source, text, error.span, error.message);
        error.hint.into_iter().fold(diagnostic, Diagnostic::hint)
    }
}

/// The arguments on the left of a case of `name`.
pub fn arguments<'a>(left: &'a Expr, name: &str) -> Result<&'a [Expr], SyntaxError> {
    match &left.form {
        Form::Call(head, arguments) if head == name => Ok(arguments),
        _ => Err(error(left, format!("a case of `{name}` begins with `{name}(...) =`"))),
    }
}
