//! Lends the functions of a stored format-1 ruleset what the shipped ones know of the real line.
//!
//! That format could not say where a function is singular, so every answer would be one that may jump.

use crate::{Entry, Function, Loaded, Singularity, Text};

/// What a formula may call besides the ruleset's functions.
const BUILT_IN: [&str; 4] = ["sqrt", "exp", "if", "imaginary"];

/// Whether this is a function of a root ruleset of format 1 that is silent on its singular points.
pub(crate) fn is_needy(entry: &Entry<Function>) -> bool {
    let (layer, record) = (entry.source.layer, &entry.record);
    layer.format == 1 && layer.depth == 0 && record.singular.is_none() && record.definition.is_none()
}

/// A function of the same name and arguments is the same function, since the engine evaluates it by that name.
pub(crate) fn lend(loaded: &mut Loaded, shipped: &Loaded) {
    let names: Vec<String> = loaded.functions.iter().map(|entry| entry.record.name.value.clone()).collect();
    let is_usable = |text: &Text| {
        let before_bracket = text.split_inclusive('(').filter_map(|part| part.strip_suffix('('));
        let mut called =
            before_bracket.filter_map(|part| part.rsplit(|c: char| !c.is_alphanumeric() && c != '_').next());
        called.all(|name| name.is_empty() || BUILT_IN.contains(&name) || names.iter().any(|own| own == name))
    };
    let usable = |text: &Option<Text>| text.clone().filter(is_usable);
    let singularity = |it: &Singularity| {
        let (Singularity::Pole { on } | Singularity::Step { on, .. } | Singularity::Cut { on, .. }) = it;
        let on = is_usable(on).then(|| on.clone())?;
        Some(match it {
            Singularity::Pole { .. } => Singularity::Pole { on },
            Singularity::Step { above, below, .. } => {
                Singularity::Step { on, above: usable(above), below: usable(below) }
            }
            Singularity::Cut { above, below, .. } => {
                Singularity::Cut { on, above: usable(above), below: usable(below) }
            }
        })
    };
    for Entry { record, .. } in loaded.functions.iter_mut().filter(|entry| is_needy(entry)) {
        let is_same = |other: &&Function| {
            *other.name == *record.name
                && other.arguments.iter().map(|it| &**it).eq(record.arguments.iter().map(|it| &**it))
        };
        let Some(lender) = shipped.functions.iter().map(|entry| &entry.record).find(is_same) else { continue };
        record.definition = usable(&lender.definition);
        record.singular = lender.singular.as_ref().and_then(|all| all.iter().map(singularity).collect());
        record.real = lender.real.clone().filter(|all| all.iter().all(is_usable));
    }
}
