//! The names under which the functions of a ruleset are read and written.

use super::template::is_template;
use super::{Syntax, alphabet, notation};
use integrule_schema::{Function, Text, nearest};
use rustc_hash::FxHashMap;

/// How each function is spelled in each syntax.
#[derive(Clone, Debug, Default)]
pub struct Spellings {
    /// The head and the number of arguments of each function that a name can mean.
    exact: FxHashMap<String, Vec<(String, usize)>>,
    lowercase: FxHashMap<String, Vec<(String, usize)>>,
    written: FxHashMap<String, Written>,
}

#[derive(Clone, Debug)]
struct Written {
    wolfram: Option<String>,
    sympy: Option<String>,
    latex: Option<String>,
}

impl Spellings {
    pub fn new<'a>(functions: impl Iterator<Item = &'a Function>) -> Self {
        let (mut this, mut functions) = (Self::default(), functions.collect::<Vec<_>>());
        // A user's spelling hides a shipped one. Heads go first, so that no other spelling hides one.
        functions.reverse();
        for function in &functions {
            this.accept(&function.name, function);
        }
        for function in functions {
            for name in function.wolfram.iter().chain(&function.sympy).chain(&function.aliases) {
                if !is_template(name) {
                    this.accept(name, function);
                }
            }
            let own = |text: &Option<Text>| text.as_deref().map(str::to_owned);
            let written =
                Written { wolfram: own(&function.wolfram), sympy: own(&function.sympy), latex: own(&function.latex) };
            this.written.insert(function.name.value.clone(), written);
        }
        this
    }

    fn accept(&mut self, name: &str, function: &Function) {
        let meaning = (function.name.value.clone(), function.arguments.len());
        self.exact.entry(name.to_owned()).or_default().push(meaning.clone());
        self.lowercase.entry(name.to_ascii_lowercase()).or_default().push(meaning);
    }

    /// The heads that `name` can mean, with their numbers of arguments. Letter case matters only in a single letter.
    pub(super) fn meanings(&self, name: &str) -> impl Iterator<Item = (&str, usize)> {
        let folded = (name.len() > 1).then(|| self.lowercase.get(&name.to_ascii_lowercase())).flatten();
        self.exact.get(name).into_iter().chain(folded).flatten().map(|(head, arity)| (head.as_str(), *arity))
    }

    pub(super) fn is_function(&self, name: &str) -> bool {
        self.meanings(name).next().is_some() || notation::arities(name).next().is_some()
    }

    /// Whether `name` is a function even with no bracket after it. Short names and Greek letters may be parameters.
    pub(super) fn is_operator(&self, name: &str) -> bool {
        let long = name.len() > 2 && name.is_ascii() && !alphabet::is_greek(name);
        (long || name.eq_ignore_ascii_case("ln") || name == "lg") && self.is_function(name)
    }

    /// The function whose name is a slip of the finger away.
    pub(super) fn nearest(&self, name: &str) -> Option<&str> {
        let capital = name.starts_with(char::is_uppercase);
        let mut names: Vec<&str> = self.exact.keys().map(String::as_str).collect();
        names.sort_unstable();
        let known = || names.iter().copied().chain(["sqrt", "Sqrt", "exp", "Exp"]);
        let plausible = |known: &&str| known.len() > 2 && known.starts_with(char::is_uppercase) == capital;
        // Swapped letters are a likelier slip than a wrong one: `sni` is `sin`.
        let shuffled = |known: &&str| known.len() == name.len() && name.chars().all(|c| known.contains(c));
        nearest(name, known().filter(plausible).filter(shuffled)).or_else(|| nearest(name, known().filter(plausible)))
    }

    /// The name or the template of `head` in `syntax`, where it has one of its own.
    pub(super) fn spelling(&self, head: &str, syntax: Syntax) -> Option<&str> {
        let written = self.written.get(head)?;
        match syntax {
            Syntax::Infix => None,
            Syntax::SymPy => written.sympy.as_deref(),
            Syntax::Wolfram => written.wolfram.as_deref(),
            Syntax::Latex => written.latex.as_deref(),
        }
    }
}
