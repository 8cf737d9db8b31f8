//! The file `rulesets/index.txt`: what each shipped rule and identity needs of a term, worked out ahead of time.
//!
//! With it the sieve is built without compiling a record. It has a line for each file, then a line for each rule or
//! identity in that file, then one for each row of that. A set of bits is hexadecimal, and its complement after `~`.
//! A row's line is `-` if it repeats the one before, or if the rule has bounds.

use super::fit::Fit;
use super::glance::Glance;
use super::sieve::Needs;
use super::signature::Signature;
use integrule_schema::{Source, Text};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Index {
    files: FxHashSet<&'static str>,
    /// The lines of the rows, by the file and the name of a record.
    rows: FxHashMap<(&'static str, &'static str), Rows>,
}

/// Some lines of the index, and their number.
#[derive(Clone, Copy)]
pub struct Rows(&'static str, pub usize);

impl Rows {
    pub fn needs(self) -> impl Iterator<Item = Needs> {
        lines(self.0).scan(None, |last, line| {
            *last = needs(line).or(last.take());
            last.clone()
        })
    }
}

impl Index {
    pub fn read(text: &'static str) -> Self {
        let (mut index, mut file, mut lines) = (Self::default(), "", lines(text).skip(1).peekable());
        index.rows.reserve(text.len() / 128);
        let offset = |line: &str| line.as_ptr().addr() - text.as_ptr().addr();
        while let Some(line) = lines.next() {
            if let Some(name) = line.strip_prefix(' ') {
                let start = lines.peek().map_or(text.len(), |line| offset(line));
                let count = std::iter::from_fn(|| lines.next_if(|line| line.starts_with("  "))).count();
                let end = lines.peek().map_or(text.len(), |line| offset(line));
                index.rows.insert((file, name), Rows(&text[start..end], count));
            } else {
                file = line;
                index.files.insert(file);
            }
        }
        index
    }

    /// How many rows it has in all.
    pub fn len(&self) -> usize {
        self.rows.values().map(|rows| rows.1).sum()
    }

    /// Whether all the records of this file are known to compile.
    pub fn covers(&self, source: &Source) -> bool {
        source.layer.shipped && self.files.contains(&*source.path)
    }

    pub fn rows(&self, source: &Source, name: &Text) -> Option<Rows> {
        let rows: &FxHashMap<(&str, &str), _> = &self.rows;
        rows.get(&(&source.path, name)).filter(|_| source.layer.shipped).copied()
    }
}

/// Several times as fast as `str::lines`.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    let line = move |start: &mut usize, end: usize| Some(&text[std::mem::replace(start, end + 1)..end]);
    memchr::memchr_iter(b'\n', text.as_bytes()).scan(0, line).map(|line| line.strip_suffix('\r').unwrap_or(line))
}

fn needs(line: &str) -> Option<Needs> {
    let mut bytes = line.as_bytes().get(2..).filter(|rest| *rest != b"-")?.iter();
    let mut next = || {
        let is_complement = *bytes.as_slice().first()? == b'~';
        let digits = bytes.by_ref().skip(is_complement.into()).take_while(|byte| **byte != b' ');
        let bits = digits.fold(0, |bits: u128, digit| bits << 4 | u128::from((digit & 15) + 9 * (digit >> 6)));
        Some(if is_complement { !bits } else { bits })
    };
    let exponent = Some((next()? as i64, next()? as i64)).filter(|(_, denominator)| *denominator != 0);
    let glance = Glance { outermost: next()? as u32, needed: next()? as u32 };
    let (counts, demands) = ([next()? as usize, next()? as usize], [next()?, next()?, next()?]);
    let (fit, allowed) = (Fit { counts, demands, allowed: next()?, as_one: next()? }, next()?);
    Some((Signature { allowed, demands: std::iter::from_fn(next).collect() }, exponent, fit, glance))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rule::library::{Library, Variant};
    use crate::search::Search;
    use crate::term::{self, limits};
    use crate::{syntax, testing};
    use integrule_rulesets::{DIGEST, FILES};
    use std::collections::BTreeMap;
    use std::sync::Arc;

    fn line((signature, exponent, fit, glance): &Needs) -> String {
        let (numerator, denominator) = exponent.unwrap_or_default();
        let [outermost, needed] = [glance.outermost, glance.needed].map(|bits| bits.cast_signed().into());
        let numbers = [numerator, denominator, outermost, needed, fit.counts[0] as i64, fit.counts[1] as i64];
        let numbers = numbers.map(|n| n as u128);
        let fields = [&numbers[..], &fit.demands, &[fit.allowed, fit.as_one, signature.allowed], &signature.demands];
        let field = |bits: u128| if !bits < bits { format!(" ~{:x}", !bits) } else { format!(" {bits:x}") };
        format!(" {}\n", fields.concat().into_iter().map(field).collect::<String>())
    }

    /// Set `UPDATE_DOCS` to write the file again.
    #[test]
    fn the_index_is_made_from_the_shipped_rulesets() {
        let mut files: BTreeMap<String, BTreeMap<String, String>> = BTreeMap::new();
        for name in integrule_schema::shipped_names(FILES) {
            let mut loaded = integrule_schema::load_shipped(name, FILES).unwrap();
            loaded.restore_format_1().unwrap();
            loaded.rules.retain(|entry| !entry.record.dropped);
            let Library { loaded, rules, definite, identities, rule_sieve, identity_sieve, .. } =
                Library::compile(loaded).unwrap();
            let rule = |it: &Variant| (&loaded.rules[it.record].source, &loaded.rules[it.record].record.name);
            let identities = identities.iter().map(|it| &loaded.identities[it.record]);
            let records = rules.iter().map(rule).chain(identities.map(|it| (&it.source, &it.record.name)));
            let sifted = records.zip(rule_sieve.needs.iter().chain(&identity_sieve.needs).map(Some));
            let rows: Vec<_> = sifted.chain(definite.iter().map(|it| (rule(it), None))).collect();
            loaded.sources().for_each(|source| _ = files.entry(source.path.clone()).or_default());
            for rows in rows.chunk_by(|a, b| std::ptr::eq(a.0.1, b.0.1)) {
                let (mut text, mut last) = (String::new(), String::new());
                for row in rows.iter().map(|(_, row)| row.map_or_else(String::new, line)) {
                    assert_eq!(needs(row.trim_end()).as_ref().map_or_else(String::new, line), row);
                    text += if row == last { "  -\n" } else { &row };
                    last = row;
                }
                let (source, name) = rows[0].0;
                files.get_mut(&source.path).unwrap().insert(name.value.clone(), text);
            }
        }
        let mut text = format!("{DIGEST}\n");
        for (file, records) in files {
            text += &format!("{file}\n");
            text.extend(records.into_iter().map(|(name, rows)| format!(" {name}\n{rows}")));
        }
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../rulesets/index.txt");
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(path, &text).unwrap();
        }
        let is_current = std::fs::read_to_string(path).is_ok_and(|stored| stored.replace('\r', "") == text);
        assert!(is_current, "rulesets/index.txt is out of date: run `UPDATE_DOCS=1 cargo test is_made_from`");
    }

    #[test]
    fn compiling_on_first_use_changes_neither_the_answer_nor_the_work() {
        let lazy = Arc::new(Library::load(integrule_schema::load_shipped("default", FILES)).unwrap());
        let run = |library: &Arc<Library>, text: &str| {
            term::scope(Some(library.clone()), || {
                let start = limits::spent();
                let integrand = syntax::read_expression(text, "x", &library.spellings).unwrap();
                let found = Search::new(library, &library.loaded.strategies["beam"]).first(integrand);
                (found.map(|found| format!("{:?}", found.value)), limits::spent() - start)
            })
        };
        for entry in lazy.loaded.rules.iter().filter(|entry| entry.record.bounds.is_empty()).step_by(9) {
            let example = &entry.record.examples[0];
            assert_eq!(run(&lazy, example), run(&testing::DEFAULT, example), "{}", example.value);
        }
    }
}
