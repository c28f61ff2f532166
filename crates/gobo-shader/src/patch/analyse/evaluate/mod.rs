//! Evaluates a graph on the CPU with seeded inputs, so that what is inferred from it can be tested.
//!
//! Bindings and attributes get plausible values: unit vectors, scalars below 1 and rigid
//! transforms. A texture, or a built-in that has no formula here, is a smooth function of its
//! arguments. That is enough to tell whether two computations agree.

mod numbers;
mod operators;

use std::collections::HashMap;

use super::flow::{Graph, Node, Op, Value};
pub(super) use numbers::{Numbers, hash};
pub(super) use operators::apply;

/// What a run puts in place of a node's own value.
#[derive(Clone, Copy)]
pub(super) enum Pin {
    /// A vector keeps its fourth component, which often holds something unrelated.
    To(Numbers),
    /// One of its operands.
    Operand(usize),
    /// The same, or 0 if that is negative.
    Positive(usize),
}

pub(super) type Pins = HashMap<Value, Pin>;

/// One evaluation of a graph. Each node is worked out when it is first asked for.
pub(super) struct Run<'a> {
    graph: &'a Graph,
    seed: u64,
    pins: Pins,
    /// For each node, 0 or one more than its place in `values`.
    places: Vec<u32>,
    values: Vec<Numbers>,
}

impl<'a> Run<'a> {
    pub fn new(graph: &'a Graph, seed: u64, pins: Pins) -> Self {
        Self { graph, seed, pins, places: vec![0; graph.values().len()], values: Vec::new() }
    }

    pub fn get(&mut self, value: Value) -> Numbers {
        self.get_with(value, &mut |_| None)
    }

    /// Evaluates a node of a slice, whose inputs come from this run.
    pub fn slice(&mut self, slice: &Graph, value: Value, to_light: Numbers) -> Numbers {
        Run::new(slice, self.seed, Pins::new()).get_with(value, &mut |op| match *op {
            Op::Input(input) => Some(self.get(input)),
            Op::ToLight => Some(to_light),
            _ => None,
        })
    }

    fn known(&self, value: Value) -> Option<Numbers> {
        Some(self.values[(self.places[value.0] as usize).checked_sub(1)?])
    }

    /// A chain of nodes can be as long as the shader, so this keeps a stack of its own.
    fn get_with(&mut self, root: Value, given: &mut dyn FnMut(&Op) -> Option<Numbers>) -> Numbers {
        let (mut pending, mut operands) = (vec![root], Vec::new());
        while let Some(&value) = pending.last() {
            let (node, waiting) = (&self.graph[value], pending.len());
            if self.places[value.0] == 0 {
                pending.extend(node.operands.iter().filter(|operand| self.places[operand.0] == 0));
                if pending.len() > waiting {
                    continue;
                }
                operands.clear();
                operands.extend(node.operands.iter().filter_map(|&operand| self.known(operand)));
                let own = given(&node.op).unwrap_or_else(|| self.compute(node, &operands));
                // A material may make a NaN of inputs that it never meets, which must not hide the rest.
                let own = own.map(|_, x| if x.is_finite() { x } else { 0.0 });
                self.values.push(match self.pins.get(&value) {
                    Some(Pin::To(pinned)) => {
                        own.map(|lane, x| if lane < 3 { pinned.lane(lane) } else { x })
                    }
                    Some(&Pin::Operand(index)) => own.map(|lane, _| operands[index].lane(lane)),
                    Some(&Pin::Positive(index)) => {
                        own.map(|lane, _| operands[index].lane(lane).max(0.0))
                    }
                    None => own,
                });
                self.places[value.0] = self.values.len() as u32;
            }
            pending.pop();
        }
        self.values[self.places[root.0] as usize - 1]
    }

    fn compute(
        &self,
        Node { op, operands: inputs, shape }: &Node,
        operands: &[Numbers],
    ) -> Numbers {
        let whole = inputs.first().map(|&whole| &self.graph[whole]);
        let is_aggregate = whole.is_some_and(|whole| whole.shape.lanes() == 0);
        match (op, operands) {
            (Op::Varying { .. } | Op::Carried(_), [source]) => *source,
            (_, []) if !matches!(op, Op::Number(_)) => {
                Numbers::seeded(hash((self.seed, op)), shape)
            }
            // A struct or an array is one number, which seeds its parts.
            (Op::Member(_) | Op::Index, _) if is_aggregate => {
                let keys: Vec<u64> = operands.iter().map(|key| key.lane(0).to_bits()).collect();
                Numbers::seeded(hash((op, keys)), shape)
            }
            (Op::Sample(_), _) => Numbers::smooth(0, &operands[..2], shape),
            _ => apply(op, operands, shape)
                .unwrap_or_else(|| Numbers::smooth(hash(op), operands, shape)),
        }
    }
}
