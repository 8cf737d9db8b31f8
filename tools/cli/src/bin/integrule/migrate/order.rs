//! Keeps what a manifest's globs picked, now that the inherited rules answer to their present names alone.

use crate::ruleset_files::{File, movement, refusal, rule_names};
use anyhow::Result;
use integrule_rulesets::FILES;
use integrule_schema::{Loaded, Node, Rule, glob_matches, load_edited};
use std::collections::{HashMap, HashSet};
use std::path::Path;

/// The ruleset with some fields of its manifest left out.
fn without(directory: &Path, manifest: &File, fields: &[&str], format: &str) -> Result<Loaded> {
    let mut bare = File::new(manifest.path.clone(), manifest.document.clone());
    bare.value().items.retain(|field| !fields.contains(&field.key()));
    bare.value().set("format", Node::word(format), &[]);
    load_edited(directory, FILES, &[bare.edit()]).map_err(refusal)
}

/// What the ruleset starts from.
pub fn inherited(directory: &Path, manifest: &File) -> Result<Loaded> {
    without(directory, manifest, &["files", "replace", "disable", "disable_identities", "move", "flags"], "2")
}

/// Puts present names in the place of those of format 1, and drops what names nothing any more.
pub fn rename(directory: &Path, manifest: &mut File, own: &[String], inherited: &Loaded) -> Result<()> {
    let mut as_written = File::read(manifest.path.clone())?;
    as_written.value().items.retain(|field| field.key() != "move");
    let (all, enabled) =
        (without(directory, &as_written, &["disable"], "1")?, without(directory, &as_written, &[], "1")?);
    let manifest = manifest.value();
    let mut known: HashSet<&str> =
        inherited.rules.iter().flat_map(|it| [&*it.record.name, family(&it.record)]).collect();
    known.extend(inherited.identities.iter().map(|it| &*it.record.name));
    known.extend(inherited.functions.iter().map(|it| &*it.record.name));
    known.extend(inherited.defines.iter().filter(|it| !it.source.layer.compatibility).map(|it| &*it.record.name));
    known.extend(inherited.tables.iter().filter(|it| !it.source.layer.compatibility).map(|it| &*it.record.name));
    let replaces = |glob: &String| own.iter().any(|name| glob_matches(glob, name) && known.contains(&**name));
    change(manifest, "replace", |glob| (!glob.as_string().as_ref().is_some_and(replaces)).then(Vec::new));
    change(manifest, "disable", |glob| Some(picked(&all, &glob.as_string()?)?.into_iter().map(Node::string).collect()));
    change(manifest, "move", |entry| {
        let globs: Vec<String> = entry.items.iter().filter_map(Node::as_string).collect();
        let picks: Vec<_> = globs.iter().map(|glob| picked(&enabled, glob)).collect();
        picks.iter().any(Option::is_some).then_some(())?;
        let mut lists = globs.iter().zip(picks).map(|(glob, names)| names.unwrap_or_else(|| vec![glob]));
        let (mut moved, mut anchors) = (lists.next()?, lists.next());
        if anchors.as_ref().is_some_and(Vec::is_empty) {
            // A rule that is no more stood just before another.
            let near = inherited.successors(&globs[1]).first().map(|index| &*inherited.rules[*index].record.name);
            let near = near.filter(|near| rule_names(&enabled).contains(near));
            let before =
                |name: &&str| near.filter(|near| !near.starts_with(name)).map(|near| movement("Before", &[name, near]));
            return Some(moved.iter().filter_map(before).collect());
        }
        if matches!(entry.head(), "First" | "After") {
            moved.reverse();
            anchors.iter_mut().for_each(|anchors| anchors.reverse());
        }
        let moves = moved.iter().filter_map(|name| match &anchors {
            Some(anchors) => {
                anchors.iter().find(|it| !moved.contains(it)).map(|it| movement(entry.head(), &[name, it]))
            }
            None => Some(movement(entry.head(), &[name])),
        });
        Some(moves.collect())
    });
    Ok(())
}

fn change(manifest: &mut Node, key: &str, change: impl FnMut(&Node) -> Option<Vec<Node>>) {
    if let Some(list) = manifest.field_mut(key) {
        list.replace_items(change);
    }
}

fn family(rule: &Rule) -> &str {
    rule.family.as_ref().unwrap_or(&rule.name)
}

/// The present names of what a glob picks in format 1, unless it picks the same in format 2.
fn picked<'a>(loaded: &'a Loaded, glob: &str) -> Option<Vec<&'a str>> {
    let rules = || loaded.rules.iter().map(|entry| &entry.record);
    let picks =
        |rule: &Rule| rule.former.as_ref().map_or_else(|| rule.is_picked_by(glob), |old| glob_matches(glob, old));
    let is_same = !rules().any(picks) || rules().all(|rule| picks(rule) == rule.is_picked_by(glob));
    if is_same && rules().any(|rule| rule.is_picked_by(glob)) {
        return None;
    }
    let is_whole = |rule: &Rule| rules().filter(|other| family(other) == family(rule)).all(picks);
    let name = |rule: &'a Rule| if is_whole(rule) { family(rule) } else { &*rule.name };
    let mut names: Vec<&str> = rules().filter(|rule| picks(rule)).map(name).collect();
    names.dedup();
    Some(names)
}

/// Adds what it takes to have the old rules in their old order, as where a rule replaced one that is now renamed.
pub fn restore(manifest: &mut Node, draft: &Loaded, old: &Loaded) {
    let wanted = rule_names(old);
    let places: HashMap<&str, usize> = wanted.iter().copied().zip(0..).collect();
    let (kept, surplus): (Vec<&str>, _) = rule_names(draft).into_iter().partition(|name| places.contains_key(name));
    manifest.append("disable", surplus.into_iter().map(Node::string).collect());
    let staying = longest_rising(kept.iter().map(|name| places[name]));
    let moves = (0..wanted.len()).filter(|place| !staying.contains(place)).map(|place| match place {
        0 => movement("First", &[wanted[0]]),
        _ => movement("After", &[wanted[place], wanted[place - 1]]),
    });
    manifest.append("move", moves.collect());
}

/// A longest subsequence that rises, by patience sorting.
fn longest_rising(numbers: impl Iterator<Item = usize>) -> HashSet<usize> {
    let (mut tops, mut previous) = (Vec::new(), HashMap::new());
    for number in numbers {
        let pile = tops.partition_point(|top| *top < number);
        previous.insert(number, pile.checked_sub(1).map(|before| tops[before]));
        tops.splice(pile..tops.len().min(pile + 1), [number]);
    }
    std::iter::successors(tops.last().copied(), |number| previous[number]).collect()
}
