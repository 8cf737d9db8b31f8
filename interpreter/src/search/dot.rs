//! Writes the e-graph in Graphviz's language.

use super::derivation::Derivation;
use super::explore::Search;
use super::graph::Node;
use crate::term::Term;
use crate::value;
use egg::Language;

impl Search<'_> {
    /// A box for each class, with the steps of `derivation` in red, and the classes of values beside them.
    pub fn dot(&self, derivation: &Derivation, print: &dyn Fn(Term) -> String) -> String {
        let mut classes: Vec<_> = self.graph.classes().collect();
        classes.sort_by_key(|class| class.id);
        let (mut boxes, mut edges) = (String::new(), String::new());
        for class in classes {
            boxes += &format!("  subgraph cluster_{} {{\n    style=dotted\n", class.id);
            for (index, node) in class.nodes.iter().enumerate() {
                let label = match *node {
                    Node::Int(integrand) => format!("Int({})", print(integrand)),
                    Node::Closed(term) => print(term),
                    Node::Sum(_) => "+".to_owned(),
                    Node::Scale(factor, _) => format!("times {}", print(factor)),
                    Node::Subst(_, value) => format!("at {}", print(value)),
                    Node::Step(step, _) => self.steps[step].method.name(self.library).to_owned(),
                };
                let chosen =
                    matches!(*node, Node::Step(step, _) if derivation.steps.iter().any(|(used, _)| *used == step));
                let style = if chosen { ", color=red, penwidth=2" } else { "" };
                let label = value::label(&label);
                if let Some(value) = if let Node::Int(integrand) = *node { self.values.class(integrand) } else { None }
                {
                    let to = format!("v{value}_0 [lhead=cluster_value_{value}, color=blue, style=dashed]");
                    edges += &format!("  n{}_{index} -> {to}\n", class.id);
                }
                boxes += &format!("    n{}_{index} [label=\"{label}\"{style}]\n", class.id);
                for child in node.children().iter().map(|child| self.graph.find(*child)) {
                    edges += &format!("  n{}_{index} -> n{child}_0 [lhead=cluster_{child}{style}]\n", class.id);
                }
            }
            boxes += "  }\n";
        }
        self.values.dot(print, &boxes, &edges)
    }
}
