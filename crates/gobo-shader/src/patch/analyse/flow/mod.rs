//! Dataflow: runs naga's IR on symbols, to learn how each value of a shader comes about.
//!
//! Calls are inlined, pointers are followed, both sides of each branch are taken, and a loop is
//! run once. What comes out is a [`Graph`] of values, and a [`Trace`] that ties them to the text.

mod expressions;
mod graph;
mod interface;
mod machine;
mod scopes;
mod shape;
mod statements;
mod trace;

use naga::{Binding, BuiltIn, Interpolation, MathFunction};

use crate::compose::Built;
use gobo_core::text::syntax::Syntax;
pub(in crate::patch) use graph::{Graph, Lookup, Node, Op, Sampling, Value};
use interface::fitting_stages;
pub(in crate::patch) use interface::{fields, outputs};
use machine::Machine;
pub(in crate::patch) use shape::Shape;
pub(in crate::patch) use trace::{Holder, Trace, Write, member};

const MAX_DEPTH_NODES: usize = 64;

/// What a vertex stage hands on.
#[derive(Clone)]
pub(in crate::patch) struct VertexOutputs {
    /// As the matrices left it.
    pub clip: Value,
    varyings: Vec<(u32, Value)>,
    /// Whether no other vertex stage would fit the fragment stage as well.
    pub is_certain: bool,
    pub has_logarithmic_depth: bool,
}

pub(in crate::patch) struct Flow {
    pub graph: Graph,
    pub trace: Trace,
    pub vertex: Option<VertexOutputs>,
    pub varyings: Vec<Value>,
}

impl Flow {
    /// Follows the fragment stage `entry` of `built`, after a vertex stage of `vertex` that fits it.
    pub fn new(built: &Built, syntax: &Syntax<'_>, entry: usize, vertex: &Built) -> Self {
        let mut graph = Graph::default();
        let stages = fitting_stages(&built.module, entry, &vertex.module);
        let outputs = stages
            .first()
            .and_then(|&stage| run_vertex(&mut graph, vertex, stage, stages.len() == 1));

        let mut varyings = Vec::new();
        let mut machine = Machine::new(&mut graph, built, Some(syntax));
        machine.run_entry(entry, |graph, name, binding, shape| match *binding {
            Binding::Location { location, interpolation, .. } => {
                let given = outputs.iter().flat_map(|outputs| &outputs.varyings);
                let source =
                    given.filter(|(at, _)| *at == location).map(|(_, value)| *value).collect();
                let is_smooth = interpolation.is_none_or(|kind| kind == Interpolation::Perspective);
                varyings.push(graph.add(
                    Op::Varying { name: name.to_owned(), is_smooth },
                    source,
                    shape,
                ));
                varyings[varyings.len() - 1]
            }
            Binding::BuiltIn(BuiltIn::Position { .. }) => {
                graph.add(Op::Coordinate, Vec::new(), shape)
            }
            Binding::BuiltIn(_) => graph.add(Op::Attribute(name.to_owned()), Vec::new(), shape),
        });
        let mut trace = machine.trace;
        trace.sort();
        Self { graph, trace, vertex: outputs, varyings }
    }
}

fn run_vertex(
    graph: &mut Graph,
    built: &Built,
    stage: usize,
    is_certain: bool,
) -> Option<VertexOutputs> {
    let mut machine = Machine::new(graph, built, None);
    let result = machine.run_entry(stage, |graph, name, _, shape| {
        graph.add(Op::Attribute(name.to_owned()), Vec::new(), shape)
    })?;
    let shapes = graph[result].shape.clone();
    let (mut clip, mut varyings) = (None, Vec::new());
    for ((.., binding), index) in outputs(&built.module, stage).into_iter().zip(0..) {
        let value = match shapes.members().get(index as usize) {
            Some((_, shape)) => graph.part(result, index, shape.clone()),
            None => result,
        };
        match *binding {
            Binding::Location { location, .. } => varyings.push((location, value)),
            Binding::BuiltIn(BuiltIn::Position { .. }) => clip = Some(value),
            Binding::BuiltIn(_) => {}
        }
    }
    let projected = without_own_depth(graph, clip?);
    let depth = graph.search(clip?, MAX_DEPTH_NODES, |value, _| value != projected);
    let is_logarithm = |&value: &Value| {
        matches!(graph[value].op, Op::Math(MathFunction::Log | MathFunction::Log2))
    };
    let has_logarithmic_depth = depth.iter().any(is_logarithm);
    Some(VertexOutputs { clip: projected, varyings, is_certain, has_logarithmic_depth })
}

/// A clip position before only its z was changed, as by a bias or for logarithmic depth.
fn without_own_depth(graph: &Graph, clip: Value) -> Value {
    let Node { op, operands, .. } = &graph[clip];
    if *op != Op::Choice {
        return source_of_xyw(graph, clip).unwrap_or(clip);
    }
    let [a, b] = [0, 1].map(|side| source_of_xyw(graph, operands[side]).unwrap_or(operands[side]));
    if a == b { a } else { clip }
}

fn source_of_xyw(graph: &Graph, vector: Value) -> Option<Value> {
    let source = |part: Value, pattern: &[u8]| match &graph[part] {
        Node { op: Op::Swizzle(own), operands, .. } if own == pattern => Some(operands[0]),
        _ => None,
    };
    let (xy, w) = match (&graph[vector].op, &graph[vector].operands[..]) {
        (Op::Compose, &[xy, _, w]) => (source(xy, &[0, 1]), w),
        (Op::Compose, &[x, y, _, w]) => {
            (source(x, &[0]).filter(|&v| source(y, &[1]) == Some(v)), w)
        }
        _ => return None,
    };
    xy.filter(|&whole| source(w, &[3]) == Some(whole))
}
