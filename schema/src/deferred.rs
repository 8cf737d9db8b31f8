//! Skims a shipped file for the names of its rules and helpers, and reads the rest of each when it is first used.

use crate::records::{Define, Definition};
use crate::rule::{Rule, Statement, UNINTEGRABLE, WrittenRule};
use crate::{Function, Identity, Mark, Record, Source, Table, Text, plain};
use serde::Deserialize;
use serde::de::{Deserializer, IgnoredAny, SeqAccess, Visitor};
use std::sync::{Arc, OnceLock};
use std::{fmt, ops::Range};

/// The body of a record, or where to read it.
#[derive(Clone)]
pub(crate) struct Deferred<T> {
    value: OnceLock<Box<T>>,
    /// The file, the bytes of the record, and the place among its cases.
    place: Option<(Arc<Source>, Range<usize>, usize)>,
}

pub(crate) trait Body: Sized {
    fn of(record: Record, case: usize, source: &Source) -> Option<Self>;
}

impl Body for Statement {
    fn of(record: Record, case: usize, source: &Source) -> Option<Self> {
        let Record::Rule(rule) = record else { return None };
        Some(WrittenRule::case(*rule, case, source).ok()?.into_statement())
    }
}

impl Body for Definition {
    fn of(record: Record, _: usize, _: &Source) -> Option<Self> {
        if let Record::Define(define) = record { Some(define.into_definition()) } else { None }
    }
}

impl<T> From<T> for Deferred<T> {
    fn from(value: T) -> Self {
        Self { value: Box::new(value).into(), place: None }
    }
}

impl<T: Default> Default for Deferred<T> {
    fn default() -> Self {
        T::default().into()
    }
}

impl<T: Body> Deferred<T> {
    pub fn get(&self) -> &T {
        let read = || {
            let (source, span, case) = self.place.as_ref()?;
            T::of(plain::read(&source.text[span.clone()])?, *case, source)
        };
        self.value.get_or_init(|| Box::new(read().expect("only a file that the index vouches for is skimmed")))
    }

    pub fn get_mut(&mut self) -> &mut T {
        self.get();
        self.value.get_mut().expect("it has just been read")
    }

    pub fn into_inner(mut self) -> T {
        self.get();
        *self.value.take().expect("it has just been read")
    }
}

impl<T: Body + fmt::Debug> fmt::Debug for Deferred<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.get().fmt(f)
    }
}

#[derive(Deserialize)]
enum Skimmed<'a> {
    #[serde(borrow)]
    Rule(RuleHead<'a>),
    Define(DefineHead),
    Identity(Box<Identity>),
    Table(Table),
    Function(Box<Function>),
}

#[derive(Deserialize)]
struct RuleHead<'a> {
    name: Text,
    #[serde(default)]
    marks: Vec<Mark>,
    bounds: Option<IgnoredAny>,
    result: Option<&'a str>,
    #[serde(default)]
    cases: Vec<CaseHead<'a>>,
}

#[derive(Deserialize)]
enum CaseHead<'a> {
    #[serde(borrow)]
    Case(RuleHead<'a>),
}

#[derive(Deserialize)]
struct DefineHead {
    name: Text,
    #[serde(default)]
    export: bool,
    #[serde(deserialize_with = "first")]
    cases: Option<Text>,
}

fn first<'de, D: Deserializer<'de>>(list: D) -> Result<Option<Text>, D::Error> {
    struct First;
    impl<'de> Visitor<'de> for First {
        type Value = Option<Text>;

        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("a list")
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Self::Value, A::Error> {
            let first = items.next_element()?;
            IgnoredAny.visit_seq(items).map(|_| first)
        }
    }
    list.deserialize_seq(First)
}

/// The records of a file that is known to have no error.
pub(crate) fn skim(source: &Arc<Source>) -> Option<Vec<Record>> {
    fn later<T>(source: &Arc<Source>, span: &Range<usize>, case: usize) -> Deferred<T> {
        Deferred { value: OnceLock::new(), place: Some((source.clone(), span.clone(), case)) }
    }
    let rule = |head: RuleHead, body| {
        let (definite, terminal) = (head.bounds.is_some(), head.result.map(str::trim) == Some(UNINTEGRABLE));
        Rule {
            name: head.name,
            family: None,
            marks: head.marks,
            definite,
            terminal,
            former: None,
            dropped: false,
            body,
        }
    };
    let mut records = Vec::new();
    plain::for_each(&source.text, |record, span| match record {
        Skimmed::Rule(head) if head.cases.is_empty() => {
            records.push(Record::Expanded(rule(head, later(source, &span, 0))));
        }
        Skimmed::Rule(family) => {
            for (place, CaseHead::Case(mut head)) in family.cases.into_iter().enumerate() {
                head.name.value = [&*family.name, &head.name].join("/");
                head.marks.splice(..0, family.marks.iter().copied());
                head.bounds = head.bounds.or(family.bounds);
                let case = rule(head, later(source, &span, place));
                records.push(Record::Expanded(Rule { family: Some(family.name.clone()), ..case }));
            }
        }
        Skimmed::Define(DefineHead { name, export, cases }) => {
            let body = later(source, &span, 0);
            records.push(Record::Define(Define { name, export, first_case: cases, home: None, body }));
        }
        Skimmed::Identity(record) => records.push(Record::Identity(record)),
        Skimmed::Table(record) => records.push(Record::Table(record)),
        Skimmed::Function(record) => records.push(Record::Function(record)),
    })?;
    Some(records)
}

#[cfg(test)]
mod tests {
    use integrule_rulesets::FILES;

    #[test]
    fn skimming_gives_the_records_that_reading_gives() {
        let others = || FILES.iter().copied().filter(|(path, _)| *path != "index.txt");
        let (without, with) = (Vec::from_iter(others()), Vec::from_iter(others().chain([("index.txt", "")])));
        let (without, with) = (&*without.leak(), &*with.leak());
        for name in crate::shipped_names(FILES) {
            let [read, skimmed] = [without, with].map(|files| {
                let loaded = crate::load_shipped(name, files).unwrap();
                let rules = loaded.rules.iter().map(|entry| format!("{:?}", entry.record));
                rules.chain(loaded.defines.iter().map(|entry| format!("{:?}", entry.record))).collect::<Vec<_>>()
            });
            assert!(!read.is_empty() && read.len() == skimmed.len());
            read.iter().zip(&skimmed).for_each(|(read, skimmed)| assert_eq!(read, skimmed));
        }
    }
}
