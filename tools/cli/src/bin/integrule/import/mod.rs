//! Makes a ruleset of rules that are written in Rubi's notation.

mod example;
mod find;
mod translate;
mod vocabulary;
mod wolfram;

use crate::ruleset_files::{self, movement};
use crate::setup::{self, Setup};
use crate::terminal::{self, HEADING, counted};
use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::Args;
use find::Definition;
use integrule_interpreter::api::{Engine, Subject};
use integrule_schema::{Loaded, MANIFEST, Node, decode};
use std::path::{Path, PathBuf};
use std::{fs, process::ExitCode};

const RULES: &str = "rules.ron";

#[derive(Args)]
#[command(after_help = "Example:
  integrule import my-rules.m --output my-rules && integrule check my-rules

The ruleset extends that of --rules, and its own rules go first.
Exits 1 if a rule is left out. The others are written all the same.")]
pub struct Arguments {
    /// Rules such as `Int[x_^m_., x_Symbol] := x^(m+1)/(m+1) /; FreeQ[m, x] && NeQ[m, -1]`
    #[arg(value_name = "FILE")]
    file: PathBuf,
    /// A new or empty directory
    #[arg(long, short, value_name = "DIR")]
    output: PathBuf,
}

pub fn run(Arguments { file, output }: &Arguments, setup: &Setup) -> Result<ExitCode> {
    let text = fs::File::open(file).and_then(decode).with_context(|| format!("cannot read {}", file.display()))?;
    ruleset_files::ensure_empty(output)?;
    let definitions = find::definitions(&text);
    ensure!(!definitions.is_empty(), "{} holds no rule `Int[pattern, x_Symbol] := result`", file.display());
    let base = setup::load(setup.ruleset()?)?;
    let (base, origin) = (base.records(), file.file_name().unwrap_or_default().display());
    let prefix = prefix(file, base);
    let (mut records, mut comments) = (Vec::new(), Vec::new());
    let progress = terminal::progress("import", definitions.len());
    for definition @ Definition { line, text, note } in &definitions {
        let derivation = note.clone().unwrap_or_else(|| format!("From line {line} of {origin}."));
        match import(definition, &format!("{prefix}/{}", records.len() + 1), &derivation, base) {
            Ok(mut record) => {
                comments.extend(note.is_some().then(|| format!("// Line {line} of {origin}.")));
                record.before = std::mem::take(&mut comments);
                records.push(record);
            }
            Err(error) => {
                progress.suspend(|| terminal::tell(HEADING, "left out", format!("{}:{line}: {error}", file.display())));
                let quoted = format!("Line {line} of {origin} is left out: {error}\n{text}");
                comments.extend(
                    quoted.lines().map(|line| format!("// {line}").trim_end().to_owned()).chain([String::new()]),
                );
            }
        }
        progress.inc(1);
    }
    drop(progress);
    let (count, mut list) = (records.len(), Node::group("[", records));
    list.end = comments;
    let comment = format!("Imported from {origin}.");
    ruleset_files::create(&output.join(RULES), Node::file(&comment, list).to_string().as_bytes())?;
    let extended = Some(setup.ruleset()?).filter(|_| !base.on_disk.is_empty()).map(ruleset_files::directory);
    let extended = extended.map_or(Ok(setup.ruleset()?.to_owned()), |path| Path::new(".").join(path).canonicalize())?;
    let mut manifest = Node::group("Ruleset(", [Node::word("2").keyed("format"), Node::string(&prefix).keyed("name")]);
    manifest.set("extends", Node::string(&extended.to_string_lossy()), &[]);
    manifest.set("files", Node::strings([RULES]), &[]);
    manifest.append("move", Vec::from_iter((count > 0).then(|| movement("First", &[&format!("{prefix}/*")]))));
    ruleset_files::create(&output.join(MANIFEST), Node::file(&comment, manifest).to_string().as_bytes())?;
    let total = counted(definitions.len(), "rule");
    terminal::note(format!("wrote {count} of {total}; use them with --rules {}", output.display()));
    Ok(if count == definitions.len() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// What the names of the rules begin with: that of the file, unless inherited rules have it.
fn prefix(file: &Path, base: &Loaded) -> String {
    let stem = file.file_stem().unwrap_or_default().to_string_lossy().replace(|c: char| !c.is_alphanumeric(), "-");
    let is_free = |prefix: &String| !base.rules.iter().any(|it| it.record.name.starts_with(&format!("{prefix}/")));
    (0..).map(|n| "my-".repeat(n) + &stem).find(is_free).unwrap_or(stem)
}

/// The record of a definition, if it has an example and passes its check.
fn import(definition: &Definition, name: &str, derivation: &str, base: &Loaded) -> Result<Node> {
    let rule = translate::translate(&wolfram::parse(&definition.text)?, base)?;
    let mut base = base.clone();
    if !rule.integrates() {
        base.rules.clear();
        base.identities.clear();
    }
    let compile = |record: Node| {
        let mut loaded = base.clone();
        let added = loaded.add(RULES.to_owned(), Node::file("", Node::group("[", [record])).to_string(), 2);
        Engine::new(added.map(|()| loaded)).map_err(|error| anyhow!("{}", error.message()))
    };
    let (engine, index) = (compile(rule.record(name, derivation, None))?, base.rules.len());
    let example = example::find(&engine, index, &rule).context("no integrand was found that it applies to")?;
    let record = rule.record(name, derivation, Some(&example));
    let findings = compile(record.clone())?.checker(0)?.check(Subject::Rule(index)).findings;
    if let Some(finding) = findings.iter().find(|finding| finding.fault.is_error()) {
        bail!("it fails its check: {}", finding.problem.message());
    }
    Ok(record)
}
