//! Follows `docs/walkthrough.md`: writes its files, runs its commands and compares what they print.

use crate::sandbox::{Sandbox, repository};
use std::fs;

/// Whether `text` is `expected`, in which `...` stands for anything.
fn fits(expected: &str, text: &str) -> bool {
    let Some((start, rest)) = expected.split_once("...") else { return expected == text };
    let ends_well = |text: &str| text.char_indices().any(|(at, _)| fits(rest, &text[at..]));
    text.strip_prefix(start).is_some_and(ends_well)
}

#[test]
fn the_walkthrough_does_what_it_says() {
    let (sandbox, mut commands) = (Sandbox::new(), 0);
    let page = fs::read_to_string(repository().join("docs/walkthrough.md")).unwrap();
    for block in page.split("```").skip(1).step_by(2) {
        let (language, content) = block.split_once('\n').unwrap();
        if language != "console" {
            sandbox.write(content.lines().next().unwrap().strip_prefix("// ").unwrap(), content);
            continue;
        }
        for exchange in content.split("$ integrule ").skip(1) {
            let (arguments, expected) = exchange.split_once('\n').unwrap();
            let printed = sandbox.output(arguments);
            assert!(fits(expected, &printed), "integrule {arguments} prints:\n{printed}");
            commands += 1;
        }
    }
    assert_eq!(commands, page.matches("\n$ ").count());
}
