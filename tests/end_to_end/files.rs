//! Files of problems as people keep them, and files of results that must not be lost.

use crate::sandbox::{Sandbox, rows};

#[test]
fn batch_and_bench_read_each_kind_of_file_alike() {
    let sandbox = Sandbox::new();
    for (name, text, flags) in [
        ("list.txt", "Week 3\n1. x^2 (* a *) + x (* b *)\n2. Int[x*t, t]", ""),
        ("named.csv", "Week 3;;\n\nn;Integrand;variable\n1;x^2 + x;\n;;\n2;\"x*t\";t", ""),
        ("bare.tsv", "x^2 + x\tx^3/3 + x^2/2\nInt[x*t, t]\tt^2*x/2", ""),
        ("other.csv", "given,wanted\n1,x^2 + x\n2,Int[x*t, t]", "--column wanted"),
        ("suite.m", "{x^2 + x, x, 1, x^3/3 + x^2/2}\n{x*t, t, 1,\n t^2*x/2}", ""),
    ] {
        sandbox.write(name, text);
        let expected = ["x^3/3 + x^2/2", "x*t^2/2"];
        assert_eq!(
            sandbox.output(&format!("batch {name} --rules small {flags}")),
            expected.join("\n") + "\n",
            "{name}"
        );
        sandbox.output(&format!("bench {name} --rules small --jobs 1 --rows {name}.rows {flags}"));
        let results: Vec<_> =
            rows(&sandbox.read(&format!("{name}.rows"))).iter().map(|row| row["result"].clone()).collect();
        assert_eq!(results, expected, "{name}");
    }
    let refused = sandbox.run("batch other.csv --rules small");
    assert!(refused.code == 2 && refused.out.is_empty() && refused.err.contains("`given`, `wanted`"), "{refused}");
}

#[test]
fn a_directory_gives_only_tables_of_integrands() {
    let sandbox = Sandbox::new();
    sandbox.write("set/a.CSV", "integrand\nx");
    sandbox.write("set/marks.csv", "name,mark\nfirst,3");
    let run = sandbox.run("bench set --rules small --list all --format csv");
    assert!(run.code == 0 && run.out.lines().count() == 2 && run.err.contains("marks.csv: skipped"), "{run}");
}

#[test]
fn a_misspelt_command_is_not_integrated() {
    let sandbox = Sandbox::new();
    for (typed, meant) in
        [("chekc", "`check`"), ("bacth mixed.txt --format jsonl", "`batch`"), ("mixed.txt", "batch mixed.txt")]
    {
        let run = sandbox.run(typed);
        assert!(run.code == 2 && run.out.is_empty() && run.err.contains(meant), "{run}");
    }
    assert_eq!(sandbox.output("theta --rules small"), "theta^2/2\n");
}

#[test]
fn earlier_rows_are_set_aside() {
    let sandbox = Sandbox::new();
    for kept in ["rows.jsonl.old1", "rows.jsonl.old2"] {
        sandbox.write("rows.jsonl", kept);
        let run = sandbox.run("bench graded.m --rules small --rows rows.jsonl");
        assert!(run.code == 0 && run.err.contains(kept), "{run}");
        assert_eq!((&*sandbox.read(kept), sandbox.read("rows.jsonl").lines().count()), (kept, 10));
    }
    assert!(
        sandbox.run("compare graded.m --rules small --rules eager --html graded.m").err.contains("would overwrite")
    );
}

#[cfg(unix)]
#[test]
fn sigterm_ends_a_run_as_ctrl_c_does_and_costs_no_file() {
    use std::io::{BufRead, BufReader};
    use std::time::Duration;

    let sandbox = Sandbox::new();
    sandbox.write("long.txt", "Title\n".to_owned() + &"x^60*exp(x)\n".repeat(20_000));
    sandbox.write("report.html", "old");
    let terminated = |arguments: &str, is_running: &dyn Fn() -> bool| {
        let mut child = sandbox.command(&format!("{arguments} long.txt --rules small --jobs 1")).spawn().unwrap();
        // The note on the title tells that the problems are read.
        BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
        while {
            std::thread::sleep(Duration::from_millis(200));
            !is_running()
        } {}
        std::process::Command::new("sh").args(["-c", &format!("kill -TERM {}", child.id())]).status().unwrap();
        child.wait_with_output().unwrap()
    };
    terminated("compare --rules eager --html report.html", &|| true);
    assert_eq!(sandbox.read("report.html"), "old");
    sandbox.write("rows", "");
    let bench = terminated("bench --rows rows", &|| !sandbox.read("rows").is_empty());
    assert!(
        bench.status.code() == Some(130) && String::from_utf8_lossy(&bench.stdout).contains("solved%"),
        "{bench:?}"
    );
    assert!(!rows(&sandbox.read("rows")).is_empty());
}
