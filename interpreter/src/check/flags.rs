//! Tests a record under each setting of the flags that it depends on.

use super::{Fault, Finding, Report, Subject};
use integrule_schema::{Loaded, Text};

/// Beyond so many flags of one record, they are flipped one at a time and all together.
const MOST_COMBINED: usize = 3;

fn mentions(text: &str, names: &[&str]) -> bool {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| names.contains(&word))
}

/// A flag, and the names of the helpers that may ask for it.
fn askers<'a>(loaded: &'a Loaded, flag: &'a str) -> Vec<&'a str> {
    let mut names = vec![flag];
    while let Some(helper) = (loaded.defines.iter().map(|entry| &entry.record))
        .find(|helper| !names.contains(&&*helper.name) && helper.cases.iter().any(|case| mentions(case, &names)))
    {
        names.push(&helper.name);
    }
    names
}

/// The lists of flags to flip for a record. The first is empty.
pub fn settings(loaded: &Loaded, subject: Subject) -> Vec<Vec<String>> {
    let texts: Vec<&Text> = match subject {
        Subject::Rule(index) => {
            let it = &loaded.rules[index].record;
            it.conditions.iter().chain(&it.tactic).chain(&it.lets).chain(&it.view).chain([&it.result]).collect()
        }
        Subject::Identity(index) => {
            let it = &loaded.identities[index].record;
            it.conditions.iter().chain(&it.tactic).chain(&it.lets).chain([&it.result]).collect()
        }
        Subject::Helper(index) => loaded.defines[index].record.cases.iter().collect(),
        Subject::Function(index) => loaded.functions[index].record.values.iter().collect(),
    };
    let matters = |flag: &&String| {
        let names = askers(loaded, flag);
        texts.iter().any(|text| mentions(text, &names))
    };
    let flags: Vec<String> = loaded.flags.keys().filter(matters).cloned().collect();
    if flags.len() > MOST_COMBINED {
        let singly = flags.iter().map(|flag| vec![flag.clone()]);
        return std::iter::once(Vec::new()).chain(singly).chain([flags.clone()]).collect();
    }
    let subset = |bits: usize| (0..flags.len()).filter(|k| bits >> k & 1 == 1).map(|k| flags[k].clone()).collect();
    (0..1 << flags.len()).map(subset).collect()
}

/// One report from those of all settings. A record must be true in each, but need apply only in some.
pub fn merged(mut reports: Vec<Report>) -> Report {
    let is_on = |report: &Report| report.findings.iter().all(|finding| finding.fault != Fault::SwitchedOff);
    if reports.iter().any(is_on) {
        reports.retain(is_on);
    }
    let same = |a: &Finding, b: &Finding| a.fault == b.fault && a.diagnostic.place() == b.diagnostic.place();
    let stands = |finding: &Finding| {
        !matches!(finding.fault, Fault::Unmatched | Fault::Untested | Fault::Duplicate | Fault::Shadowed)
            || reports.iter().all(|report| report.findings.iter().any(|other| same(finding, other)))
    };
    let mut all = Report::default();
    for report in &reports {
        let is_new = |finding: &&Finding| stands(finding) && !all.findings.iter().any(|known| same(known, finding));
        let new: Vec<Finding> = report.findings.iter().filter(is_new).cloned().collect();
        all.findings.extend(new);
        all.confirmed += report.confirmed;
        all.coverage.add(&report.coverage);
    }
    all
}
