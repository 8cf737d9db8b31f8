//! An author's tools: explaining, formatting, migrating, importing and copying.

use crate::sandbox::{Sandbox, rows};

/// A ruleset in format 2 that had other names, and more helpers, in format 1.
fn with_renamed_base() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("base/ruleset.ron", r#"Ruleset(format: 2, name: "base", files: ["rules.ron"], format_1: "old.ron")"#);
    sandbox.write(
        "base/rules.ron",
        r#"[
    Define(name: "raised", note: "One more.", cases: ["raised(n) = n + 1"]),
    Rule(name: "power/raise", pattern: "x^n?", sources: ["Table 1-2"], cases: [
        Case(name: "log", when: ["n == -1"], result: "log(x)", derivation: "Known.", examples: ["1/x"]),
        Case(name: "other", when: ["n != -1"], result: "x^(n + 1)/raised(n)", derivation: "Known.", examples: ["x"]),
    ]),
    Rule(name: "wave/sine", pattern: "sin(a? + b*x)", result: "-cos(a + b*x)/b", derivation: "Known."),
    Rule(name: "wave/cosine", pattern: "cos(x)", result: "sin(x)", derivation: "Known."),
    Rule(name: "chain", vars: {"f z": Any}, pattern: "f(log(z))*D(log(z))", symbols: {"t": "log(z)"},
        result: "Int(f(t), t)", derivation: "The chain rule."),
]"#,
    );
    sandbox.write(
        "base/old.ron",
        r#"[
    Renamed("old/power", ["power/raise"]), Renamed("old/sine", ["wave/sine"]), Renamed("old/cosine", ["wave/cosine"]),
    Dropped("old/gone", "wave/cosine"),
    Define(name: "half", note: "Half.", cases: ["half(k) = k/two(k)"]),
    Define(name: "two", note: "Two.", cases: ["two(u) = 2"]),
    Define(name: "unused", note: "Nothing.", cases: ["unused(u) = u"]),
]"#,
    );
    sandbox
}

#[test]
fn a_rule_that_does_not_apply_is_explained() {
    insta::assert_snapshot!(with_renamed_base().transcript(&[
        "rules --rules base power/raise --for 1/x",
        "rules --rules base wave/sine --for sin(x)",
        "rules --rules base wave/sine --for sin(1+x^2)",
        "rules --rules base chain --for log(x)",
        "rules --rules small exponential/by-parts --for x*exp(x^2)",
        "rules --rules small exponential/by-parts --for x*exp(x)*sin(x)",
        "rules --rules base 'table 1-2'",
        "rules --rules base raised",
        "rules --rules base old/s*",
    ]));
}

#[test]
fn a_name_of_format_1_picks_its_successors_for_a_check() {
    assert!(with_renamed_base().output("check base --only old/power").contains("2 records"));
}

#[test]
fn the_rules_that_apply_come_first_and_fit_a_screen() {
    let listing = Sandbox::new().output("rules --for x*cos(x)");
    let lines: Vec<&str> = listing.lines().collect();
    assert!(lines.len() <= 24 && lines[1].contains("gives"), "{listing}");
    assert!(listing.rfind("gives") < listing.find("stopped"), "{listing}");
}

#[test]
fn rules_and_one_integral_have_json() {
    let sandbox = Sandbox::new();
    let stopped = &sandbox.json("rules --rules eager eager/area --for (1+x)^k")["rules"][0];
    assert_eq!([&stopped["stopped"], &stopped["values"]["n"], &stopped["pattern"]], ["integer(n)", "k", "(a + x)^n"]);
    sandbox.write("one.txt", "x^n");
    let single = sandbox.output("--rules small x^n --steps --format json");
    assert_eq!(rows(&single), rows(&sandbox.output("batch one.txt --rules small --steps --format jsonl")));
    for (integrand, code, status) in [("tan(x)", 1, "unsolved"), ("tan(", 2, "error")] {
        let run = sandbox.run(&format!("--rules small --format json {integrand}"));
        assert!(run.code == code && rows(&run.out)[0]["status"] == status, "{run}");
    }
}

#[test]
fn all_the_errors_of_a_ruleset_are_reported_with_hints() {
    let sandbox = Sandbox::new();
    sandbox
        .write("bad/ruleset.ron", "Ruleset(format: 1, name: \"bad\", files: [\"a.ron\"],\ndisable: [\"f\", \"no\"])");
    sandbox.write(
        "bad/a.ron",
        r#"[
Rule(name: "a", pattern: "x^n", conditions: ["n = 1"], result: "x", derivation: ""),
Rule(name: "b", pattern: "x^n", conditions: ["n > 1 && n < 3"], result: "x", derivation: ""),
Rule(name: "c", pattern: "Gamma(n, x)", result: "x", derivation: ""),
Rule(name: "d", pattern: "x", result: "Int(x, x)", derivation: ""),
Rule(name: "e", pattern: "x", result: "unread(x)", derivation: ""),
Rule(name: "f", patern: "x"),
Define(name: "unread", note: "\int", cases: ["unread(u) = u"]),
]"#,
    );
    insta::assert_snapshot!(sandbox.transcript(&["--rules bad x"]));
}

#[test]
fn formatting_keeps_comments_and_settles_at_once() {
    let sandbox = Sandbox::new();
    let (long, terms) = ("A word or two, (a + b). ".repeat(6), ["x*(a + b)"; 14].join(" + "));
    let messy = format!(
        "// Top.\n\n\n[ /* a /* nested */ one */ Rule( name : \"a//b\" , // Beside.\n\n\n pattern: /* Odd. */ \"x\",
        result:\"{terms}\",derivation:\"{long}\",examples:[r#\"\\\"\"#\n// Last.\n]),Rule(name:\"c\",pattern:\"x\",
        cases:[Case(name:\"d\",result:\"x\",derivation:\"{}\")])] // End.",
        &long[..90]
    );
    sandbox.write("small/more.ron", &messy);
    assert_eq!((sandbox.run("fmt small --check").code, sandbox.read("small/more.ron")), (1, messy));
    sandbox.output("fmt small");
    insta::assert_snapshot!(sandbox.read("small/more.ron"));
    assert_eq!(sandbox.output("fmt small --check"), "");
    sandbox.write("small/more.ron", "[Rule(name: \"a\" pattern: \"x\")]");
    assert_eq!(sandbox.run("fmt small").code, 2);
    assert_eq!(sandbox.read("small/more.ron"), "[Rule(name: \"a\" pattern: \"x\")]");
}

#[test]
fn migrating_keeps_the_order_and_the_answers() {
    let sandbox = with_renamed_base();
    sandbox.write(
        "mine/ruleset.ron",
        r#"Ruleset(format: 1, name: "mine", extends: "base", files: ["rules.ron"],
    replace: ["old/sine"], // Mine is better.
    move: [Last("old/power"), Before("tangent", "old/gone")])"#,
    );
    sandbox.write(
        "mine/rules.ron",
        r#"[
    // A lone argument is a constant, and a local name is anything.
    Define(name: "wrap", note: "Test.", cases: ["wrap(k) = 0", "wrap(u) = k if k := u"]),
    Rule(name: "old/sine", pattern: "sin(u)", conditions: ["wrap := wrap(u)", "[wrap*w?] := [x]"],
        result: "-half(2)*cos(wrap)", derivation: "Known."),
    Rule(name: "tangent", pattern: "tan(u)", conditions: ["any(u, [x, 1], u != 1)", "integrand := cos(u)"],
        result: "-log(integrand)", derivation: "Known."),
]"#,
    );
    sandbox.write("list.txt", "sin(x)\ntan(x)\ntan(2*x)\nx^2\nsin(2*x)");
    let behaviour = || {
        let listed = sandbox.json("rules --rules mine");
        let names: Vec<_> = listed["rules"].as_array().unwrap().iter().map(|rule| rule["name"].clone()).collect();
        (names, sandbox.output("batch list.txt --rules mine --no-verify"))
    };
    let before = behaviour();
    assert!(before.1.starts_with("-cos(x)\n-log(cos(x))\nunsolved"), "{}", before.1);
    sandbox.output("migrate mine");
    assert_eq!(behaviour(), before);
    insta::assert_snapshot!(["ruleset", "rules", "helpers"].map(|it| sandbox.read(&format!("mine/{it}.ron"))).concat());
    assert!(sandbox.run("migrate mine").err.contains("already"));
}

#[test]
fn importing_writes_what_it_can_and_names_the_rest() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "own.m",
        "(* Lower the power of the hyperbolic tangent. *)
Int[Tanh[a_.+b_.*t_]^n_, t_Symbol] :=
  -Tanh[a+b*t]^(n-1)/(b*(n-1)) + Int[Tanh[a+b t]^(n-2), t] /;
FreeQ[{a,b},t] && IGtQ[n,1]

Int[x_^m_.*F_[x_^n_], x_Symbol] :=
  With[{k=1/n}, Dist[k, Subst[Int[F[x],x],x,x^n], x]] /;
FreeQ[{m,n},x] && EqQ[m,n-1] && MemberQ[{Erf,Sinh},F]

Int[u_*Cosh[x_], x_Symbol] := u*Sinh[x] - Int[D[u,x]*Sinh[x],x] /; PolyQ[u,x] && Not[LinearQ[u,x] || SumQ[u]]
Int[Coth[x_], x_Symbol] := Mystery[x]
Int[Sech[x_]^2, x_Symbol] := 2*Tanh[x]
Int[Csch[x_], x_Symbol] := Log[Tanh[x/2]
",
    );
    let run = sandbox.run("import own.m --output own --rules small");
    insta::assert_snapshot!(format!("{run}\n{}", sandbox.read("own/rules.ron")));
    assert!(sandbox.output("check own --only own/*").contains(" 0 errors"));
    assert_eq!(sandbox.run("import own.m --output own").code, 2);
}

#[test]
fn importing_meets_equations_and_knows_the_functions_that_give_lists() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "own.m",
        "Int[(c_+d_.*x_^k_)*E^(a_.*x_^n_)*x_^m_, x_Symbol] := c*x^(m+1)*E^(a*x^n)/(m+1) /;
  FreeQ[{a,c,d,k,m,n},x] && EqQ[k,n] && EqQ[7*d*(m+1)-7*a*c*n,0] && NeQ[m,-1] && GtQ[d,6]

Int[Cosh[v_], x_Symbol] := Int[Cosh[ExpandToSum[v,x]],x] /; LinearQ[v,x] && Not[LinearMatchQ[v,x]]

Int[u_, x_Symbol] := With[{s=FunctionOfLog[x*u,x]}, Subst[Int[s[[1]],x],x,Log[s[[2]]]]/s[[3]] /; Not[FalseQ[s]]]

Int[Sinh[u_], x_Symbol] := With[{s=SubstForFractionalPowerOfLinear[Sinh[u],x]},
  s[[2]]*s[[4]]*Subst[Int[s[[1]],x],x,s[[3]]^(1/s[[2]])]]

Int[Sqrt[u_], x_Symbol] := With[{z=If[PowerQ[u], u[[1]]^(u[[2]]/2), 1]}, Sqrt[u]/z*Int[z,x]] /; PowerQ[u]
",
    );
    let run = sandbox.run("import own.m --output own --rules small");
    assert!(run.code == 0 && run.err.contains("wrote 5 of 5"), "{run}");
}

#[test]
fn a_copy_of_an_own_ruleset_finds_its_base_and_keeps_a_shuffled_order() {
    let sandbox = Sandbox::new();
    sandbox.output("copy eager far/away --shuffle 3");
    let shuffled = sandbox.output("rules --rules eager --shuffle 3");
    assert_eq!(sandbox.output("rules --rules far/away"), shuffled);
    assert_ne!(sandbox.output("rules --rules eager"), shuffled);
}
