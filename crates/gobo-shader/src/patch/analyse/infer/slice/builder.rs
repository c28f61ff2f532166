//! Builds a slice's graph, and folds what taking the light's factors out has made trivial.

use naga::BinaryOperator::{Add, Divide, LogicalAnd, LogicalOr, Multiply, Subtract};
use naga::MathFunction as Math;

use crate::patch::analyse::evaluate::{Numbers, apply};
use crate::patch::analyse::flow::{Graph, Node, Op, Shape, Value};

/// The number that a scalar is, or that fills a vector.
pub(super) fn number(graph: &Graph, value: Value) -> Option<f64> {
    match (&graph[value].op, &graph[value].operands[..]) {
        (Op::Splat | Op::Compose, [first, rest @ ..])
            if graph[value].shape.size() > 0 && rest.iter().all(|other| other == first) =>
        {
            graph.as_number(*first)
        }
        _ => graph.as_number(value),
    }
}

/// A node, or something simpler that has its value and its type.
pub(super) fn folded(graph: &mut Graph, op: Op, operands: Vec<Value>, shape: &Shape) -> Value {
    let numbers: Vec<Option<f64>> =
        operands.iter().map(|&operand| number(graph, operand)).collect();
    if let Some(result) = constant(graph, &op, &operands, shape) {
        return graph.filled(result, shape);
    }
    let kept = match (&op, &numbers[..]) {
        _ if operands.iter().any(|&operand| graph[operand].shape.is_matrix()) => None,
        (Op::Binary(Multiply | Divide | LogicalAnd), [_, Some(1.0)] | [Some(0.0), _])
        | (Op::Binary(Add | Subtract | LogicalOr), [_, Some(0.0)])
        | (Op::Binary(LogicalOr), [Some(1.0), _])
        | (Op::Choice, [_, _, Some(1.0)]) => Some(0),
        (Op::Binary(Multiply | LogicalAnd), [Some(1.0), _] | [_, Some(0.0)])
        | (Op::Binary(Add | LogicalOr), [Some(0.0), _])
        | (Op::Binary(LogicalOr), [_, Some(1.0)])
        | (Op::Choice, [_, _, Some(0.0)]) => Some(1),
        (Op::Choice | Op::Math(Math::Mix), _) if operands[0] == operands[1] => Some(0),
        _ => None,
    };
    match (kept, op) {
        (Some(index), _) => widened(graph, operands[index], shape),
        (_, Op::Swizzle(pattern)) => graph.swizzle(operands[0], pattern),
        (_, Op::Negate) if graph[operands[0]].op == Op::Negate => graph[operands[0]].operands[0],
        (_, op @ Op::Binary(Multiply)) => {
            // A scalar need not be repeated to scale a vector.
            let scalar = |&value: &Value| {
                if graph[value].op == Op::Splat { graph[value].operands[0] } else { value }
            };
            let operands: Vec<Value> = operands.iter().map(scalar).collect();
            let is_scalar = operands.iter().all(|&operand| graph[operand].shape.is_scalar());
            let product =
                graph.add(op, operands, if is_scalar { shape.with_size(1) } else { shape.clone() });
            widened(graph, product, shape)
        }
        (_, op) => graph.add(op, operands, shape.clone()),
    }
}

/// The first three components of a colour, worked out without its alpha where that is simple.
pub(super) fn without_alpha(graph: &mut Graph, color: Value, depth: usize) -> Value {
    let Node { op, operands, shape } = graph[color].clone();
    let is_by_lane = matches!(op, Op::Binary(_) | Op::Choice | Op::Splat | Op::Math(Math::Mix))
        && operands
            .iter()
            .all(|&operand| graph[operand].shape.is_scalar() || graph[operand].shape == shape);
    match graph.core(color) {
        _ if shape.size() != 4 => color,
        core if core != color && graph[core].shape.scalar() == shape.scalar() => {
            without_alpha(graph, core, depth)
        }
        _ if is_by_lane && depth > 0 => {
            let operands =
                operands.iter().map(|&operand| without_alpha(graph, operand, depth - 1)).collect();
            folded(graph, op, operands, &shape.with_size(3))
        }
        _ => graph.swizzle(color, vec![0, 1, 2]),
    }
}

/// A scalar repeated to fill a vector. Anything else stays as it is.
pub(super) fn widened(graph: &mut Graph, value: Value, shape: &Shape) -> Value {
    let needs_splat = graph[value].shape.is_scalar() && !shape.is_scalar();
    if needs_splat { graph.add(Op::Splat, vec![value], shape.clone()) } else { value }
}

/// The result of an operation on constants, if it is the same finite number in each component.
fn constant(graph: &Graph, op: &Op, operands: &[Value], shape: &Shape) -> Option<f64> {
    let numbers = |&operand: &Value| {
        let (number, Node { shape, .. }) = (number(graph, operand)?, &graph[operand]);
        Some(Numbers::new(shape.lanes(), |_| number))
    };
    let result = apply(op, &operands.iter().map(numbers).collect::<Option<Vec<_>>>()?, shape)?;
    let is_even = result.lanes().iter().all(|&lane| lane == result.lane(0) && lane.is_finite());
    (is_even && !shape.is_matrix()).then(|| result.lane(0))
}
