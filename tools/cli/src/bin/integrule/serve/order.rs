//! Another order of the rules, with some switched off: as an engine, and as the manifest that gives the same.

use crate::lab::manifest::extension;
use crate::ruleset_files::{directory, rule_names};
use anyhow::Result;
use integrule_interpreter::api::Engine;
use integrule_schema::{Loaded, Node};
use serde::Deserialize;
use std::collections::BTreeSet;
use std::path::Path;

/// Names that the ruleset lacks are passed over, since an edit may have removed them.
#[derive(Clone, Default, Deserialize, PartialEq)]
#[serde(default)]
pub struct Order {
    /// One after another, a rule goes just before another, or else last.
    moves: Vec<(String, Option<String>)>,
    off: BTreeSet<String>,
}

impl Order {
    pub fn is_own(&self) -> bool {
        self.moves.is_empty() && self.off.is_empty()
    }

    /// The indices of the rules that are on, in their new order.
    fn indices(&self, names: &[&str]) -> Vec<usize> {
        let mut order: Vec<usize> = (0..names.len()).collect();
        for (rule, before) in &self.moves {
            let place = |name: &str| order.iter().position(|index| names[*index] == name);
            if let Some((from, to)) = place(rule).zip(before.as_deref().map_or(Some(order.len()), place)) {
                let index = order.remove(from);
                order.insert(to - usize::from(from < to), index);
            }
        }
        order.retain(|index| !self.off.contains(names[*index]));
        order
    }

    pub fn applied(&self, engine: &Engine) -> Result<Engine> {
        let own = engine.records();
        let rules = self.indices(&rule_names(own)).into_iter().map(|index| own.rules[index].clone()).collect();
        let mut loaded = own.clone();
        loaded.rules = rules;
        Ok(Engine::new(Ok(loaded))?)
    }

    /// A ruleset on disk is named by its absolute path, since the manifest may be saved anywhere.
    pub fn manifest(&self, loaded: &Loaded, ruleset: &Path, strategy: Option<&str>) -> Result<String> {
        let names = rule_names(loaded);
        let order: Vec<&str> = self.indices(&names).into_iter().map(|index| names[index]).collect();
        let inherited: Vec<String> = names.iter().map(|name| (*name).to_owned()).collect();
        let base = if loaded.on_disk.is_empty() {
            ruleset.to_owned()
        } else {
            Path::new(".").join(directory(ruleset)).canonicalize()?
        };
        let manifest = extension(&format!("{}-reordered", loaded.name), &base, strategy, &inherited, &order).0;
        Ok(Node::file("Keep this as ruleset.ron in a directory of its own, and give that to --rules.", manifest)
            .to_string())
    }
}
