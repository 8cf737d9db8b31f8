//! Rulesets load and compose, and a bad one is refused with its place.

use integrule_rulesets::FILES;
use integrule_schema::{Loaded, load, load_shipped, shipped_names};
use std::fs;

fn rules(names: &[&str]) -> String {
    let rule = |name| format!("    Rule(name: \"{name}\", pattern: \"x\", result: \"x^2/2\", derivation: \"Ü\"),\n");
    format!("[\n{}]\n", names.iter().map(rule).collect::<String>())
}

/// Loads a ruleset with these manifest fields and one rule file. Beside it, `base` has the rules a/1, a/2, b/1, b/2.
fn extension(fields: &str, file: impl AsRef<[u8]>) -> Result<Loaded, String> {
    let root = tempfile::tempdir().unwrap();
    let write = |name: &str, fields: &str, file: &[u8]| {
        let directory = root.path().join(name);
        fs::create_dir(&directory).unwrap();
        fs::write(directory.join("ruleset.ron"), format!("Ruleset(\n    name: \"{name}\",\n    {fields}\n)\n"))
            .unwrap();
        fs::write(directory.join("rules.ron"), file).unwrap();
    };
    let base = rules(&["a/1", "a/2", "b/1", "b/2"]);
    write("base", r#"format: 1, files: ["rules.ron"], flags: {"careful": false},"#, base.as_bytes());
    write("loop", r#"format: 1, extends: "../mine","#, b"[]");
    write("mine", fields, file.as_ref());
    let prefix = format!("{}/", root.path().display());
    load(root.path().join("mine"), FILES).map_err(|error| error.to_string().replace(&prefix, ""))
}

fn on_base(fields: &str, own: &[&str]) -> Result<Loaded, String> {
    extension(&format!("format: 1, extends: \"../base\", files: [\"rules.ron\"],\n    {fields}"), rules(own))
}

fn order(fields: &str, own: &[&str]) -> String {
    on_base(fields, own).unwrap().rules.iter().map(|rule| &*rule.record.name).collect::<Vec<_>>().join(" ")
}

#[test]
fn every_shipped_ruleset_loads() {
    for name in shipped_names(FILES) {
        assert_eq!(load_shipped(name, FILES).unwrap_or_else(|error| panic!("{error}")).name, name);
    }
    assert!(load_shipped("standard", FILES).unwrap().rules.is_empty());
    assert!(load_shipped("gamma", FILES).unwrap().flags["use_gamma"]);
}

#[test]
fn rules_are_added_disabled_and_moved() {
    assert_eq!(order("", &["c"]), "a/1 a/2 b/1 b/2 c");
    assert_eq!(order(r#"disable: ["a/*", "a/1", "b/2"]"#, &[]), "b/1");
    assert_eq!(order(r#"move: [First("c"), Last("a/*")]"#, &["c"]), "c b/1 b/2 a/1 a/2");
    assert_eq!(order(r#"move: [Before("c", "b/*"), After("a/1", "b/*")]"#, &["c"]), "a/2 c b/1 b/2 a/1");
}

#[test]
fn a_replacement_keeps_its_place() {
    let loaded = on_base(r#"replace: ["a/*"]"#, &["a/2"]).unwrap();
    assert_eq!(loaded.rules.len(), 4);
    assert!(loaded.rules[1].source.path.ends_with("mine/rules.ron"));
}

#[test]
fn settings_change_only_what_they_name() {
    let fields = r#"flags: {"careful": true}, strategy: "first", strategies: {"first": (steps: 7)}, cost: (jump: 1)"#;
    let loaded = on_base(fields, &[]).unwrap();
    let strategy = loaded.strategies[&loaded.strategy];
    assert_eq!((strategy.steps, strategy.backtrack, loaded.flags["careful"]), (7, false, true));
    assert_eq!((loaded.cost.jump, loaded.cost.class), (1, load_shipped("standard", FILES).unwrap().cost.class));
}

#[test]
fn files_load_in_any_encoding_and_keep_their_places() {
    let text = format!("\u{feff}// Größe\n{}", rules(&["größe"])).replace('\n', "\r\n");
    let little = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in [text.into_bytes(), little, big] {
        let rule = extension(r#"format: 1, files: ["rules.ron"]"#, bytes).unwrap().rules.remove(0);
        let offset = rule.record.name.offset_in(&rule.source.text).unwrap();
        assert!(rule.source.text[offset..].starts_with("größe\""));
    }
}

#[test]
fn errors_point_at_their_cause() {
    let file = |text: &str| extension(r#"format: 1, files: ["rules.ron"]"#, text);
    let errors = [
        extension(r#"format: 3, novelty: Some(Thing(a: 1))"#, ""),
        extension(r#"format: 1, extends: "defualt""#, ""),
        extension(r#"format: 1, extends: "../loop""#, ""),
        extension(r#"format: 1, files: ["absent.ron"]"#, ""),
        on_base(r#"disabel: []"#, &[]),
        on_base(r#"disable: ["a/3"]"#, &[]),
        on_base(r#"move: [Before("a/1", "nothing/*")]"#, &[]),
        on_base(r#"move: [Before("a/*", "a/2")]"#, &[]),
        on_base(r#"replace: ["b/*"]"#, &[]),
        on_base(r#"flags: {"carefull": true}"#, &[]),
        on_base(r#"strategy: "widest""#, &[]),
        on_base("", &["a/1"]),
        on_base("", &["c", "c"]),
        file("[\n    Rul(name: \"a\"),\n]"),
        file("[\n    Rule(name: \"a\", patern: \"x\"),\n]"),
        file("[\n    Rule(name: \"a\", pattern: \"x\"),\n]"),
        file("[\n    Rule(name: \"é\" pattern: \"x\"),\n]"),
        file(""),
    ];
    insta::assert_snapshot!(errors.map(|result| result.unwrap_err()).join("\n\n"));
}
