//! Turns one definition `Int[pattern, x_Symbol] := result /; conditions` into the fields of a rule.

use super::vocabulary::{CALLS, NUMERIC, OF_EACH_ARGUMENT, OF_EACH_ITEM, SORTS};
use super::wolfram::Form;
use anyhow::{Context, Result, bail, ensure};
use integrule_interpreter::api::written::{self, CONSTANTS};
use integrule_schema::{Loaded, Node};
use std::collections::{BTreeMap, BTreeSet};

pub struct Rule {
    pub pattern: String,
    /// The sort of each name of the pattern.
    pub sorts: BTreeMap<String, &'static str>,
    /// A name that stands for a function, and the functions.
    pub table: Vec<String>,
    lets: Vec<String>,
    when: Vec<String>,
    result: String,
}

impl Rule {
    /// Whether it uses an integral as a value, which the inherited rules must find.
    pub fn integrates(&self) -> bool {
        self.lets.iter().chain(&self.when).chain([&self.result]).any(|text| text.contains("integral("))
    }

    /// The conditions that are equations, each as the difference of its sides.
    pub fn equations(&self) -> Vec<String> {
        let difference = |text: &String| match written::parse_rule(text).ok()?.form {
            written::Form::Compare(..) => text.split_once(" == ").map(|(left, right)| format!("{left} - ({right})")),
            _ => None,
        };
        self.when.iter().filter_map(difference).collect()
    }

    pub fn record(&self, name: &str, derivation: &str, example: Option<&String>) -> Node {
        let mut by_sort: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        for (name, sort) in &self.sorts {
            if *sort != "Constant" || ["u", "v", "w"].contains(&&**name) {
                by_sort.entry(sort).or_default().push(name);
            }
        }
        let vars = by_sort.iter().map(|(sort, names)| Node::word(sort).keyed(&format!("\"{}\"", names.join(" "))));
        let fields = [
            Node::string(name).keyed("name"),
            Node::strings(&self.table).keyed("table"),
            Node::group("{", vars).keyed("vars"),
            Node::string(&self.pattern).keyed("pattern"),
            Node::strings(&self.lets).keyed("let"),
            Node::strings(&self.when).keyed("when"),
            Node::string(&self.result).keyed("result"),
            Node::string(derivation).keyed("derivation"),
            Node::strings(example).keyed("examples"),
        ];
        Node::group("Rule(", fields.into_iter().filter(|field| field.as_string().is_some() || !field.items.is_empty()))
    }
}

pub fn translate(definition: &Form, loaded: &Loaded) -> Result<Rule> {
    let Some((":=", [left, right])) = definition.call() else { bail!("a rule is `Int[pattern, x_Symbol] := result`") };
    let guarded = left.chain("/;");
    let Some(("Int", [pattern, variable])) = guarded[0].call() else {
        bail!("this defines no `Int[pattern, x_Symbol]`")
    };
    let variable = variable.name().context("the second argument of `Int` is no variable")?;
    let mut translator =
        Translator { loaded, variable, known: Vec::new(), powers: Vec::new(), lets: Vec::new(), table: Vec::new() };
    let mut conditions = guarded[1..].to_vec();
    let mut bindings = Vec::new();
    let body = take_apart(right, &mut bindings, &mut conditions);
    let mut conditions: Vec<Form> = conditions.iter().flat_map(|it| it.chain("&&")).flat_map(of_each).collect();
    if let Some(place) = conditions.iter().position(|it| matches!(it.call(), Some(("MemberQ", _)))) {
        translator.tabulate(&conditions.remove(place))?;
    }
    let sorts = sorts(pattern, variable, &mut conditions);
    let pattern = translator.text(pattern)?;
    bindings.into_iter().try_for_each(|binding| translator.bind(binding))?;
    let mut when = Vec::new();
    for condition in &conditions {
        // A local name without a value stops a rule by itself.
        if !matches!(condition.call(), Some(("Not", [inner])) if matches!(inner.call(), Some(("FalseQ", _)))) {
            when.push(translator.text(condition)?);
        }
    }
    let result = match body.call() {
        Some(("Unintegrable" | "CannotIntegrate", _)) => "Unintegrable".to_owned(),
        _ => translator.text(body)?,
    };
    Ok(Rule { pattern, sorts, table: translator.table, lets: translator.lets, when, result })
}

/// The result within the conditions and the local names around it.
fn take_apart<'a>(form: &'a Form, bindings: &mut Vec<&'a Form>, conditions: &mut Vec<&'a Form>) -> &'a Form {
    match form.call() {
        Some(("/;", [body, condition])) => {
            conditions.push(condition);
            take_apart(body, bindings, conditions)
        }
        Some(("With" | "Module", [names, body])) => {
            bindings.extend(names.chain("List").into_iter().filter(|it| it.name().is_none()));
            take_apart(body, bindings, conditions)
        }
        Some((";", [earlier, body])) => {
            bindings.extend(earlier.chain(";"));
            take_apart(body, bindings, conditions)
        }
        _ => form,
    }
}

/// A predicate on several things, as one on each.
fn of_each(condition: &Form) -> Vec<Form> {
    let one = |head: &str, first: &Form, rest: &[Form]| {
        Form::Call(head.to_owned(), [std::slice::from_ref(first), rest].concat())
    };
    match condition.call().filter(|(_, parts)| !parts.is_empty()) {
        Some((head, parts)) if OF_EACH_ITEM.contains(&head) => {
            parts[0].chain("List").into_iter().map(|item| one(head, item, &parts[1..])).collect()
        }
        Some((head, parts)) if OF_EACH_ARGUMENT.contains(&head) => {
            let head = if head == "IntegersQ" { "IntegerQ" } else { head };
            parts.iter().flat_map(|part| part.chain("List")).map(|item| one(head, item, &[])).collect()
        }
        _ => vec![condition.clone()],
    }
}

/// Whether a call has a shape such as `IGtQ[_,0]`.
fn fits(shape: &str, form: &Form, variable: &str) -> bool {
    let (Some((head, parts)), Some((wanted, slots))) = (form.call(), shape.split_once('[')) else { return false };
    let slots: Vec<&str> = slots.trim_end_matches(']').split(',').collect();
    let fills = |(slot, part): (&&str, &Form)| match *slot {
        "_" => true,
        "x" => part.name() == Some(variable),
        number => *part == Form::Number(number.to_owned()),
    };
    head == wanted && slots.len() == parts.len() && slots.iter().zip(parts).all(fills)
}

fn is_numeric(sort: &str) -> bool {
    sort.contains("Integer") || ["Number", "Fraction"].contains(&sort)
}

/// The sorts of a pattern's names. The conditions that they express are taken out.
fn sorts(pattern: &Form, variable: &str, conditions: &mut Vec<Form>) -> BTreeMap<String, &'static str> {
    let compared =
        conditions.iter().flat_map(Form::parts).filter(|it| it.call().is_some_and(|it| NUMERIC.contains(&it.0)));
    let plain = |form: &Form| form.parts().iter().all(|it| it.call().is_none_or(|(head, _)| head.len() == 1));
    let operands = compared.flat_map(|it| it.call().into_iter().flat_map(|it| it.1)).filter(|it| plain(it));
    let mut constants: Vec<&str> = operands.flat_map(Form::parts).filter_map(Form::name).collect();
    for part in pattern.parts() {
        if let Some(("^", [base, exponent])) = part.call() {
            constants.extend(exponent.name().filter(|_| base.parts().iter().any(|it| it.name() == Some(variable))));
        }
    }
    let mut sorts = BTreeMap::new();
    for part in pattern.parts().into_iter().filter(|part| part.name() != Some(variable)) {
        if let Form::Blank { name, head, .. } = part {
            let otherwise = if constants.contains(&&**name) { "Constant" } else { "Any" };
            let typed = [("Integer", "Integer"), ("Rational", "Fraction")].into_iter().find(|it| it.0 == head);
            let sort = sorts.entry(name.clone()).or_insert(otherwise);
            *sort = typed.map_or(*sort, |it| it.1);
        }
    }
    conditions.retain(|condition| {
        let Some((_, new)) = SORTS.iter().find(|(shape, _)| fits(shape, condition, variable)) else { return true };
        let name = condition.call().and_then(|(_, parts)| parts[0].name());
        let Some(sort) = name.and_then(|name| sorts.get_mut(name)) else { return true };

        if *sort == "Any" || *sort == "Constant" && is_numeric(new) {
            *sort = new;
        }
        !(sort == new || *new == "Constant" && is_numeric(sort))
    });
    // What an equation ties to constants alone is a constant.
    for equation in conditions.iter().filter(|it| fits("EqQ[_,_]", it, variable)) {
        let names: BTreeSet<&str> = equation.parts().into_iter().filter_map(Form::name).collect();
        let is_fixed = |name: &&str| sorts.get(*name).is_some_and(|sort| *sort == "Constant" || is_numeric(sort));
        let open: Vec<&str> = names.iter().copied().filter(|name| !is_fixed(name)).collect();
        if let ([name], true) = (&open[..], equation.call().is_some_and(|(_, sides)| sides.iter().all(plain))) {
            sorts.get_mut(*name).filter(|sort| **sort == "Any").into_iter().for_each(|sort| *sort = "Constant");
        }
    }
    sorts
}

struct Translator<'a> {
    loaded: &'a Loaded,
    variable: &'a str,
    /// The names that have values.
    known: Vec<String>,
    /// What `PowerQ` has been asked of. Its parts are a base and an exponent.
    powers: Vec<Form>,
    lets: Vec<String>,
    table: Vec<String>,
}

/// A text as an operand that must bind at least so tightly: `or` is 1, a sum 5, a product 6 and an atom 8.
fn operand(text: &str, least: u8) -> String {
    use written::Form::*;
    let tightness = match written::parse_rule(text).map(|expr| expr.form) {
        Ok(Bind(..)) => 0,
        Ok(Or(_)) => 1,
        Ok(And(_)) => 2,
        Ok(Not(_)) => 3,
        Ok(Compare(..)) => 4,
        Ok(Sum(_)) => 5,
        Ok(_) if text.starts_with('-') => 6,
        Ok(Product(_)) => 6,
        Ok(Power(..)) => 7,
        _ => 8,
    };
    if tightness < least { format!("({text})") } else { text.to_owned() }
}

impl Translator<'_> {
    fn tabulate(&mut self, membership: &Form) -> Result<()> {
        let Some((_, [list, Form::Name(name)])) = membership.call() else { bail!("`MemberQ` needs a list and a name") };
        self.table.push(name.clone());
        for head in list.chain("List") {
            let function = head.name().and_then(|head| self.function(head, 1));
            self.table.push(function.context("`MemberQ` is translated only for a list of functions")?);
        }
        Ok(())
    }

    fn function(&self, head: &str, arity: usize) -> Option<String> {
        let mut functions = self.loaded.functions.iter().map(|entry| &entry.record);
        let found =
            functions.find(|it| it.arguments.len() == arity && *head == **it.wolfram.as_ref().unwrap_or(&it.name));
        found.map(|function| function.name.value.clone()).or(self.table.first().filter(|name| *name == head).cloned())
    }

    fn bind(&mut self, binding: &Form) -> Result<()> {
        let Some(("=", [Form::Name(name), value])) = binding.call() else { bail!("a local name needs `name = value`") };
        let value = self.text(value)?;
        ensure!(!self.known.contains(name), "`{name}` is given a second value");
        self.known.push(name.clone());
        self.lets.push(format!("{name} = {value}"));
        Ok(())
    }

    fn name(&self, name: &str) -> Result<String> {
        Ok(match name {
            _ if name == self.variable => "x".to_owned(),
            "$UseGamma" => "use_gamma".to_owned(),
            "x" => bail!("`x` is not the variable of this rule"),
            _ if self.known.iter().any(|known| known == name) || CONSTANTS.contains(&name) => name.to_owned(),
            _ => bail!("`{name}` has no value: the pattern needs `{name}_`"),
        })
    }

    fn text(&mut self, form: &Form) -> Result<String> {
        let (head, parts) = match form {
            Form::Number(digits) => return Ok(digits.trim_end_matches('.').to_owned()),
            Form::Name(name) => return self.name(name),
            Form::Blank { name, optional, head } => {
                let is_known = ["", "Integer", "Rational"].contains(&&**head) || name == self.variable;
                ensure!(is_known, "`_{head}` has no translation");
                ensure!(!CONSTANTS.contains(&&**name), "`{name}` is a number, and cannot name a part of a pattern");
                self.known.push(name.clone());
                return Ok(self.name(name)? + if *optional { "?" } else { "" });
            }
            Form::Call(head, parts) => (&**head, &parts[..]),
        };
        let each = of_each(form);
        match (head, parts) {
            _ if each != std::slice::from_ref(form) => {
                return Ok(each.iter().map(|it| self.text(it)).collect::<Result<Vec<_>>>()?.join(" and "));
            }
            ("With", [names, body]) => {
                names.chain("List").into_iter().try_for_each(|binding| self.bind(binding))?;
                return self.text(body);
            }
            ("MatchQ", [value, pattern]) => {
                let guarded = pattern.chain("/;");
                let mut tests = vec![format!("({} := {})", self.text(guarded[0])?, self.text(value)?)];
                for guard in &guarded[1..] {
                    tests.push(operand(&self.text(guard)?, 2));
                }
                return Ok(tests.join(" and "));
            }
            ("PowerQ", [power]) => self.powers.push(power.clone()),
            ("Part", [power, Form::Number(place)]) if self.powers.contains(power) => {
                return Ok(format!("{}({})", if place == "1" { "base" } else { "exponent" }, self.text(power)?));
            }
            _ => {}
        }
        let template = CALLS.iter().find(|(shape, _)| fits(shape, form, self.variable));
        let function = self.function(head, parts.len());
        let is_known = template.is_some() || function.is_some() || ["List", "Not"].contains(&head);
        let count = crate::terminal::counted(parts.len(), "argument");
        ensure!(is_known || !head.starts_with(char::is_alphabetic), "`{head}` with {count} has no translation");
        let texts = parts.iter().map(|part| self.text(part)).collect::<Result<Vec<_>>>()?;
        if let Some((_, template)) = template {
            return Ok(filled(template, &texts));
        }
        let infix = |sign: &str, left, right| {
            let right =
                if right > 4 && texts[1].starts_with('-') && !sign.contains(['=', '<', '>']) { 8 } else { right };
            format!("{}{sign}{}", operand(&texts[0], left), operand(&texts[1], right))
        };
        Ok(match (head, &texts[..]) {
            ("List", _) => format!("[{}]", texts.join(", ")),
            ("Not", [only]) => format!("not {}", operand(only, 5)),
            ("-", [only]) => format!("-{}", operand(only, if only.starts_with('-') { 8 } else { 6 })),
            ("+", [only]) => only.clone(),
            ("||", _) => infix(" or ", 1, 1),
            ("&&", _) => infix(" and ", 2, 2),
            ("==" | "===", _) => infix(" == ", 5, 5),
            ("!=" | "=!=", _) => infix(" != ", 5, 5),
            ("<" | ">" | "<=" | ">=", _) => infix(&format!(" {head} "), 4, 5),
            ("+", _) => infix(" + ", 5, 5),
            ("-", _) => infix(" - ", 5, 6),
            ("*", _) => infix("*", 6, 6),
            ("/", _) => infix("/", 6, 7),
            ("^", _) => infix("^", 8, 8),
            _ => format!("{}({})", function.with_context(|| format!("`{head}` cannot stand here"))?, texts.join(", ")),
        })
    }
}

fn filled(template: &str, arguments: &[String]) -> String {
    let mut pieces = template.split(['$', '@']);
    let start = pieces.next().unwrap_or_default().to_owned();
    template.matches(['$', '@']).zip(pieces).fold(start, |text, (sign, piece)| {
        let argument = &arguments[usize::from(piece.as_bytes()[0] - b'1')];
        text + &operand(argument, if sign == "@" { 6 } else { 0 }) + &piece[1..]
    })
}
