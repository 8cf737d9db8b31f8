//! Writes a formula of a rule file in LaTeX, in the order that its author gave it, as a table of integrals would.

use super::latex_output::{bracketed, word};
use super::layout::deeper;
use super::{Comparison, Expr, Form, Spellings, Syntax, alphabet, parse_case, parse_let, parse_rule, template};
use crate::term::{DEFINITE, DERIVATIVE, INFINITY, INTEGRAL, ROOT_SUM, SUBSTITUTION};

/// The helpers that a reader can pass over, since they change no value.
const TRANSPARENT: [&str; 2] = ["compact", "maybe"];
/// The tests that have a usual sign, and how it is negated.
const TESTS: [(&str, &str, &str); 3] = [
    ("integer", r"\in \mathbb{Z}", r"\notin \mathbb{Z}"),
    ("positive", "> 0", r"\not> 0"),
    ("rational", r"\in \mathbb{Q}", r"\notin \mathbb{Q}"),
];

/// A pattern, a result, a condition, a `let` or a case of a helper, if the text is one.
pub fn rule_latex(text: &str, spellings: &Spellings) -> Option<String> {
    let latex = Latex(spellings);
    // A cell of a table may be a function's name alone.
    if let Some(name) = latex.operator(text).filter(|_| text.len() > 1 && !alphabet::is_greek(text)) {
        return Some(format!("{{{name}}}"));
    }
    if let Ok(expr) = parse_rule(text).or_else(|_| parse_let(text)) {
        return Some(latex.write(&expr));
    }
    let case = parse_case(text).ok()?;
    let conditions = latex.joined(&case.conditions, r",\ ");
    Some(format!(r"{} = {} \quad\text{{if }} {conditions}", latex.write(&case.left), latex.write(&case.right)))
}

struct Latex<'a>(&'a Spellings);

fn seen(expr: &Expr) -> &Expr {
    match &expr.form {
        Form::Call(head, inner) if TRANSPARENT.contains(&&**head) && !inner.is_empty() => seen(&inner[0]),
        _ => expr,
    }
}

fn is_number(expr: &Expr, value: i64) -> bool {
    matches!(&expr.form, Form::Number(number) if number.to_i64() == Some(value))
}

fn is_call(expr: &Expr, heads: &[&str]) -> bool {
    matches!(&seen(expr).form, Form::Call(head, _) if heads.contains(&&**head))
}

fn is_integral(expr: &Expr) -> bool {
    is_call(expr, &[INTEGRAL, DEFINITE, "integral", "total", ROOT_SUM])
}

fn symbol(name: &str) -> String {
    match name {
        "E" => r"\mathrm{e}".to_owned(),
        "I" => r"\mathrm{i}".to_owned(),
        "Pi" | "pi" => r"\pi".to_owned(),
        INFINITY => r"\infty".to_owned(),
        "EulerGamma" => r"\gamma_{\mathrm{E}}".to_owned(),
        "#" => r"\#".to_owned(),
        "Unintegrable" => r"\text{no closed form is known}".to_owned(),
        // A word beside a letter would run into it.
        _ => Some(word(name, "mathit"))
            .filter(|it| !it.starts_with(r"\mathit"))
            .unwrap_or_else(|| format!(r"\mathinner{{{}}}", word(name, "mathit"))),
    }
}

impl Latex<'_> {
    fn write(&self, expr: &Expr) -> String {
        deeper(|| match &seen(expr).form {
            Form::Number(number) if number.is_integer() => number.to_string(),
            Form::Number(number) => number.to_f64().to_string(),
            Form::Name(name) | Form::Optional(name) => symbol(name),
            Form::Sum(terms) => self.sum(terms),
            Form::Product(factors) => self.product(factors),
            Form::Power(base, exponent) => self.power(base, exponent),
            Form::Call(head, arguments) => {
                self.special(head, arguments).unwrap_or_else(|| self.call(head, arguments, ""))
            }
            Form::List(items) => format!(r"\left[{}\right]", self.joined(items, ", ")),
            Form::Compare(comparison, left, right) => {
                let sign = match comparison {
                    Comparison::Equal => "=",
                    Comparison::Unequal => r"\neq",
                    Comparison::Less => "<",
                    Comparison::LessOrEqual => r"\leq",
                    Comparison::Greater => ">",
                    Comparison::GreaterOrEqual => r"\geq",
                };
                format!("{} {sign} {}", self.write(left), self.write(right))
            }
            Form::And(parts) => {
                parts.iter().map(|part| self.clause(part)).collect::<Vec<_>>().join(r"\mathrel{\text{and}}")
            }
            Form::Or(parts) => {
                parts.iter().map(|part| self.clause(part)).collect::<Vec<_>>().join(r"\mathrel{\text{or}}")
            }
            Form::Not(inner) => self.negation(inner),
            Form::Bind(pattern, value) => format!("{} = {}", self.write(pattern), self.write(value)),
        })
    }

    /// The name of a function that is written before its arguments.
    fn operator(&self, head: &str) -> Option<&str> {
        self.0.spelling(head, Syntax::Latex).filter(|spelling| !template::is_template(spelling))
    }

    fn joined(&self, items: &[Expr], between: &str) -> String {
        items.iter().map(|item| self.write(item)).collect::<Vec<_>>().join(between)
    }

    fn bracketed_if(&self, expr: &Expr, needs: impl Fn(&Form) -> bool) -> String {
        if needs(&seen(expr).form) { bracketed(&self.write(expr)) } else { self.write(expr) }
    }

    fn clause(&self, expr: &Expr) -> String {
        self.bracketed_if(expr, |form| matches!(form, Form::And(_) | Form::Or(_)))
    }

    /// What stands beside other factors.
    fn factor(&self, expr: &Expr) -> String {
        let text = self.write(expr);
        if matches!(seen(expr).form, Form::Sum(_)) || text.starts_with('-') { bracketed(&text) } else { text }
    }

    /// What stands under an exponent or a prime.
    fn base(&self, expr: &Expr) -> String {
        let is_plain = |form: &Form| match form {
            Form::Number(number) => !number.is_negative(),
            Form::Call(head, _) => head != "exp" && head != "D" && head != "sqrt" && !is_integral(expr),
            other => matches!(other, Form::Name(_) | Form::Optional(_)),
        };
        let text = self.bracketed_if(expr, |form| !is_plain(form));
        // A template may end in a script of its own.
        if matches!(seen(expr).form, Form::Call(..)) { format!("{{{text}}}") } else { text }
    }

    fn negation(&self, inner: &Expr) -> String {
        match &inner.form {
            Form::Compare(Comparison::Equal, left, right) => {
                format!(r"{} \neq {}", self.write(left), self.write(right))
            }
            Form::Call(head, arguments) if head == "same" && arguments.len() == 2 => {
                self.joined(arguments, r" \not\equiv ")
            }
            Form::Call(head, arguments) if arguments.len() == 1 && TESTS.iter().any(|test| test.0 == head) => {
                let sign: String = TESTS.iter().filter(|test| test.0 == head).map(|test| test.2).collect();
                format!("{} {sign}", self.write(&arguments[0]))
            }
            _ => format!(
                r"\text{{not }}{}",
                self.bracketed_if(inner, |form| !matches!(form, Form::Call(..) | Form::Name(_)))
            ),
        }
    }

    fn sum(&self, terms: &[Expr]) -> String {
        let signed = |(index, term): (usize, &Expr)| match self.bracketed_if(term, |form| matches!(form, Form::Sum(_)))
        {
            text if index == 0 => text,
            text => text.strip_prefix('-').map_or_else(|| format!(" + {text}"), |size| format!(" - {size}")),
        };
        terms.iter().enumerate().map(signed).collect()
    }

    /// A sign, then one fraction, and then the integrals, which stay out of it.
    fn product(&self, factors: &[Expr]) -> String {
        let (mut negative, mut above, mut below, mut after) = (false, Vec::new(), Vec::new(), Vec::new());
        for factor in factors {
            match &factor.form {
                Form::Number(number) if number.is_negative() => {
                    negative = !negative;
                    above.extend(
                        (!is_number(factor, -1)).then(|| Expr { form: Form::Number(number.abs()), ..factor.clone() }),
                    );
                }
                Form::Power(base, exponent) if is_number(exponent, -1) => below.push((**base).clone()),
                _ if is_integral(factor) => after.push(factor.clone()),
                _ => above.push(factor.clone()),
            }
        }
        let whole = |part: &[Expr]| match part {
            [] => "1".to_owned(),
            [only] => self.write(only),
            several => self.factors(several),
        };
        let sign = if negative { "-" } else { "" };
        match (&above[..], &below[..]) {
            ([], []) if after.is_empty() => format!("{sign}1"),
            (_, []) => format!("{sign}{}", self.factors(&[above, after].concat())),
            _ => format!(r"{sign}\frac{{{}}}{{{}}} {}", whole(&above), whole(&below), self.factors(&after))
                .trim_end()
                .to_owned(),
        }
    }

    fn factors(&self, factors: &[Expr]) -> String {
        let mut text = String::new();
        for next in factors.iter().map(|factor| self.factor(factor)) {
            let between = if next.starts_with(|c: char| c.is_ascii_digit()) { r" \cdot " } else { " " };
            text.extend([if text.is_empty() { "" } else { between }, &next]);
        }
        text
    }

    /// A fraction of two single symbols is easier to read on one line when it is raised.
    fn exponent(&self, exponent: &Expr) -> String {
        let is_single = |expr: &Expr| matches!(expr.form, Form::Number(_) | Form::Name(_));
        match &exponent.form {
            Form::Product(factors) => match &factors[..] {
                [p, Expr { form: Form::Power(q, n), .. }] if is_single(p) && is_single(q) && is_number(n, -1) => {
                    format!("^{{{}/{}}}", self.write(p), self.write(q))
                }
                _ => format!("^{{{}}}", self.write(exponent)),
            },
            _ => format!("^{{{}}}", self.write(exponent)),
        }
    }

    fn power(&self, base: &Expr, exponent: &Expr) -> String {
        match &base.form {
            // `sin^{-1}` would be the inverse function.
            Form::Call(head, arguments) if self.operator(head).is_some() && !self.write(exponent).starts_with('-') => {
                self.call(head, arguments, &self.exponent(exponent))
            }
            _ => self.base(base) + &self.exponent(exponent),
        }
    }

    /// The calls that mathematics has a notation for.
    fn special(&self, head: &str, arguments: &[Expr]) -> Option<String> {
        let (write, factor) = (|expr| self.write(expr), |expr| self.factor(expr));
        let member = |item, list| format!(r"{} \in {}", write(item), write(list));
        Some(match (head, arguments) {
            ("sqrt", [u]) => format!(r"\sqrt{{{}}}", write(u)),
            ("root", [u, n]) if is_number(n, 2) => format!(r"\sqrt{{{}}}", write(u)),
            ("root", [u, n]) => format!(r"\sqrt[{{{}}}]{{{}}}", write(n), write(u)),
            ("exp", [u]) => format!(r"\mathrm{{e}}{}", self.exponent(u)),
            ("D", [u]) => format!("{}'", self.base(u)),
            ("D", [u, t]) => format!(r"\frac{{d}}{{d{}}} {}", write(t), factor(u)),
            (INTEGRAL | "integral", [u]) => format!(r"\int {} \, dx", factor(u)),
            (INTEGRAL | "integral", [u, t]) => format!(r"\int {} \, d{}", factor(u), write(t)),
            (DEFINITE, [u, low, high]) => format!(r"\int_{{{}}}^{{{}}} {} \, dx", write(low), write(high), factor(u)),
            (SUBSTITUTION | "at", [u, v]) => format!(r"\left. {} \right|_{{x = {}}}", factor(u), write(v)),
            (ROOT_SUM, [p, u]) => format!(r"\sum_{{{} = 0}} {}", write(p), factor(u)),
            (ROOT_SUM, [p, u, r]) => format!(r"\sum_{{{} \mid {} = 0}} {}", write(r), write(p), factor(u)),
            (DERIVATIVE, [n, f, u]) => format!("{}^{{({})}}{}", self.base(f), write(n), bracketed(&write(u))),
            ("total" | "product", [Expr { form: Form::Call(each, parts), .. }])
                if each == "each" && parts.len() == 3 =>
            {
                let sign = if head == "total" { "sum" } else { "prod" };
                format!(r"\{sign}_{{{}}} {}", member(&parts[0], &parts[1]), factor(&parts[2]))
            }
            ("each", [item, list, u]) => format!(r"\left[{} \,\middle|\, {}\right]", write(u), member(item, list)),
            ("select", [item, list, test]) => {
                format!(r"\left[{} \,\middle|\, {}\right]", member(item, list), write(test))
            }
            ("all", [item, list, test]) => format!(r"\forall\, {}\colon {}", member(item, list), self.clause(test)),
            ("any", [item, list, test]) => format!(r"\exists\, {}\colon {}", member(item, list), self.clause(test)),
            ("if", [test, a, b]) => {
                format!(
                    r"\left.\begin{{cases}} {} & \text{{if }} {} \\ {} & \text{{otherwise}} \end{{cases}}\right\}}",
                    write(a),
                    write(test),
                    write(b)
                )
            }
            ("same", [_, _]) => self.joined(arguments, r" \equiv "),
            ("degree", [u]) => format!(r"\deg {}", self.base(u)),
            (_, [record]) if head.starts_with('.') => format!("{}.{}", self.base(record), word(&head[1..], "mathit")),
            _ if head.starts_with('{') => {
                let field = |(name, value): (&str, &Expr)| match value.as_name() {
                    Some(own) if own == name => symbol(name),
                    _ => format!(r"{}\colon {}", symbol(name), self.write(value)),
                };
                let fields: Vec<_> = head.trim_matches(['{', '}']).split(',').zip(arguments).map(field).collect();
                format!(r"\left\{{{}\right\}}", fields.join(", "))
            }
            (_, [u]) => format!("{1} {0}", TESTS.iter().find(|test| test.0 == head)?.1, write(u)),
            _ => return None,
        })
    }

    fn call(&self, head: &str, arguments: &[Expr], raised: &str) -> String {
        match self.0.spelling(head, Syntax::Latex) {
            Some(form) if template::is_template(form) => {
                let argument = |index, is_operand| {
                    arguments.get(index).map(|it| if is_operand { self.base(it) } else { self.write(it) })
                };
                let text = template::fill(form, argument);
                if template::is_open(form, &['+', '-', '/']) { bracketed(&text) } else { text }
            }
            name => {
                let name = name.map_or_else(|| word(head, "operatorname"), str::to_owned);
                format!(r"{name}{raised}\mathopen{{}}{}", bracketed(&self.joined(arguments, ", ")))
            }
        }
    }
}
