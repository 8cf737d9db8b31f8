//! The e-graph of a problem as data.

use super::{Syntax, Writer};
use crate::search::Explored;
use crate::term::{INTEGRAL, Term};
use std::collections::{BTreeMap, VecDeque};

/// A larger term is named by its size.
const MOST_LEAVES: u32 = 400;

pub struct Graph {
    /// The problem's class is the first, and those of the derivation follow.
    pub classes: Vec<GraphClass>,
    /// The integrals that the search met, shown or not.
    pub integrals: usize,
}

/// The antiderivatives of one integrand.
pub struct GraphClass {
    /// In LaTeX, like all the formulas of a graph.
    pub integral: String,
    /// The integrand in infix.
    pub text: String,
    /// Its other forms, if it was saturated.
    pub forms: Vec<String>,
    pub ways: Vec<GraphWay>,
}

/// A step that was applied to an integral.
pub struct GraphWay {
    pub rule: String,
    pub result: String,
    /// The indices of the classes that it leads to, as far as they are in the graph.
    pub needs: Vec<usize>,
    /// The estimate of the cheapest answer through it, if it was followed to one.
    pub cost: Option<u64>,
    /// Whether it is a step of the result.
    pub chosen: bool,
}

impl Graph {
    /// A search as far as `most` classes.
    pub(super) fn of(all: &[Explored], writer: &Writer, most: usize) -> Self {
        let order = nearest(all, most);
        let places: BTreeMap<usize, usize> = order.iter().copied().zip(0..).collect();
        let show = |term: Term, syntax| {
            let size = format!("{} leaves", term.leaves());
            let text = (term.leaves() <= MOST_LEAVES).then(|| writer.whole(term, syntax).ok()).flatten();
            text.unwrap_or(if syntax == Syntax::Latex { format!(r"\langle\text{{{size}}}\rangle") } else { size })
        };
        let class = |Explored { integrand, forms, ways }: &Explored| GraphClass {
            integral: show(Term::inert_call(INTEGRAL, &[*integrand]), Syntax::Latex),
            text: show(*integrand, Syntax::Infix),
            forms: forms.iter().map(|form| show(*form, Syntax::Latex)).collect(),
            ways: Vec::from_iter(ways.iter().map(|way| GraphWay {
                rule: way.method.name(writer.library).to_owned(),
                result: show(way.result, Syntax::Latex),
                needs: way.needs.iter().filter_map(|need| places.get(need).copied()).collect(),
                cost: way.cost,
                chosen: way.chosen,
            })),
        };
        Self { classes: order.iter().map(|index| class(&all[*index])).collect(), integrals: all.len() }
    }
}

/// The classes that the chosen steps reach from the root, and then the others from the nearest.
fn nearest(classes: &[Explored], most: usize) -> Vec<usize> {
    let (mut order, mut seen) = (Vec::new(), vec![false; classes.len()]);
    let (mut chosen, mut others) = (VecDeque::from_iter((!classes.is_empty()).then_some(0)), VecDeque::new());
    while let Some(index) = chosen.pop_front().or_else(|| others.pop_front()).filter(|_| order.len() < most) {
        if !std::mem::replace(&mut seen[index], true) {
            order.push(index);
            for way in &classes[index].ways {
                if way.chosen { &mut chosen } else { &mut others }.extend(&way.needs);
            }
        }
    }
    order
}
