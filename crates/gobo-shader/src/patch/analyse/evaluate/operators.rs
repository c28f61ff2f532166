//! WGSL's operators, and the built-ins that lighting commonly uses.

use naga::{BinaryOperator as Binary, MathFunction as Math, ScalarKind};

use super::Numbers;
use crate::patch::analyse::flow::{Op, Shape};

/// `None` if there is no formula for it here. `shape` is the result's.
pub(in crate::patch::analyse) fn apply(
    op: &Op,
    operands: &[Numbers],
    shape: &Shape,
) -> Option<Numbers> {
    let count = Some(shape.lanes()).filter(|&count| count > 0)?;
    let each = |lane: &dyn Fn(usize) -> f64| Some(Numbers::new(count, lane));
    match (op, operands) {
        (&Op::Number(bits), _) => Some(f64::from_bits(bits).into()),
        (Op::Compose, _) => {
            let mut lanes = operands.iter().flat_map(Numbers::lanes);
            Some(Numbers::new(count, |_| lanes.next().copied().unwrap_or(0.0)))
        }
        (Op::Swizzle(pattern), [a]) => each(&|lane| a.lane(pattern[lane].into())),
        (&Op::Member(index), [a]) => each(&|lane| a.lane(index as usize * count + lane)),
        (Op::Index, [a, index]) => {
            each(&|lane| a.lane((index.lane(0) as usize).min(3) * count + lane))
        }
        (Op::Call("all"), [a]) => Some(f64::from(a.lanes().iter().all(|&x| x != 0.0)).into()),
        (Op::Call("any"), [a]) => Some(f64::from(a.lanes().iter().any(|&x| x != 0.0)).into()),
        _ => linear_algebra(op, operands, shape).or_else(|| {
            let lane = |lane: usize| {
                let arguments =
                    [0, 1, 2].map(|index| operands.get(index).map_or(0.0, |a| a.lane(lane)));
                Some(convert(componentwise(op, arguments)?, shape))
            };
            lane(0).and_then(|_| each(&|index| lane(index).unwrap_or(0.0)))
        }),
    }
}

fn convert(number: f64, shape: &Shape) -> f64 {
    match shape.scalar().map(|scalar| scalar.kind) {
        Some(ScalarKind::Sint) => number.trunc(),
        Some(ScalarKind::Uint) => number.trunc().max(0.0),
        Some(ScalarKind::Bool) => f64::from(number != 0.0),
        _ => number,
    }
}

fn linear_algebra(op: &Op, operands: &[Numbers], shape: &Shape) -> Option<Numbers> {
    let length = |a: &Numbers| a.dot(a).sqrt();
    Some(match (op, operands) {
        (Op::Math(Math::Dot), [a, b]) => a.dot(b).into(),
        (Op::Math(Math::Cross), [a, b]) => a.xyz().cross(b.xyz()).into(),
        (Op::Math(Math::Length), [a]) => length(a).into(),
        (Op::Math(Math::Distance), [a, b]) => length(&a.map(|lane, x| x - b.lane(lane))).into(),
        (Op::Math(Math::Normalize), [a]) => a.map(|_, x| x / length(a)),
        (Op::Math(Math::Reflect), [a, n]) => a.map(|lane, x| x - 2.0 * a.dot(n) * n.lane(lane)),
        (Op::Binary(Binary::Multiply), [a, b]) => return product(a, b, shape),
        _ => return None,
    })
}

/// `None` unless one is a matrix and the other no scalar.
fn product(a: &Numbers, b: &Numbers, shape: &Shape) -> Option<Numbers> {
    let [left, right, count] = [a.lanes().len(), b.lanes().len(), shape.lanes()];
    let rows = match *shape {
        _ if left == 1 || right == 1 => return None,
        Shape::Matrix { rows, .. } => rows.into(),
        _ if left == right => return None,
        _ if left > right => count,
        _ => 1,
    };
    let inner = left / rows;
    let element = |lane: usize| {
        (0..inner).map(|k| a.lane(k * rows + lane % rows) * b.lane(lane / rows * inner + k)).sum()
    };
    Some(Numbers::new(count, element))
}

fn componentwise(op: &Op, [a, b, c]: [f64; 3]) -> Option<f64> {
    Some(match *op {
        Op::Splat | Op::Cast => a,
        Op::Negate => -a,
        Op::Not => f64::from(a == 0.0),
        Op::Choice => [b, a][usize::from(c != 0.0)],
        Op::Binary(operator) => match operator {
            Binary::Add => a + b,
            Binary::Subtract => a - b,
            Binary::Multiply => a * b,
            Binary::Divide => a / b,
            Binary::Equal => f64::from(a == b),
            Binary::NotEqual => f64::from(a != b),
            Binary::Less => f64::from(a < b),
            Binary::LessEqual => f64::from(a <= b),
            Binary::Greater => f64::from(a > b),
            Binary::GreaterEqual => f64::from(a >= b),
            Binary::And | Binary::LogicalAnd => (a as i64 & b as i64) as f64,
            Binary::InclusiveOr | Binary::LogicalOr => (a as i64 | b as i64) as f64,
            _ => return None,
        },
        Op::Math(function) => math(function, [a, b, c])?,
        _ => return None,
    })
}

fn math(function: Math, [a, b, c]: [f64; 3]) -> Option<f64> {
    Some(match function {
        Math::Abs => a.abs(),
        Math::Min => a.min(b),
        Math::Max => a.max(b),
        Math::Clamp => a.max(b).min(c),
        Math::Saturate => a.clamp(0.0, 1.0),
        Math::Floor => a.floor(),
        Math::Ceil => a.ceil(),
        Math::Round => a.round_ties_even(),
        Math::Pow => a.powf(b),
        Math::Exp => a.exp(),
        Math::Exp2 => a.exp2(),
        Math::Sqrt => a.sqrt(),
        Math::InverseSqrt => a.sqrt().recip(),
        Math::Cos => a.cos(),
        Math::Sin => a.sin(),
        Math::Acos => a.clamp(-1.0, 1.0).acos(),
        Math::Fma => a * b + c,
        Math::Mix => a * (1.0 - c) + b * c,
        Math::Step => f64::from(a <= b),
        Math::SmoothStep => {
            let t = ((c - a) / (b - a)).clamp(0.0, 1.0);
            t * t * (3.0 - 2.0 * t)
        }
        _ => return None,
    })
}
