//! Input as people type it means what its clean form means.

use super::with_functions;
use crate::syntax::read;

/// Each row is a typed text, then `=>` and the integrand in Wolfram syntax, then perhaps `@` and a variable.
/// Where that is `E`, the integrand has `q` for it.
pub(super) fn agree(rows: &str) {
    with_functions(|spellings| {
        let wrong = rows.lines().map(str::trim).filter(|row| !row.is_empty()).filter_map(|row| {
            let (typed, clean) = row.split_once(" => ").unwrap();
            let (clean, variable) = clean.split_once(" @ ").unwrap_or((clean, "x"));
            let meaning = |text: &str| read(text, None, spellings).map(|problem| (problem.integrand, problem.variable));
            let own = if variable == "E" { "q" } else { variable };
            let integrand = meaning(&format!("Int[{clean}, {own}]")).expect(row).0;
            let (found, expected) = (meaning(typed), (integrand, variable.replace('$', "_")));
            (found != Ok(expected)).then(|| format!("{row}, but read as {found:?}"))
        });
        assert_eq!(wrong.collect::<Vec<_>>().join("\n"), "");
    });
}

#[test]
fn products_need_no_sign() {
    agree(
        "3x cos(5x) => 3*x*Cos[5*x]
        x(x-2)^3 => x*(x - 2)^3
        t(t-2)^3 => t*(t - 2)^3 @ t
        (x+3)(x-4)2 => 2*(x + 3)*(x - 4)
        a(x+1)^2 => a*(x + 1)^2
        pi(x+1) => Pi*(x + 1)
        1/3x => x/3
        xe^x => x*E^x
        2*xe^(-x) => 2*x/E^x
        ax^2+bx+c => a*x^2 + b*x + c
        kx*x => kx*x
        xsin(x) + xlnx => x*Sin[x] + x*Log[x]
        sin2x cosx => Sin[2*x]*Cos[x]
        e^xsinx => E^x*Sin[x]
        sinθ cosθ => Sin[θ]*Cos[θ] @ θ
        bsin(x) + log3(x) => b*Sin[x] + Log[3, x]
        c + dx => c + d*x
        Int[Ei(x), x] => ExpIntegralEi[x]
        x*cost + xmax + x1 => x*cost + xmax + x1
        2[x + 3{x + 1}] => 2*(x + 3*(x + 1))
        [x+1]^2 => (x + 1)^2",
    );
}

#[test]
fn functions_need_no_brackets() {
    agree(
        "tan x sec x => Tan[x]*Sec[x]
        sin 2x + cos x^2 => Sin[2*x] + Cos[x^2]
        ln ln x => Log[Log[x]]
        ln x/x => Log[x]/x
        sin x e^x => Sin[x]*E^x
        cos^3(x) sin^n x => Cos[x]^3*Sin[x]^n
        cos(x)^3 => Cos[x]^3
        tan^-1 x + sinh^(-1)(x) => ArcTan[x] + ArcSinh[x]
        sin^-2(x) => 1/Sin[x]^2
        ln|x| + ||x| - 1| + |x||a| => Log[Abs[x]] + Abs[Abs[x] - 1] + Abs[x]*Abs[a]
        |a (x|x|)| => Abs[a*x*Abs[x]]
        log_3(x) + log_b x => Log[3, x] + Log[b, x]
        x!/3! => Factorial[x]/6
        gamma*x + gamma(x) + zeta => gamma*x + Gamma[x] + zeta",
    );
}

#[test]
fn other_systems_are_understood() {
    agree(
        "x**-3*np.exp(x)*math.pi => Pi*E^x/x^3
        %e^(%i*x); => E^(I*x)
        x.^2.*sin(x)./x => x*Sin[x]
        TAN(x) + Arcsinh(x) + arsinh(x) + tg(x) + cosec(x) => 2*Tan[x] + 2*ArcSinh[x] + Csc[x]
        sin[x] + Cos(x) => Sin[x] + Cos[x]
        log2(x) + log(x, 5) => Log[x]/Log[2] + Log[x]/Log[5]
        pow(x, Rational(2, 3)) + cbrt(x) => x^(2/3) + x^(1/3)
        GAMMA(a, x) + lowergamma(b, x) => Gamma[a, x] + Gamma[b] - Gamma[b, x]
        elliptic_e(x) + elliptic_e(x, m) + zeta(s, x) => EllipticE[x] + EllipticE[x, m] + Zeta[s, x]
        LambertW(x) + digamma(x) => ProductLog[0, x] + PolyGamma[x]
        hyper((a, b), (c,), x) => Hypergeometric2F1[a, b, c, x]
        atan2(x, a) => ArcTan[a, x]
        f(x) + g'(2x) + Derivative(h(x), (x, 3)) => f[x] + Derivative[1][g][2*x] + h'''[x]
        Sin[\\[Alpha] x] (* a comment *) => Sin[α*x]
        2.50x + .5 + 2E3 + 1.5*^-2 => 5*x/2 + 1/2 + 2000 + 3/200",
    );
}

#[test]
fn pasted_characters_are_understood() {
    agree(
        "x³⋅√(4−x²) ÷ 2 => x^3*Sqrt[4 - x^2]/2
        x⁻¹² + xⁿ⁺¹ + e²ˣ => x^-12 + x^(n + 1) + E^(2*x)
        sin²x + cos⁻¹(x) => Sin[x]^2 + ArcCos[x]
        2πx + ½x + ∛x + √x² => 2*Pi*x + x/2 + x^(1/3) + Sqrt[x^2]
        𝑥² + （ｘ＋１）\u{a0}\u{200b} => x^2 + x + 1
        log₂x + Li₂(x) + ⌊x⌋ => Log[2, x] + PolyLog[2, x] + Floor[x]
        θ sin θ => θ*Sin[θ] @ θ
        sin(ωx) + αx => Sin[ω*x] + α*x
        x sin 30° => x/2",
    );
}

#[test]
fn latex_is_understood() {
    agree(
        r"\int \frac{\cos x}{\sqrt[3]{x}} \, dx => Cos[x]/x^(1/3)
        $\displaystyle\int x \,dx$ => x
        \int \frac{dt}{1+t^2} => 1/(1 + t^2) @ t
        \int \frac{x\,\mathrm{d}x}{x+1} => x/(x + 1)
        \int xe^{-ax}dx => x*E^(-a*x)
        \int \sin^2\theta \, d\theta => Sin[theta]^2 @ theta
        \frac12 x + \frac1x + \sqrt2x => x/2 + 1/x + Sqrt[2]*x
        \left(x+1\right)^{2} \cdot \ln\left|x\right| => (x + 1)^2*Log[Abs[x]]
        \sin^{2}{\left(x \right)} \operatorname{erf}(x) => Sin[x]^2*Erf[x]
        \sin\frac{x}{2} + \tan^{-1} x + \log_{10} x => Sin[x/2] + ArcTan[x] + Log[10, x]
        a_1 x + b_{12} x^{10} + \mathrm{e}^{2} + 2\pi x => a_1*x + b_12*x^10 + E^2 + 2*Pi*x
        \Gamma(a, x) + \operatorname{Li}_2(x) => Gamma[a, x] + PolyLog[2, x]
        \frac{1}{x}^2 + 2\frac{x}{3} => 1/x^2 + 2*x/3
        \int f{\left(x \right)} \mathrm d x => f[x]
        e^{2x} => E^(2*x)",
    );
}

#[test]
fn the_variable_is_found() {
    agree(
        "u^3 e^u => u^3*E^u @ u
        e^2 + x/e => e^2 + x/e
        Integrate[x*Cos[y], y] => x*Cos[y] @ y
        integrate(f(f+1), f) => f*(f + 1) @ f
        int(x*w, w) => x*w @ w
        ∫ t sin(wt) dt => t*Sin[w*t] @ t
        ∫ dx/(x+2) => 1/(x + 2)
        ∫ dz => 1 @ z
        ∫x²dx => x^2
        ∫xsinxdx => x*Sin[x]
        ∫e^tdt => E^t @ t
        (x+2)dx => x + 2
        integrate (x+1)^2 dx => (x + 1)^2
        integral of arc tan x => ArcTan[x]
        x^2 dx => x^2
        1/(c + d x) => 1/(c + d*x)
        c + x d => c + d*x
        7 => 7",
    );
    with_functions(|spellings| {
        let variable = |text| read(text, Some("t"), spellings).unwrap().variable;
        assert_eq!([variable("x*t"), variable("Int[x*t, x]")], ["t", "x"]);
    });
}

#[test]
fn a_chosen_reading_is_noted() {
    let notes = |text: &str| with_functions(|spellings| read(text, None, spellings).unwrap().notes);
    let chosen = [
        "e^(i x)", "1/3x", "2^3x", "sni(x)", "Sqr[x]", "cso x", "ax", "kx*x", "a(x+1)", "a(x)", "sin 2x", "tan^-1 x",
        "t",
    ];
    insta::assert_snapshot!(chosen.map(|text| format!("{text}\n    {}\n", notes(text).join("\n    "))).concat());
    for plain in ["x^2 sin(x)/2", "1/(d + e*x)", "Int[e*x, x]", "f(x)*alpha", "sin x cos x", "∫ x dx", r"\frac{1}{2}x"]
    {
        assert_eq!(notes(plain), [""; 0], "{plain}");
    }
}

#[test]
fn the_constants_of_infix_do_not_pass_silently_in_wolfram_syntax() {
    with_functions(|spellings| {
        let problem = |text: &str| read(text, None, spellings).unwrap();
        assert_ne!(problem("Int[x, {x, 0, pi}]").ranges[0].high, problem("Pi").integrand);
        for (text, note) in [("Int[x, {x, 0, pi}]", "`Pi`"), ("Int[e^x, x]", "`E`"), ("Int[x, {x, 1, e}]", "`E`")] {
            assert!(matches!(&problem(text).notes[..], [only] if only.contains(note)), "{text}");
        }
    });
}

#[test]
fn a_known_function_with_a_prime_is_its_derivative() {
    agree(
        "x*Bi'(2x) + Ai'(-x) => x*AiryBiPrime[2*x] + AiryAiPrime[-x]
        AiryAi'[x]^2 => AiryAiPrime[x]^2
        sin'(3x) + erf'(x) => Cos[3*x] + 2*Exp[-x^2]/Sqrt[Pi]",
    );
    for text in ["Ai''(x)", "gamma'(x)", "sinc'(x)"] {
        assert!(with_functions(|spellings| read(text, None, spellings).is_err()), "{text}");
    }
}

#[test]
fn functions_by_cases_are_written_out() {
    agree(
        r"Piecewise((1, x < 0), (x, True)) => HeavisideTheta[-x] + x*HeavisideTheta[x]
        Piecewise[{{1, x <= 0}}, x] => HeavisideTheta[-x] + x*HeavisideTheta[x]
        piecewise(t < 0, 1, t) => HeavisideTheta[-t] + t*HeavisideTheta[t] @ t
        \begin{cases} 1, & \text{if } x \le 0 \\ x & \text{otherwise.} \end{cases} => Piecewise[{{1, x < 0}}, x]
        Piecewise((x, (x > 0) & (x < 1))) => x*HeavisideTheta[x]*HeavisideTheta[1 - x]
        Boole[0 < x < 1 && x != 1/2] => HeavisideTheta[x]*HeavisideTheta[1 - x]
        Piecewise((1, x < 0 or x > 1), (0, True)) => Boole[x < 0 || x > 1]
        Piecewise((1, ~(x > 0) | Gt(x, 1)), (0, True)) => Boole[x < 0 || x > 1]
        Piecewise((1, Eq(x, 0)), (1/x, x < oo)) => 1/x
        x*Boole[Floor[x] == 2] => x*(1 - Sign[Floor[x] - 2]^2)
        max(x, 0, -1) => x/2 + Abs[x]/2
        x % 2 => x - 2*Floor[x/2]
        x \bmod 2 + \frac{x}{3} => Mod[x, 2] + x/3
        max*x + 2||x| - 1| => max*x + 2*Abs[Abs[x] - 1]
        Surd[x, 3] + Surd[x, 2] => Sign[x]*Abs[x]^(1/3) + Sqrt[x]
        SingularityFunction(x, a, 2) => (x - a)^2*HeavisideTheta[x - a]
        SingularityFunction(x, 1, -1) + DiracDelta(x, 2) => DiracDelta[x - 1] + DiracDelta''[x]
        \delta(x - 1) + \delta'(x) + \delta \left(x + 1\right) => DiracDelta[x - 1] + DiracDelta'[x] + delta*(x + 1)
        \overline{x} + \operatorname{Im}(x) => Conjugate[x] + Im[x]",
    );
}
