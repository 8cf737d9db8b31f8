//! Huge problems and runaway rulesets end, and cost no other problem its answer.

use crate::sandbox::{Sandbox, rows};
use serde_json::Value;

fn joined(count: usize, sign: &str, form: &str) -> String {
    (1..=count).map(|k| form.replace('K', &k.to_string())).collect::<Vec<_>>().join(sign)
}

fn nested(depth: usize, form: &str) -> String {
    (0..depth).fold("x".to_owned(), |inner, _| form.replace('@', &inner))
}

/// The rows of a batch, after which the same thread must still solve an easy problem.
fn batch(sandbox: &Sandbox, lines: &[impl AsRef<str>], flags: &str) -> Vec<Value> {
    sandbox.write("list", lines.iter().map(|line| format!("{}\n", line.as_ref())).collect::<String>() + "x\n");
    let run = sandbox.run(&format!("batch list --format jsonl --jobs 1 {flags}"));
    assert!(run.code == 0 && !run.err.contains("panicked"), "exit {}: {}", run.code, run.err);
    let mut rows = rows(&run.out);
    assert_eq!((rows.len(), &rows[lines.len()]["result"]), (lines.len() + 1, &"x^2/2".into()));
    rows.pop();
    rows
}

#[test]
fn what_passes_a_limit_is_refused_by_its_name() {
    let cases = [
        ("9^9^9^9*x".to_owned(), "size limit of 262144 bits"),
        ("9".repeat(10_001), "limit of 10000 digits"),
        ("1e999999999999*x".to_owned(), "limit of 10000 digits"),
        ("(".repeat(100_000), "nesting limit"),
        ("-".repeat(100_000) + "x", "nesting limit"),
        ("x^".repeat(100_000) + "x", "nesting limit"),
        ("\\sqrt{".repeat(100_000), "nesting limit"),
        ("x+".repeat(3_000_000), "length limit"),
        (nested(60, "sinc(@)"), "size limit of 2000000 leaves"),
        (format!("x*({})", joined(100, "+", "9^80000*aK*bK^K")), "limit of 2000000 leaves"),
    ];
    let lines: Vec<_> = cases.iter().map(|(line, _)| line).collect();
    for (row, (_, limit)) in batch(&Sandbox::new(), &lines, "--timeout 600").iter().zip(&cases) {
        assert!(row["message"].as_str().is_some_and(|message| message.contains(limit)), "{limit}: {}", row["message"]);
    }
}

#[test]
fn bytes_that_are_no_text_cost_only_their_line() {
    let sandbox = Sandbox::new();
    sandbox.write("list", b"x\n\xff\x00\nexp(x)");
    let statuses = rows(&sandbox.output("batch list --format jsonl")).into_iter().map(|row| row["status"].clone());
    assert_eq!(statuses.collect::<Vec<_>>(), ["solved", "error", "solved"]);
}

#[test]
fn huge_problems_end_without_an_error() {
    let powers = "sin(x)^1000000 1/(x^100003+x+1) tan(x)^99999 x^100000*sin(x) x^100000*atan(x) polylog(100000,x)
        (1+x+x^2)^100000 x^(2^31)/(1+x^2) x^(2^63)/(1+x) x^(-2^63)*exp(x) sin(x)^(2^32)*cos(x)^(2^32+1)
        (1+x^(1/100003))^(1/99991) 1/(exp(x/100003)+exp(x/99991)) hyp2f1(100000,100000,1/2,x) 1/(x^2+sin(10^9000))";
    let mut lines: Vec<_> = powers.split_whitespace().map(str::to_owned).collect();
    lines.extend(["(x+K)", "1/(x+K)", "sin(K*x)"].map(|form| joined(2000, "*", form)));
    lines.extend(["log(@)", "sqrt(1+@)", "x^(@)"].map(|form| nested(90, form)));
    for (row, line) in batch(&Sandbox::new(), &lines, "--timeout 0.5 --steps").iter().zip(&lines) {
        // On a busy machine, the time may run out while a long line is read.
        assert!(
            row["status"] != "error" || row["message"].to_string().contains("time limit"),
            "{line:.60}: {}",
            row["message"]
        );
    }
}

#[test]
fn size_alone_does_not_stop_an_easy_problem() {
    let mut lines = ["log(x)^100000", "x^100000*exp(x)", "sin(100000*x)*cos(x)^3"].map(str::to_owned).to_vec();
    lines.push(joined(5000, "+", "1/(x+K)"));
    for (row, line) in batch(&Sandbox::new(), &lines, "--timeout 600").iter().zip(&lines) {
        assert_eq!(row["status"], "solved", "{line:.60}");
    }
}

#[test]
fn work_stays_small_where_the_answer_does() {
    let facts = (1..100).map(|k| format!("a{}>a{k}", k + 1)).collect::<Vec<_>>().join(",");
    let storeys: Vec<_> = (1..30).map(|height| nested(height, "log(@)")).collect();
    let problems = [
        ("x*exp(x^2)*log(x)^12".to_owned(), 500_000),
        (format!("exp(x)*({})", joined(100, "+", "K*x^K")), 600_000),
        (format!("log(x)*({})", joined(100, "+", "K*x^K")), 700_000),
        (joined(1000, "+", "K*x^K"), 1_200_000),
        (format!("{}+1/({})", nested(30, "log(@)"), storeys.join("*")), 600_000),
        ("x*besselj(50,x)^2".to_owned(), 500_000),
        (format!("1/(x^2+a100-a1) --assume {facts}"), 1_000_000),
    ];
    for (problem, most) in problems {
        let run = Sandbox::new().run(&format!("{problem} --stats --timeout 600"));
        let work = run.err.split(", ").find_map(|figure| figure.strip_suffix(" work")?.parse::<u64>().ok());
        assert!(run.code == 0 && work.is_some_and(|work| work < most), "{problem:.40}: {}", run.err);
    }
}

#[test]
fn a_reduction_and_a_splitting_do_not_undo_each_other() {
    for problem in ["sin(x)^(5/2)*(2+c*sec(x))^k", "(3+c*sec(x))^k/tan(x)^(5/2)"] {
        let run = Sandbox::new().run(&format!("{problem} --stats --timeout 600"));
        assert!(run.err.contains("stats: ") && !run.err.contains("is spent"), "{problem}: {}", run.err);
    }
}

#[test]
fn an_answer_that_doubles_at_each_step_is_too_large_to_write() {
    let sandbox = Sandbox::new();
    sandbox.edit("small/rules.ron", "n/b*Int(x^(n - 1)*E^(a + b*x))", "Subst(Int(x^(n - 1)*E^x), x*log(x) + x^2)");
    let row = &batch(&sandbox, &["x^60*exp(x)"], "--rules small --timeout 600 --no-verify")[0];
    assert!(row["message"].to_string().contains("limit of 2000000 leaves"), "{}", row["message"]);
}

#[test]
fn a_runaway_ruleset_ends_by_its_budget() {
    let rule =
        |result: &str| format!(r#"Rule(name: "runaway", pattern: "sin(u)", result: "{result}", derivation: "None.")"#);
    let helper = |case: &str| format!(r#"Define(name: "g", note: "None.", cases: ["{case}"]), {}"#, rule("g(u)"));
    let function = r#"Function(name: "g", arguments: ["z"], values: ["g(u) = g(u + 1)"])"#;
    let runaways = [
        rule("Int(sin(u))"),
        rule("Int(sin(u + 1))"),
        rule("Int(sin(u*log(u)))"),
        rule("Int(sin(2*u)) + Int(sin(2*u + 1))"),
        rule("Subst(Int(sin(u + x)), x*log(x))"),
        rule("integral(sin(u + 1))"),
        helper("g(u) = g(u)"),
        helper("g(u) = g(u + 1) + g(u + x)"),
        helper("g(u) = everywhere(g, sin(u))"),
        format!("{function}, {}", rule("g(u)")),
    ];
    let sandbox = Sandbox::new();
    sandbox.write(
        "runaway/ruleset.ron",
        r#"Ruleset(format: 1, name: "runaway", extends: "../small", files: ["rules.ron"], disable_identities: ["*"])"#,
    );
    for records in runaways {
        sandbox.write("runaway/rules.ron", format!("[{records}]"));
        let row = &batch(&sandbox, &["sin(x)"], "--rules runaway --timeout 600 --steps")[0];
        assert_eq!(row["status"], "unsolved", "{records}: {}", row["message"]);
    }
}
