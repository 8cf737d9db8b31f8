//! Many integrals in one run.

use crate::sandbox::{Sandbox, rows};
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Stdio};

#[test]
fn each_line_gets_its_answer_whatever_the_others_do() {
    let sandbox = Sandbox::new();
    sandbox.write("list", "x^n\n\nsin(\nInt[E^t, t]\nx + tan(x)\nx^x\n1\n9^9^9^9*x\n-x");
    let json: String =
        rows(&sandbox.output("batch list --rules small --format jsonl")).iter().map(|row| format!("{row}\n")).collect();
    insta::assert_snapshot!(sandbox.transcript(&["batch list --rules small"]) + &json);
}

#[test]
fn answers_are_the_same_for_any_jobs_and_shards() {
    let sandbox = Sandbox::new();
    let batch = |flags: &str| sandbox.output(&format!("batch mixed.txt --format jsonl --steps --timeout 600 {flags}"));
    let whole = rows(&batch("--jobs 1"));
    assert_eq!(rows(&batch("--jobs 5")), whole);
    (1..=3).for_each(|shard| sandbox.write(&format!("part{shard}"), batch(&format!("--shard {shard}/3"))));
    assert_eq!(rows(&sandbox.output("merge part3 part1 part2")), whole);
    let incomplete = sandbox.run("merge part1 part3");
    assert!(incomplete.code == 1 && incomplete.err.contains("missing"), "{incomplete}");
}

#[test]
fn files_are_read_however_they_were_saved() {
    let sandbox = Sandbox::new();
    let saved = |text: &str| {
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let utf16 = |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        [
            marked.clone().into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
        ]
    };
    let files = ["small/rules.ron", "graded.m", "größe.txt"];
    sandbox.write(files[2], "# α is a parameter\nα*x\n\n  exp(x)  # plain\n");
    let results = || {
        (
            sandbox.output("batch größe.txt --rules small"),
            sandbox.json("bench graded.m --rules small")["summary"][0]["A%"].clone(),
        )
    };
    let (clean, forms) = (results(), files.map(|file| saved(&sandbox.read(file))));
    assert_eq!(clean.0.lines().count(), 2);
    for form in 0..4 {
        files.iter().zip(&forms).for_each(|(file, forms)| sandbox.write(file, &forms[form]));
        assert_eq!(results(), clean, "form {form}");
    }
}

/// A batch that has answered one line, and waits for more.
fn conversation(sandbox: &Sandbox) -> (Child, BufReader<ChildStdout>) {
    let mut child = sandbox.command("batch - --rules small").stdin(Stdio::piped()).spawn().unwrap();
    let (mut out, mut answer) = (BufReader::new(child.stdout.take().unwrap()), String::new());
    child.stdin.as_ref().unwrap().write_all(b"x\n").unwrap();
    out.read_line(&mut answer).unwrap();
    assert_eq!(answer, "x^2/2\n");
    (child, out)
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let sandbox = Sandbox::new();
    let (child, out) = conversation(&sandbox);
    drop(out);
    child.stdin.as_ref().unwrap().write_all(b"x\n").unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_the_run_and_keeps_what_was_answered() {
    let sandbox = Sandbox::new();
    let (mut child, _out) = conversation(&sandbox);
    let _still_open = child.stdin.take();
    std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
}
