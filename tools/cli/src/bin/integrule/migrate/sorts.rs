//! Declares in one record what format 1 read from the first letters of names.

use integrule_interpreter::api::written::{CONSTANTS, Expr, Form, parse_case, parse_rule};
use integrule_schema::{Loaded, Node};
use std::collections::{BTreeMap, BTreeSet};

/// The name that format 2 gives to all that a pattern matched.
const WHOLE: &str = "integrand";
const LOOPS: [&str; 4] = ["each", "select", "all", "any"];

/// A string of a record, parsed.
struct Formula {
    text: String,
    /// In the order of evaluation: the left side of a case, its conditions, its right side.
    parts: Vec<Expr>,
}

impl Formula {
    fn new(text: String) -> Self {
        let case = || parse_case(&text).map(|case| [vec![case.left], case.conditions, vec![case.right]].concat());
        let parts = parse_rule(&text).map(|expr| vec![expr]).or_else(|_| case()).unwrap_or_default();
        Self { text, parts }
    }

    fn all(&self) -> Vec<&Expr> {
        self.parts.iter().flat_map(parts_of).collect()
    }

    fn calls(&self) -> impl Iterator<Item = &str> {
        self.all().into_iter().flat_map(|part| match &part.form {
            Form::Call(head, of) if head == "everywhere" || head == "outermost" => of.first().and_then(name_of),
            Form::Call(head, _) => Some(&**head),
            _ => None,
        })
    }
}

/// The names that a formula calls.
pub fn calls(text: String) -> Vec<String> {
    Formula::new(text).calls().map(str::to_owned).collect()
}

fn parts_of(expr: &Expr) -> Vec<&Expr> {
    std::iter::once(expr).chain(expr.children().flat_map(parts_of)).collect()
}

fn name_of(expr: &Expr) -> Option<&str> {
    match &expr.form {
        Form::Name(name) | Form::Optional(name) if name != "x" && !CONSTANTS.contains(&&**name) => Some(name),
        _ => None,
    }
}

fn is_wild(name: &str) -> bool {
    name.starts_with(['u', 'v', 'w'])
}

/// Where a name stands in a pattern.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    /// Within a shape, where it is a constant in format 2 unless it is declared.
    Inner,
    /// Alone as an argument of a case, where it is anything in format 2.
    Argument,
    /// Alone on the left of `:=` or as the item of a loop, where it is anything in both formats.
    Local,
}

/// The values of each name of a table's header.
type Columns = BTreeMap<String, Vec<Expr>>;

/// The names of one rule, or of one case of a helper.
struct Clause<'a> {
    columns: &'a Columns,
    roles: BTreeSet<(String, Role)>,
    bound: Vec<String>,
    /// The items of loops that have a value already, by their address.
    compared: Vec<*const Expr>,
}

impl<'a> Clause<'a> {
    fn new(columns: &'a Columns, formulas: &[&Formula], is_case: bool) -> Self {
        let mut clause = Self { columns, roles: BTreeSet::new(), bound: Vec::new(), compared: Vec::new() };
        let mut parts = formulas.iter().flat_map(|formula| &formula.parts);
        match parts.next() {
            Some(left) if is_case => left.children().for_each(|it| clause.pattern(it, Role::Argument, true)),
            pattern => pattern.into_iter().for_each(|pattern| clause.pattern(pattern, Role::Inner, true)),
        }
        parts.for_each(|part| clause.step(part));
        clause
    }

    fn pattern(&mut self, pattern: &Expr, role: Role, fills: bool) {
        match (name_of(pattern), &pattern.form) {
            (Some(name), Form::Name(_)) if fills && self.columns.contains_key(name) => {
                self.columns[name].iter().for_each(|cell| self.pattern(cell, role, false));
            }
            (Some(name), form) => {
                // Format 2 wants a sort for u, v and w in a list of arguments, and does not mind one.
                let is_marked = matches!(form, Form::Optional(_)) && is_wild(name);
                self.roles.insert((name.to_owned(), if is_marked { Role::Inner } else { role }));
                self.bound.push(name.to_owned());
            }
            (None, form) => {
                for part in pattern.children() {
                    let stays = role == Role::Local || !name_of(part).is_some_and(is_wild);
                    self.pattern(part, if matches!(form, Form::List(_)) && stays { role } else { Role::Inner }, fills);
                }
            }
        }
    }

    fn step(&mut self, expr: &Expr) {
        let mark = self.bound.len();
        match &expr.form {
            Form::Bind(pattern, value) => {
                self.step(value);
                return self.pattern(pattern, Role::Local, true);
            }
            Form::And(parts) => return parts.iter().for_each(|part| self.step(part)),
            Form::Call(head, parts) if LOOPS.contains(&&**head) && parts.len() == 3 => {
                self.step(&parts[1]);
                if matches!(&parts[0].form, Form::Name(name) if self.bound.contains(name)) {
                    self.compared.push(&raw const parts[0]);
                }
                self.pattern(&parts[0], Role::Local, true);
                self.step(&parts[2]);
            }
            Form::Call(head, parts) if head == "if" && parts.len() == 3 => {
                parts[..2].iter().for_each(|part| self.step(part));
                self.bound.truncate(mark);
                self.step(&parts[2]);
            }
            _ => expr.children().for_each(|part| {
                self.step(part);
                self.bound.truncate(mark);
            }),
        }
        self.bound.truncate(mark);
    }

    fn names(&self, role: Role) -> impl Iterator<Item = &str> {
        self.roles.iter().filter(move |(_, own)| *own == role).map(|(name, _)| &**name)
    }
}

fn columns(record: &Node, loaded: &Loaded) -> Columns {
    let written = record.texts("table");
    let shared = |name: &String| loaded.tables.iter().rfind(|entry| entry.record.name.value == *name);
    let rows = |name| Some(shared(name)?.record.rows.iter().map(|row| row.value.clone()).collect());
    let tables: Vec<Vec<String>> = written.iter().map(rows).collect::<Option<_>>().unwrap_or(vec![written.clone()]);
    let mut columns = Columns::new();
    for (header, rows) in tables.iter().filter_map(|table| table.split_first()) {
        for row in rows.iter().filter_map(|row| parse_rule(&format!("[{row}]")).ok()) {
            for (name, cell) in header.split(',').zip(row.children()) {
                columns.entry(name.trim().to_owned()).or_default().push(cell.clone());
            }
        }
    }
    columns
}

/// The strings of a record that are patterns, conditions and results, in that order.
fn strings(record: &mut Node) -> Vec<&mut Node> {
    const KEYS: [&str; 5] = ["pattern", "when", "result", "cases", "values"];
    let mut fields: Vec<&mut Node> = record.items.iter_mut().filter(|field| KEYS.contains(&field.key())).collect();
    fields.sort_by_key(|field| KEYS.iter().position(|key| *key == field.key()));
    fields
        .into_iter()
        .flat_map(|it| if it.as_string().is_some() { vec![it] } else { it.items.iter_mut().collect() })
        .collect()
}

/// The text with its names changed, and a `?` on each loop's item that is to be compared with the value that it has.
fn rewritten(formula: &Formula, renamed: &BTreeMap<String, String>, compared: &[*const Expr]) -> String {
    let mut edits = BTreeMap::new();
    for part in formula.all() {
        let Some(name) = name_of(part) else { continue };
        let mark = if compared.contains(&std::ptr::from_ref(part)) { "?" } else { "" };
        edits.insert(part.span.start, (name.len(), format!("{}{mark}", renamed.get(name).map_or(name, |new| new))));
    }
    let mut text = formula.text.clone();
    edits.iter().rev().for_each(|(start, (length, new))| text.replace_range(*start..start + length, new));
    text
}

pub fn declare(record: &mut Node, loaded: &Loaded) {
    if let Some(field) = record.field_mut("conditions") {
        *field = field.clone().keyed("when");
    }
    let (is_case, columns) = (matches!(record.head(), "Define" | "Function"), columns(record, loaded));
    let mut strings = strings(record);
    let formulas: Vec<Formula> = strings.iter().map(|it| Formula::new(it.as_string().unwrap_or_default())).collect();
    let all: Vec<&Formula> = formulas.iter().collect();
    let groups = all.chunks(if is_case { 1 } else { all.len().max(1) });
    let clauses: Vec<_> = groups.map(|group| (group, Clause::new(&columns, group, is_case))).collect();
    let with_role = |role, wild: bool| -> BTreeSet<&str> {
        clauses.iter().flat_map(|(_, clause)| clause.names(role)).filter(|name| is_wild(name) == wild).collect()
    };
    let (any, constant) = (with_role(Role::Inner, true), with_role(Role::Argument, false));
    let cells = columns.values().flatten().flat_map(parts_of).filter_map(name_of);
    let called: BTreeSet<&str> = formulas.iter().flat_map(Formula::calls).chain(cells.clone()).collect();
    let names: BTreeSet<&str> = formulas.iter().flat_map(Formula::all).filter_map(name_of).chain(cells).collect();
    let is_free = |new: &String| !names.contains(&**new) && !called.contains(&**new);
    let fresh = |name: &str| (1..).map(|n| name.to_owned() + &"_".repeat(n)).find(is_free).unwrap_or_default();
    // A name that can hold x is a function in format 2, and would hide the helper or the primitive of its name.
    let hides = |name: &str| formulas.iter().flat_map(Formula::calls).any(|head| head == name);
    let mut targets = strings.iter_mut();
    for (group, clause) in &clauses {
        // A sort holds for all the cases, so a name that is a constant argument in one cannot be local in another.
        let is_restricted = |name: &&str| constant.contains(name) && clause.names(Role::Argument).all(|it| it != *name);
        let local = clause.names(Role::Local).filter(is_restricted);
        let taken = any
            .iter()
            .copied()
            .filter(|name| hides(name))
            .chain((!is_case && !columns.contains_key(WHOLE)).then_some(WHOLE));
        let renamed = local.chain(taken).map(|name| (name.to_owned(), fresh(name))).collect();
        for (formula, target) in group.iter().zip(&mut targets) {
            let text = rewritten(formula, &renamed, &clause.compared);
            if text != formula.text {
                target.assign(Node::string(&text));
            }
        }
    }
    let any: Vec<String> = any.iter().map(|name| if hides(name) { fresh(name) } else { (*name).to_owned() }).collect();
    let constant: Vec<&str> = constant.into_iter().collect();
    let vars = [(any.join(" "), "Any"), (constant.join(" "), "Constant")];
    let vars = vars.iter().filter(|(names, _)| !names.is_empty());
    let vars: Vec<Node> = vars.map(|(names, sort)| Node::word(sort).keyed(&format!("\"{names}\""))).collect();
    if !vars.is_empty() {
        record.set("vars", Node::group("{", vars), &["pattern", "cases", "values"]);
    }
}
