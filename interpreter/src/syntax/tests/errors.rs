//! What cannot be read is refused with its place and its cause.

use super::with_functions;
use crate::syntax::read;

#[test]
fn errors_point_at_their_cause() {
    #[rustfmt::skip]
    let texts = [
        "", "cos(x", "(x + 1]", "x + 1)", "x +", "x^*2", "2 3", "1.2.3", "2,5*x", "sin(2,5*x)", "tan(x, y)", "Gamma[]",
        "x*sin", "log^-1(x)", "1/(x - x)", "b*cos(u)", "y = x^2", "x^2, x", "x²·√(1 @ x)", "|x", "x!!", "x %y", "oo*x",
        "[x, 1]", "x*()", "Int[x, {x, 0, x}]", r"\int_0 x dx", "Int[x, 2]", "Int[x, Pi]", "2*Int[x, x]", r"\farc{1}{x}",
        r"\frac{x}", r"\frac{d}{dx} x", "sin''(x)", "ProductLog[-1, x]", "Log[#1]", "hyper(1, 2, x)", "9^9^9^9*x", "1e99999*x",
    ];
    let shown = texts.map(|text| {
        let error = with_functions(|spellings| read(text, None, spellings).map(|_| ())).expect_err(text);
        let [before, within] = [0..error.span.start, error.span.clone()].map(|part| text[part].chars().count());
        format!("{text}\n{}{} {error}\n\n", " ".repeat(before), "^".repeat(within.max(1)))
    });
    insta::assert_snapshot!(shown.concat());
}

#[test]
fn limits_are_refused_by_name_on_a_small_stack() {
    let mut cases = vec![("x+".repeat(600_000), "length limit"), ("7".repeat(20_000), "10000 digits")];
    let openers = ["(", "{", "|", "-", "√", "x^", "sin ", "sin(", "f(", "a(", "Sin[", r"\frac{", r"\sqrt ", "sin^"];
    cases.extend(
        openers.map(|opener| {
            (opener.repeat(100_000) + "x", if opener == "sin^" { "no argument" } else { "nesting limit" })
        }),
    );
    cases.push(("sinc(".repeat(60) + "x" + &")".repeat(60), "leaves"));
    cases.push(("10^70000*".repeat(1000) + "x", "size limit"));
    let refuse = move || {
        for (text, limit) in cases {
            let error = with_functions(|spellings| read(&text, None, spellings).map(|_| ())).unwrap_err();
            assert!(error.message.contains(limit), "{text:.20}: {error}");
        }
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(refuse).unwrap().join().unwrap();
}

#[test]
fn large_input_within_the_limits_is_read() {
    let sum = (1..=20_000).map(|n| format!("{n}x^{n}")).collect::<Vec<_>>().join(" + ");
    let nest = "sin(1 + ".repeat(90) + "x" + &")".repeat(90);
    with_functions(|spellings| {
        assert_eq!(read(&sum, None, spellings).unwrap().integrand.terms().len(), 20_000);
        assert!(read("3^30000/7^17000*x - 5^21000/7^17001", None, spellings).unwrap().integrand.is_sum());
        assert_eq!(read(&nest, None, spellings).unwrap().integrand.leaves(), 271);
    });
}
