//! Text from other programs is read as its own system would read it, or a note says how, or it is refused.

use super::typed::agree;
use super::with_functions;
use crate::syntax::read;

/// Each row is a text, then `=>` and words that a note on it holds, or its error.
fn told(rows: &str, refused: bool) {
    with_functions(|spellings| {
        let wrong = rows.lines().map(str::trim).filter_map(|row| {
            let (text, words) = row.rsplit_once(" => ").unwrap();
            let said = read(text, None, spellings).map(|problem| problem.notes.join("\n")).map_err(|e| e.to_string());
            let fits = said.is_err() == refused && said.as_ref().unwrap_or_else(|error| error).contains(words);
            (!fits).then(|| format!("{row}, but got {said:?}"))
        });
        assert_eq!(wrong.collect::<Vec<_>>().join("\n"), "");
    });
}

#[test]
fn the_differential_has_many_spellings() {
    #[rustfmt::skip]
    let spellings = [
        r"{\mathrm{d}}x", r"{\rm d}x", r"\mathrm {d} x", r"\mathrm{dx}", r"\mathrm{~d} x", r"\text{ d}x", r"\text{dx}", r"\dd x",
        r"\dd{x}", r"\operatorname{d}\!x", r"\mathop{}\!\mathrm{d}x", r"{\rm{d}}x", r"{dx}", r"{d}{x}", r"d x", r"\mathrm{d}{x}",
        r"\differentialD x", r"\mathit{dx}", r"\mathrm{d}\mathrm{x}", r"\mbox{d}x", r"\mathop{dx}", r"{\mathrm{d}x}", r"\rm dx",
        r"\mathbf{d}x", "ⅆx", "dx.", r"dx\,,", r"dx \qquad (3)", r"dx \tag{3}", r"\mathrm{d}\,x", r"{\it dx}", r"\mathrm d x",
    ];
    agree(
        &spellings
            .map(|dx| format!("\\int (a + \\sin x)\\,{dx} => a + Sin[x]\n\\int a + \\sin x {dx} => a + Sin[x]"))
            .join("\n"),
    );
}

#[test]
fn the_differential_has_many_places() {
    agree(
        r"\int {\frac {dx}{x^{2}+9}} => 1/(x^2 + 9)
        \int dx\, x^3 => x^3
        \int \mathrm{d}t\; 2t => 2*t @ t
        \int \ln x\,\frac{dx}{x} => Log[x]/x
        \int \ln x\,{\frac {\mathrm {d} x}{x}} => Log[x]/x
        \int \frac{dx}{x}\ln x => Log[x]/x
        \int \frac{dx\,x}{c+dx} => x/(c + d*x)
        \int \frac{\sin x\,dx}{x} => Sin[x]/x
        \int \frac{(x+1)dx}{x} => (x + 1)/x
        \int {dx \over 1+x} => 1/(1 + x)
        \int {x+1 \over x-1}\,dx => (x + 1)/(x - 1)
        \int \frac{1}{2}\frac{d\theta}{\cos\theta} => 1/(2*Cos[theta]) @ theta
        \int -\frac{du}{u} => -1/u @ u
        \int {x^2 + 1\,dx} => x^2 + 1
        \int (c+dx)^2 dx => (c + d*x)^2
        \int d x\, dx => d*x
        \int \sin(dx)\,dx => Sin[d*x]
        \int x_1^2\,dx_1 => x$1^2 @ x$1
        \int E e^{-E}\,dE => q*Exp[-q] @ E
        \frac{dx}{1+x^2} => 1/(1 + x^2)
        t^2\,\mathrm{d}t => t^2 @ t
        dx/(1+x^2) => 1/(1 + x^2)
        x t dt => x*t @ t
        {\displaystyle \int \operatorname {arsinh} x\,dx.} => ArcSinh[x]
        \begin{equation}\int\limits_{ }^{ }x^{4}dx\end{equation} => x^4
        \[\int_{}^{} x \, dx\] => x
        \[Integral]x^2 \[DifferentialD]x => x^2",
    );
}

#[test]
fn latex_is_read_as_tex_sets_it() {
    agree(
        r"\int \sin^23x\,dx => Sin[3*x]^2
        \log_e x => Log[x]
        \log_23x + \sqrt23 + \frac ab + \frac\pi2 => Log[2, 3*x] + 3*Sqrt[2] + a/b + Pi/2
        \int x^10 + x^-2 + e^-x^2 dx => x^10 + x^-2 + E^(-x^2)
        \int e^x(x+1) + a^2_1 + x^\frac12 dx => E^x*(x + 1) + a$1^2 + Sqrt[x]
        \int \cos n\frac{\pi x}{L}dx => Cos[n*Pi*x/L]
        \sin a\sqrt{x} + \cos x\sqrt{\sin x} => Sin[a*Sqrt[x]] + Cos[x]*Sqrt[Sin[x]]
        \tan {\tfrac {1}{2}}x + \cos n{\frac {x}{2}} => Tan[x/2] + Cos[n*x/2]
        \sin\omega(x-a) + \sin{x}\cos{x} + \ln{x}^2 => Sin[omega*(x - a)] + Sin[x]*Cos[x] + Log[x^2]
        \int {{{\sin }^2}x{{\rm{e}}^{{x_0}}}{\log _2}x} dx => Sin[x]^2*E^x$0*Log[2, x]
        \int \operatorname { s i n } ( 1 2 x ^ { 1 0 } ) f ( 2 x ) d x => Sin[12*x^10]*f[2*x]
        \log{\left(x \right)}^{2} + a{\left(2 x \right)} + f \left(x + 1\right) => Log[x]^2 + a[2*x] + f*(x + 1)
        \sh x + \operatorname{arc}\tan x + \tg x + \mathop{\rm erf} x => Sinh[x] + ArcTan[x] + Tan[x] + Erf[x]
        k_{\rm B} x + \omega_\text{max} + a_{i,j} + 0{,}5 => k$B*x + omega$max + a$i$j + 1/2
        \left | x \right | + \bigl| x+1 \bigr| + \left\lfloor x \right\rfloor => Abs[x] + Abs[x + 1] + Floor[x]
        x \sin 30^\circ + \binom{x}{2} => x/2 + x*(x - 1)/2
        \sum_{k=0}^{2} x^k + \prod^2_{j=1} (x+j) => 1 + x + x^2 + (x + 1)*(x + 2)
        \int \chi(x+1) + \gamma(x+1) dx => chi*(x + 1) + gamma*(x + 1)
        \frac{d}{d x} f{\left(x \right)} + \frac{d^2 g(x)}{dx^2} + h^{\prime}(x) + f^{(3)}(x) => f'[x] + g''[x] + h'[x] + f'''[x]
        f^2(x) + \operatorname{Si}^2(x) + \Gamma \left(x+1\right) => f[x]^2 + SinIntegral[x]^2 + Gamma[x + 1]
        \int x J_0(2x)\,dx => x*BesselJ[0, 2*x]
        J^2_{n+1}(x) + K_\nu\left(x\right) + E_1(x) => BesselJ[n + 1, x]^2 + BesselK[nu, x] + ExpIntegralE[1, x]
        E_0(1-x) + C\left(x+1\right) + I_{max}(x+1) => E$0*(1 - x) + C*(x + 1) + I$max*(x + 1)
        \psi^{(1)}(x) + \gamma(a, x) + F(x \mid m) => PolyGamma[1, x] + Gamma[a] - Gamma[a, x] + EllipticF[x, m]
        {{}_{2}F_{1}\left(\begin{matrix} a, b \\ c \end{matrix}\middle| {x} \right)} => Hypergeometric2F1[a, b, c, x]
        x\,{}_0F_1(-;b;x) => x*HypergeometricPFQ[{}, {b}, x]",
    );
}

#[test]
fn programs_are_understood() {
    agree(
        r"exp(1j*x)*x + 1/2j + 1e-1j => x*E^(I*x) - I/2 + I/10
        exp(2i*x)/(x + i) => E^(2*I*x)/(x + I)
        exp(im*x) + 2im + 3im^2 => E^(I*x) + 2*I - 3
        2j + j^2 => 2*j + j^2 @ j
        x**(S(1)/3) + S.Half + sp.Rational('1/4')*x + sym(2)/3 => x^(1/3) + 7/6 + x/4
        Symbol('N', real=True)*Function('S')(2*x) + Float('1.5', precision=53) => N*S[2*x] + 3/2
        x^(1//3) + x/2//3 => x^(1/3) + 3*x/2
        1.5d-3*x + 1d2 + 2.5f0 + 1.0b1 => 3*x/2000 + 225/2
        2d-3x + 0.5b+2 => 2*d - 3*x + b/2 + 2
        Int[1/(2e+3x), x] => 1/(2*e + 3*x)
        Sin[1.5`20 x] + 2.`*^1 + 2e3 => Sin[3*x/2] + 20 + 2*e3
        li[2](x)/x + psi[1](x) + log[3](x) => PolyLog[2, x]/x + PolyGamma[1, x] + Log[3, x]
        dilog(x) + Ei(2, x) + expint(x) + LambertW(0, x) => PolyLog[2, 1 - x] + ExpIntegralE[2, x] + ExpIntegralE[1, x] + ProductLog[x]
        np.sinc(x) + sp.sinc(x) + np.cbrt(x) => Sin[Pi*x]/(Pi*x) + Sin[x]/x + Sign[x]*Abs[x]^(1/3)
        scipy.special.j0(x) + sind(x) + erfcx(x) => BesselJ[0, x] + Sin[Pi*x/180] + E^x^2*Erfc[x]
        EllipticK(x) + EllipticF(x, k) => EllipticK[x^2] + EllipticF[ArcSin[x], k^2]
        a[0] + C[1]*e^x + b[1, 2] => a$0 + C$1*E^x + b$1$2
        C[1] Sin[x] + Subscript[k, B] + y[0] y[x] => C$1*Sin[x] + k$B + y[x]*y[0]
        x*Heaviside(x - 1, 1/2) + Heaviside(0, 1/2) => x*HeavisideTheta[x - 1] + 1/2
        Sum[x^k, {k, 0, 2}] + Product[x + j, {j, 2}] => 1 + x + x^2 + (x + 1)*(x + 2)
        Sum[Subscript[a, j] x^k, {k, 1, 3, 2}, {j, {k}}] => a$1*x + a$3*x^3
        Sum(t**k, (k, 1, 2)) + sum(t^k, k = 3..3) + sum(t^k, k, 4, 4) => t + t^2 + t^3 + t^4 @ t
        x*sum(log(a - _R), _R = RootOf(_Z^5 + _Z + 3)) => x*RootSum[#^5 + # + 3 &, Log[a - #] &]
        Sin[x] (* first (* inner *) *) + x^3 (* second *) => Sin[x] + x^3
        x (* a *) + /* b */ 1 => x + 1
        Root[-2 + #1^3 &, 1] x + Root[#^2 + 1 &, 1, 0] + Root[#^4 - 10 #^2 + 1 &, 4] => 2^(1/3)*x - I + Sqrt[5 + 2*Sqrt[6]]
        x*CRootOf(z**3 + 2, 0) => -2^(1/3)*x
        Binomial[-3, 2] x + Sinc[0] + Binomial[2, 5] + Binomial[-3, -5] + Binomial[n, -1] => 6*x + 7
        \[CurlyPhi] x + \[Omega]0 + 180 \[Degree] + GoldenRatio => φ*x + ω0 + Pi + (1 + Sqrt[5])/2
        Si^2(x) + f^2(x) => SinIntegral[x]^2 + f[x]^2
        integrate(E*%e^E, E) => q*Exp[q] @ E
        In[3]:= Integrate[x, x] => x
        (%i1) 'integrate(t, t)$ => t @ t
        lambda t: a*t => a*t @ t
        @(t) a.*t => a*t @ t
        (a) x*exp(x) => x*E^x
        12. sin(x) => Sin[x]
        iv) \int x\,dx => x
        Problem 3.2: -x => -x
        (x) sin(x) + (a) => x*Sin[x] + a
        (a) - x => a - x",
    );
    with_functions(|spellings| {
        let integrand = read("_C1*x + %c", None, spellings).unwrap().integrand;
        assert_eq!(crate::syntax::print(integrand, "x", crate::syntax::Syntax::Infix, spellings), "_C1*x + _c");
    });
}

#[test]
fn a_doubtful_reading_is_stated() {
    told(
        r"x/(E*I) => `E` and `I`
        \int \frac{x}{EI} dx => `E` and `I`
        I^2*x => imaginary unit
        exp(i*x) => `i` is read as a parameter
        exp(3j*x) => imaginary number
        2e+3x => one number
        Int[1.5e-3 x, x] => not read as one number
        EllipticK(x) => modulus
        Zeta(2, x) => Maple's derivative
        Zeta[2, x] => HurwitzZeta
        sinc(x) => np.sinc
        polygamma(-2, x) => SymPy's
        (b) x => label
        2. Sin[x] => factor
        x^2*dx => parameter
        \int x^23 dx => one character
        \int \chi(x) dx => factor
        \int I_0(x) dx => besseli
        \int 2\frac{1}{2} x dx => mixed number
        \int \sin a\sqrt{x} dx => `sin(a\sqrt{x})`
        \int dx\, x + 1 => whole sum",
        false,
    );
}

#[test]
fn what_has_no_reading_is_refused() {
    told(
        r"\int x\,dx\,dy => two differentials
        \int x d x d y => two differentials
        ∫ x dx dy => two differentials
        \int \frac{dx}{x}\,dy => two differentials
        \int \frac{c-dx}{x} => no differential
        \int x\,dx + C => no differential
        \int x\,d(x^2) => no differential
        \int x\,d\sin x => no differential
        \int d^3x\, x => no differential
        \int \frac{x}{dx} => no differential
        \int \sqrt{\mathrm{d}x} => differential
        \int x\,dx = \frac{x^2}{2} => equation
        \iint x\,dx\,dy => single integral
        \int \frac{d}{dx}x^3\,dx => derivative
        \int \frac{\mathrm{d}y}{\mathrm{d}x}\,dx => derivative
        d/dx x^3 => derivative
        J_0'(x) \cdot x => derivative
        \operatorname{foo} x => not known
        a_{n+1} x => subscript
        \sum_{k=0}^{n} x^k => finite
        Sum[x^k, {k, 0, Infinity}] => finite
        Sum[x^k, {k, 0, 10^9}] => limit
        x**(1//3) => Julia
        x//2 => Julia
        2*int(x, x = 0..1) => definite
        Root[#^5 + # + 3 &, 1] x => rational coefficients
        Root[#^2 - 2 &, 3] x => 2 roots
        Int[RootSum[1 + #1 + #1^3 &, E^(#1 x) &], x] => depends on the variable
        RootOf(_Z^2 - 2)*x => which root
        RootSum(r^3 + 2, Lambda(r, RootSum(s^3 + 3, Lambda(s, r*s*x)))) => outer root",
        true,
    );
}
