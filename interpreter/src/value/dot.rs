//! Writes the e-graph of values in Graphviz's language.

use super::Values;
use super::graph::Operator;
use crate::term::Term;

/// The most characters in a label. Graphviz rejects a string over 16 KB, and cannot lay out a node that wide.
const LONGEST_LABEL: usize = 1000;

/// A text as it can stand between quotes.
pub fn label(text: &str) -> String {
    let cut = text.char_indices().nth(LONGEST_LABEL);
    let text = cut.map_or_else(|| text.to_owned(), |(end, _)| format!("{}...", &text[..end]));
    text.replace('\\', "\\\\").replace('"', "\\\"")
}

impl Values<'_> {
    /// A blue box for each class, headed by its cheapest term, after the caller's own boxes and edges.
    pub fn dot(&self, print: &dyn Fn(Term) -> String, boxes: &str, edges: &str) -> String {
        let mut classes: Vec<_> = self.graph.classes().collect();
        classes.sort_by_key(|class| class.id);
        let (mut boxes, mut edges) = (boxes.to_owned(), edges.to_owned());
        for class in classes {
            let (id, best) = (class.id, label(&print(class.data.best())));
            boxes += &format!("  subgraph cluster_value_{id} {{\n    color=blue\n    label=\"{best}\"\n");
            for (index, node) in class.nodes.iter().enumerate() {
                let text = match node.operator {
                    Operator::Atom(term) => label(&print(term)),
                    Operator::Sum => "+".to_owned(),
                    Operator::Product => "*".to_owned(),
                    Operator::Power => "^".to_owned(),
                    Operator::Call(head) => label(head),
                };
                boxes += &format!("    v{id}_{index} [label=\"{text}\", shape=ellipse]\n");
                for child in node.children.iter().map(|child| self.graph.find(*child)) {
                    edges += &format!("  v{id}_{index} -> v{child}_0 [lhead=cluster_value_{child}, color=blue]\n");
                }
            }
            boxes += "  }\n";
        }
        format!("digraph integrule {{\n  compound=true\n  node [shape=box]\n{boxes}{edges}}}\n")
    }
}
