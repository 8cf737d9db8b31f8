//! Unfolds the parts of a pattern that compute into bindings: functions such as `R(sin(z), cos(z))`, names that gather
//! the factors of their sort, and factors such as `D(v)` that are divided out.
//!
//! A hidden name matches each such part, so the matcher and the index see an ordinary pattern.

use super::compile::{AS_FUNCTION, error};
use super::expression::{any, bind, call, compare, for_each_part, name, names_of, number, without_marks};
use super::names::Globals;
use super::primitives::Role;
use super::sorts::{self, Sorts};
use crate::syntax::{Comparison, Expr, Form, SyntaxError};
use integrule_schema::Source;

pub struct Unfolder<'a> {
    globals: &'a Globals<'a>,
    source: &'a Source,
    sorts: Sorts<'a>,
    hidden: usize,
    /// The names that a `let` gives their values.
    pub given: Vec<String>,
    /// The functions that the patterns name, with their numbers of arguments.
    pub functions: Vec<(String, usize)>,
}

/// What is left to do once the ordinary pattern has matched.
pub enum Pending {
    Condition(Expr),
    /// `value` over `divisor` is the function `head` of these arguments, which are looked for in `within`.
    Function {
        head: String,
        arguments: Vec<Expr>,
        within: Expr,
        value: Expr,
        divisor: Option<Expr>,
    },
}

impl<'a> Unfolder<'a> {
    pub fn new(globals: &'a Globals<'a>, source: &'a Source, sorts: Sorts<'a>) -> Self {
        Self { globals, source, sorts, hidden: 0, given: Vec::new(), functions: Vec::new() }
    }

    fn hide(&mut self, at: &Expr) -> Expr {
        self.hidden += 1;
        name(&format!("#{}", self.hidden), at)
    }

    fn is_function_name(&self, head: &str) -> bool {
        self.sorts.of(head).is_some_and(sorts::varies) || self.functions.iter().any(|(known, _)| known == head)
    }

    fn computes(&self, expr: &Expr) -> bool {
        any(expr, &mut |part| {
            matches!(&part.form, Form::Call(head, _)
                if !self.is_function_name(head) && !head.starts_with('{') && !self.globals.is_inert(head, self.source))
        })
    }

    /// Whether [`Self::unfold`] may change this pattern.
    pub fn has_work(&self, pattern: &Expr) -> bool {
        any(pattern, &mut |part| match &part.form {
            Form::Call(head, _) => self.is_function_name(head) || !self.globals.is_inert(head, self.source),
            Form::Product(factors) => factors.iter().filter(|factor| self.takes_many(factor)).count() > 1,
            _ => false,
        })
    }

    /// On the left of a `let`, a function needs no declaration.
    pub fn admit_function(&mut self, left: &Expr) {
        if let Form::Call(head, arguments) = &left.form
            && !head.starts_with('{')
            && self.globals.resolve(head, self.source).is_none()
        {
            self.functions.push((head.clone(), arguments.len()));
        }
    }

    /// Whether this factor of a pattern can take several factors of a product.
    fn takes_many(&self, factor: &Expr) -> bool {
        match &factor.form {
            Form::Name(it) | Form::Optional(it) => self.sorts.is_wild(it) && !self.sorts.takes_one(it),
            Form::Call(head, _) => self.is_function_name(head),
            _ => false,
        }
    }

    fn turn(&self, factor: &Expr) -> Option<u8> {
        let (Form::Name(it) | Form::Optional(it)) = &factor.form else { return None };
        self.sorts.turn_to_gather(it)
    }

    /// `f(x)` is the name f itself.
    fn drop_variable(&mut self, expr: &mut Expr) {
        if let Form::Call(head, arguments) = &expr.form
            && self.is_function_name(head)
        {
            self.functions.push((head.clone(), arguments.len()));
            if matches!(&arguments[..], [Expr { form: Form::Name(x), .. }] if x == "x") {
                expr.form = Form::Name(head.clone());
            }
        }
    }

    pub fn unfold(&mut self, pattern: &mut Expr, pending: &mut Vec<Pending>) -> Result<(), SyntaxError> {
        self.drop_variable(pattern);
        let whole = name("x", pattern);
        match &mut pattern.form {
            Form::Call(head, _) if self.is_function_name(head) => {
                let hidden = self.hide(&whole);
                self.take(std::mem::replace(pattern, hidden.clone()), &hidden, hidden.clone(), None, pending);
                return Ok(());
            }
            Form::Product(factors) => self.share_factors(factors, &whole, pending)?,
            _ => {}
        }
        let mut result = Ok(());
        for_each_part(pattern, &mut |part| result = result.clone().and_then(|()| self.unfold(part, pending)));
        result
    }

    /// Puts one hidden name in place of the factors that compute and of those that share what the others leave.
    fn share_factors(
        &mut self,
        factors: &mut Vec<Expr>,
        at: &Expr,
        pending: &mut Vec<Pending>,
    ) -> Result<(), SyntaxError> {
        factors.iter_mut().for_each(|factor| self.drop_variable(factor));
        let is_given = |factor: &Expr| matches!(&factor.form, Form::Name(it) if self.given.contains(it));
        let is_shared = factors.iter().any(|factor| self.takes_many(factor) && !is_given(factor));
        let is_divisor =
            |factor: &Expr| is_shared && is_given(factor) || !self.takes_many(factor) && self.computes(factor);
        let computed: Vec<Expr> = factors.extract_if(.., |factor| is_divisor(factor)).collect();
        let takers = || factors.iter().filter(|factor| self.takes_many(factor));
        if computed.is_empty() && (takers().count() < 2 || takers().all(|factor| self.turn(factor).is_none())) {
            return Ok(());
        }
        let mut takers: Vec<Expr> = factors.extract_if(.., |factor| self.takes_many(factor)).collect();
        takers.sort_by_key(|factor| self.turn(factor).unwrap_or(u8::MAX));
        let (hidden, last) = (self.hide(at), takers.pop());
        let is_optional = |factor: &Expr| matches!(factor.form, Form::Optional(_));
        let optional = takers.iter().chain(last.as_ref().filter(|_| computed.is_empty())).all(is_optional);
        let mut left = hidden.clone();
        for taker in takers {
            let sort =
                names_of(&taker).first().and_then(|it| self.sorts.of(it)).filter(|_| self.turn(&taker).is_some());
            let sort = sort.ok_or_else(|| error(&taker, "two names cannot both take the other factors".to_owned()))?;
            let item = self.hide(at);
            let test = Expr { form: Form::And(sorts::conditions(sort, &item)), span: at.span.clone() };
            let [passing, failing] =
                [test.clone(), Expr { form: Form::Not(test.into()), span: at.span.clone() }].map(|test| {
                    call(
                        Role::Product.head(),
                        [call("select", [item.clone(), call(Role::Factors.head(), [left.clone()]), test])],
                    )
                });
            self.take(taker, &hidden, passing, None, pending);
            left = failing;
        }
        let divisor = (!computed.is_empty()).then(|| Expr { form: Form::Product(computed), span: at.span.clone() });
        match (last, divisor) {
            (Some(last), divisor) => self.take(last, &hidden, left, divisor, pending),
            (None, divisor) => {
                let ratio = call(Role::Ratio.head(), [left, divisor.unwrap_or_else(|| number(1, at))]);
                let is_constant = |factor: &Expr| {
                    matches!(factor.form, Form::Name(_) | Form::Optional(_))
                        && names_of(factor).first().is_some_and(|it| !self.sorts.is_wild(it))
                };
                pending.push(Pending::Condition(match factors.iter().position(is_constant) {
                    Some(place) => bind(without_marks(factors.remove(place)), ratio),
                    None => compare(Comparison::Equal, ratio, number(1, at)),
                }));
            }
        }
        let Form::Name(hidden) = hidden.form else { unreachable!("`hide` gives a name") };
        let form = if optional && !factors.is_empty() { Form::Optional(hidden) } else { Form::Name(hidden) };
        factors.push(Expr { form, span: at.span.clone() });
        Ok(())
    }

    /// Gives a name or a function the value over the divisor.
    fn take(&self, taker: Expr, within: &Expr, value: Expr, divisor: Option<Expr>, pending: &mut Vec<Pending>) {
        if let Form::Call(head, arguments) = taker.form {
            return pending.push(Pending::Function { head, arguments, within: within.clone(), value, divisor });
        }
        let (required, taker) = (matches!(taker.form, Form::Name(_)) && divisor.is_none(), without_marks(taker));
        pending.push(Pending::Condition(bind(taker.clone(), over(value, divisor))));
        let absent = call(Role::Same.head(), [taker, number(1, within)]);
        pending.extend(required.then(|| Pending::Condition(Expr { form: Form::Not(absent.into()), ..within.clone() })));
    }

    /// The conditions that do what is pending. An argument with a name that is not `known` is looked for.
    pub fn conditions(&mut self, pending: Pending, known: &mut Vec<String>) -> Vec<Expr> {
        let (head, mut arguments, within, value, divisor) = match pending {
            Pending::Condition(condition) => return vec![condition],
            Pending::Function { head, arguments, within, value, divisor } => (head, arguments, within, value, divisor),
        };
        let mut steps = Vec::new();
        let is_open =
            |argument: &Expr, known: &[String]| names_of(argument).iter().any(|it| !known.iter().any(|k| k == it));
        if let Some(heads) = self.heads(&arguments) {
            steps.push(call(Role::Has.head(), [within.clone(), heads.clone()]));
            // In R(sin(z), cos(z)) either function may be the one that shows z.
            if let [first @ Expr { form: Form::Call(function, inner), .. }, _, ..] = &arguments[..]
                && self.globals.is_function(function, self.source)
                && is_open(first, known)
            {
                let found = self.hide(first);
                steps.push(bind(found.clone(), call("one_of", [call(Role::Calls.head(), [within.clone(), heads])])));
                let inner = Expr { form: Form::List(inner.clone()), span: first.span.clone() };
                known.extend(names_of(&inner).into_iter().map(str::to_owned));
                steps.push(bind(inner, call(Role::Arguments.head(), [found])));
            }
        }
        for argument in &mut arguments {
            if let Some(radicand) = radicand(argument).filter(|it| is_open(it, known)) {
                // Any power of a root shows its radicand.
                known.extend(names_of(radicand).into_iter().map(str::to_owned));
                let form = Form::Power(radicand.clone().into(), self.hide(argument).into());
                let radicals = call("one_of", [call(Role::Radicals.head(), [within.clone()])]);
                steps.push(bind(Expr { form, span: argument.span.clone() }, radicals));
            } else if is_open(argument, known) {
                known.extend(names_of(argument).into_iter().map(str::to_owned));
                let found = if let Form::Name(_) = argument.form { argument.clone() } else { self.hide(argument) };
                steps.push(bind(found.clone(), call("subterm", [within.clone()])));
                let pattern = std::mem::replace(argument, found.clone());
                steps.extend((!matches!(pattern.form, Form::Name(_))).then(|| bind(pattern, found)));
            }
        }
        let arguments = without_marks(Expr { form: Form::List(arguments), span: within.span.clone() });
        let (divided, value) = (divisor.is_some(), over(value, divisor));
        let function = |value: Expr| call(AS_FUNCTION, [value, arguments.clone()]);
        let found = match divided {
            true => call("first", [function(value.clone()), function(call(Role::Factor.head(), [value]))]),
            false => function(value),
        };
        steps.push(bind(name(&head, &within), found));
        steps
    }

    /// The list of the functions that the arguments call, if each is a call.
    fn heads(&self, arguments: &[Expr]) -> Option<Expr> {
        let head = |argument: &Expr| match &argument.form {
            Form::Call(head, _) if head == "exp" || self.globals.is_function(head, self.source) => {
                Some(name(head, argument))
            }
            _ => None,
        };
        let span = arguments.first()?.span.clone();
        Some(Expr { form: Form::List(arguments.iter().map(head).collect::<Option<_>>()?), span })
    }
}

/// The v of `sqrt(v)`, or of a power of v whose exponent is written as a quotient of numbers.
fn radicand(root: &Expr) -> Option<&Expr> {
    match &root.form {
        Form::Call(head, of) if head == "sqrt" => of.first(),
        Form::Power(base, n) if matches!(n.form, Form::Product(_)) && names_of(n).is_empty() => Some(base),
        _ => None,
    }
}

fn over(value: Expr, divisor: Option<Expr>) -> Expr {
    let Some(divisor) = divisor else { return value };
    let (span, minus_one) = (divisor.span.clone(), number(-1, &divisor));
    let reciprocal = Expr { form: Form::Power(without_marks(divisor).into(), minus_one.into()), span: span.clone() };
    Expr { form: Form::Product(vec![value, reciprocal]), span }
}
