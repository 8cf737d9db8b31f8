//! Picks records by a name, a glob or a method tag.

use crate::{Entry, Function, Identity, Rule, Text};
use wildmatch::WildMatch;

/// Whether `name` fits `glob`, in which `*` is any text and `?` any one character.
pub fn glob_matches(glob: &str, name: &str) -> bool {
    matcher(glob)(name)
}

fn matcher(glob: &str) -> impl Fn(&str) -> bool {
    let wild = glob.contains(['*', '?']).then(|| WildMatch::new(glob));
    move |name| wild.as_ref().map_or(glob == name, |wild| wild.matches(name))
}

/// A record whose name is unique in a ruleset.
pub(crate) trait Named {
    const KIND: &str;
    fn name(&self) -> &Text;
    fn name_mut(&mut self) -> &mut Text;

    /// The name of the record that was written: for a case, that of its rule.
    fn family(&self) -> &Text {
        self.name()
    }

    /// Its name in format 1, if that is another.
    fn former(&self) -> Option<&str> {
        None
    }

    fn tags(&self) -> &[Text] {
        &[]
    }
}

macro_rules! named {
    ($kind:literal) => {
        const KIND: &str = $kind;
        fn name(&self) -> &Text {
            &self.name
        }
        fn name_mut(&mut self) -> &mut Text {
            &mut self.name
        }
    };
}

impl Named for Identity {
    named!("identity");
}

impl Named for Function {
    named!("function");
}

impl Named for Rule {
    named!("rule");

    fn family(&self) -> &Text {
        self.family.as_ref().unwrap_or(&self.name)
    }

    fn former(&self) -> Option<&str> {
        self.former.as_deref()
    }

    fn tags(&self) -> &[Text] {
        &self.method
    }
}

impl Rule {
    /// Whether a glob fits its name or that of the rule that it is a case of, or `@glob` one of its method tags.
    pub fn is_picked_by(&self, glob: &str) -> bool {
        by_name(glob)(self)
    }
}

fn by_name<T: Named>(glob: &str) -> impl Fn(&T) -> bool {
    let (fits, tag) = (matcher(glob), glob.strip_prefix('@').map(matcher));
    move |record| {
        fits(record.name())
            || fits(record.family())
            || tag.as_ref().is_some_and(|fits| record.tags().iter().any(|tag| fits(tag)))
    }
}

pub(crate) fn names<T: Named>(entries: &[Entry<T>]) -> impl Iterator<Item = &str> {
    entries.iter().map(|entry| &**entry.record.name())
}

/// The test of the records that a glob picks, if it picks any. With `former`, the names of format 1 come first.
pub(crate) fn picker<'a, T: Named>(
    entries: &[Entry<T>],
    glob: &'a str,
    former: bool,
) -> Option<impl Fn(&Entry<T>) -> bool + use<'a, T>> {
    let test = |former: bool| {
        let (fits, current) = (matcher(glob), by_name(glob));
        move |Entry { record, .. }: &Entry<T>| match record.former() {
            Some(name) if former => fits(name),
            _ => current(record),
        }
    };
    [former, false].into_iter().map(test).find(|picks| entries.iter().any(picks))
}
