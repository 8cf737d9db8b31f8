//! The file `ruleset.ron`. `docs/rulesets.md` explains each field.

use crate::{Diagnostic, Source, Text, pairs};
use serde::Deserialize;

/// The latest version of the ruleset format. This build reads every earlier one too.
pub const FORMAT: u32 = 2;

#[derive(Debug, Deserialize)]
#[serde(rename = "Ruleset", deny_unknown_fields)]
pub(crate) struct Manifest {
    pub format: u32,
    pub name: Text,
    pub extends: Option<Text>,
    /// Starts from nothing, not even from `standard`.
    #[serde(default)]
    pub root: bool,
    #[serde(default)]
    pub files: Vec<Text>,
    /// The names and the helpers that this ruleset had in format 1, for the extensions in that format.
    pub format_1: Option<Text>,
    #[serde(default)]
    pub replace: Vec<Text>,
    #[serde(default)]
    pub disable: Vec<Text>,
    #[serde(default)]
    pub disable_identities: Vec<Text>,
    #[serde(default, rename = "move")]
    pub moves: Vec<Move<Text>>,
    #[serde(default, deserialize_with = "pairs")]
    pub flags: Vec<(Text, bool)>,
    pub strategy: Option<Text>,
    #[serde(default, deserialize_with = "pairs")]
    pub strategies: Vec<(Text, StrategyChange)>,
    #[serde(default)]
    pub cost: CostChange,
}

impl Manifest {
    pub fn read(source: &Source) -> Result<Self, Diagnostic> {
        // Another format may have other fields, so the version is read alone when the whole cannot be.
        #[derive(Deserialize)]
        struct Ruleset {
            format: u32,
        }
        let manifest = source.parse::<Self>();
        let format = match &manifest {
            Ok(manifest) => manifest.format,
            Err(_) => source.parse::<Ruleset>().map_or(FORMAT, |ruleset| ruleset.format),
        };
        if (1..=FORMAT).contains(&format) {
            return manifest;
        }
        let start = source.text.find("format:").unwrap_or(0);
        Err(Diagnostic::in_file(source, start..start + "format".len(), format!("unknown ruleset format {format}"))
            .hint(format!(
                "this version of integrule reads formats 1 to {FORMAT}; a later one needs a later integrule"
            )))
    }
}

/// A change of priority. The first name or glob picks the rules that move, which keep their order among themselves.
#[derive(Clone, Debug, Deserialize)]
pub enum Move<Name> {
    First(Name),
    Last(Name),
    Before(Name, Name),
    After(Name, Name),
}

/// How the search explores, and its budgets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Strategy {
    /// Try the next rule at a dead end.
    pub backtrack: bool,
    /// The most alternatives that solve one integral.
    pub width: u32,
    /// The work to spend after the first answer, in percent of the work up to it.
    pub patience: u32,
    /// The leaves of a simplified first answer that is not worth exploring for. `docs/rulesets.md` has the exceptions.
    pub enough: u32,
    /// Go on with egg's loop, which applies every rule to every integral.
    pub saturate: bool,
    pub steps: u32,
    pub nodes: u32,
    pub work: u64,
}

impl Default for Strategy {
    fn default() -> Self {
        let (steps, nodes, work) = (4000, 100_000, 50_000_000);
        Self { backtrack: true, width: 3, patience: 100, enough: 0, saturate: false, steps, nodes, work }
    }
}

#[derive(Debug, Deserialize)]
#[serde(rename = "Strategy", deny_unknown_fields)]
pub(crate) struct StrategyChange {
    backtrack: Option<bool>,
    width: Option<u32>,
    patience: Option<u32>,
    enough: Option<u32>,
    saturate: Option<bool>,
    steps: Option<u32>,
    nodes: Option<u32>,
    work: Option<u64>,
}

impl StrategyChange {
    pub fn apply(&self, to: Strategy) -> Strategy {
        Strategy {
            backtrack: self.backtrack.unwrap_or(to.backtrack),
            width: self.width.unwrap_or(to.width),
            patience: self.patience.unwrap_or(to.patience),
            enough: self.enough.unwrap_or(to.enough),
            saturate: self.saturate.unwrap_or(to.saturate),
            steps: self.steps.unwrap_or(to.steps),
            nodes: self.nodes.unwrap_or(to.nodes),
            work: self.work.unwrap_or(to.work),
        }
    }
}

/// What an answer is charged beyond its size, in leaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cost {
    /// For each class of function above the rational.
    pub class: u32,
    /// For holding `I`.
    pub imaginary: u32,
    /// For a step that can jump on the real line.
    pub jump: u32,
}

impl Default for Cost {
    fn default() -> Self {
        Self { class: 1000, imaginary: 500, jump: 250 }
    }
}

#[derive(Debug, Default, Deserialize)]
#[serde(rename = "Cost", deny_unknown_fields)]
pub(crate) struct CostChange {
    class: Option<u32>,
    imaginary: Option<u32>,
    jump: Option<u32>,
}

impl CostChange {
    pub fn apply(&self, to: Cost) -> Cost {
        Cost {
            class: self.class.unwrap_or(to.class),
            imaginary: self.imaginary.unwrap_or(to.imaginary),
            jump: self.jump.unwrap_or(to.jump),
        }
    }
}
