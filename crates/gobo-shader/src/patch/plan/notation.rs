//! The WGSL for one node of a graph, given that of its operands.

use naga::common::wgsl::TryToWgsl;
use naga::{BinaryOperator, DerivativeAxis, Scalar, ScalarKind};

use crate::patch::analyse::flow::{Graph, Node, Op, Shape, Value};
use gobo_core::text::lexer::tokenize;

/// An expression in brackets, unless `.x` or `* 2` could follow it as it is.
pub(super) fn tight(text: &str) -> String {
    let mut depth = 0;
    let is_loose = tokenize(text).iter().any(|token| {
        depth +=
            i32::from(matches!(token.text, "(" | "[")) - i32::from(matches!(token.text, ")" | "]"));
        depth == 0
            && matches!(token.text, "+" | "-" | "*" | "/" | "%" | "&" | "|" | "^" | "=" | "!")
    });
    if is_loose { format!("({text})") } else { text.to_owned() }
}

/// `None` if WGSL has no expression for it.
pub(super) fn notation(graph: &Graph, value: Value, parts: &[String]) -> Option<String> {
    let Node { op, operands, shape } = &graph[value];
    let call = |name: &str| Some(format!("{name}({})", parts.join(", ")));
    let first = || tight(&parts[0]);
    match op {
        Op::Number(bits) => literal(f64::from_bits(*bits), shape.scalar()?),
        Op::Compose if *shape == Shape::Array && !parts.is_empty() => call("array"),
        Op::Compose | Op::Splat | Op::Cast => call(&shape.wgsl()?),
        Op::Member(index) => Some(match graph[operands[0]].shape.members().get(*index as usize) {
            Some((name, _)) => format!("{}.{name}", first()),
            None => format!("{}[{index}]", first()),
        }),
        Op::Index => Some(format!("{}[{}]", first(), parts[1])),
        Op::Swizzle(pattern) => {
            let letters = pattern.iter().map(|&index| ['x', 'y', 'z', 'w'][usize::from(index)]);
            Some(format!("{}.{}", first(), String::from_iter(letters)))
        }
        Op::Negate => Some(format!("-{}", first())),
        Op::Not => Some(format!("!{}", first())),
        &Op::Binary(operator) => {
            let text = format!(
                "{} {} {}",
                first(),
                naga::back::binary_operation_str(operator),
                tight(&parts[1])
            );
            // Without brackets, `a < b, c > d` would read as a template list.
            let is_arithmetic = matches!(
                operator,
                BinaryOperator::Add
                    | BinaryOperator::Subtract
                    | BinaryOperator::Multiply
                    | BinaryOperator::Divide
            );
            Some(if is_arithmetic { text } else { format!("({text})") })
        }
        Op::Math(function) => call(function.try_to_wgsl()?),
        Op::Choice if shape.lanes() > 0 && !shape.is_matrix() => {
            Some(format!("select({}, {}, {})", parts[1], parts[0], parts[2]))
        }
        Op::Sample(sampling) if !sampling.builtin.is_empty() => {
            let mut parts = parts.to_vec();
            if sampling.builtin != "textureLoad" {
                parts.swap(1, 2);
            }
            Some(format!("{}({})", sampling.builtin, parts.join(", ")))
        }
        Op::Derivative(DerivativeAxis::X) => call("dpdx"),
        Op::Derivative(DerivativeAxis::Y) => call("dpdy"),
        Op::Derivative(DerivativeAxis::Width) => call("fwidth"),
        Op::Call("bitcast") => call(&format!("bitcast<{}>", shape.wgsl()?)),
        Op::Call(name) => call(name),
        _ => None,
    }
}

fn literal(number: f64, scalar: Scalar) -> Option<String> {
    Some(match (scalar.kind, scalar.width) {
        (ScalarKind::Bool, _) => (number != 0.0).to_string(),
        (ScalarKind::Sint, 4) => format!("{number}i"),
        (ScalarKind::Uint, 4) => format!("{number}u"),
        (ScalarKind::Float, 2) => format!("{:?}h", number as f32),
        (ScalarKind::Float, 4) => format!("{:?}", number as f32),
        _ => return None,
    })
}
