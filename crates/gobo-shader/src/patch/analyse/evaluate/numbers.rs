//! The value of a node in one run.

use std::hash::{DefaultHasher, Hash, Hasher};

use gobo_math::glam::{DMat4, DQuat, DVec3};
use naga::ScalarKind;

use crate::patch::analyse::flow::Shape;

/// A scalar, a vector or a matrix by columns. Integers and booleans are held as floats too.
#[derive(Clone, Copy, Debug)]
pub(in crate::patch::analyse) struct Numbers {
    lanes: [f64; 16],
    count: usize,
}

/// The same on every run of the program, since the hasher has no random key.
pub(in crate::patch::analyse) fn hash(key: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    key.hash(&mut hasher);
    hasher.finish()
}

/// From 0 up to 1.
fn fraction(key: u64, index: usize) -> f64 {
    (hash((key, index as u64)) >> 11) as f64 / (1_u64 << 53) as f64
}

impl Numbers {
    pub fn new(count: usize, mut lane: impl FnMut(usize) -> f64) -> Self {
        let count = count.max(1);
        Self {
            lanes: std::array::from_fn(|index| if index < count { lane(index) } else { 0.0 }),
            count,
        }
    }

    /// A plausible input. A vector serves as a colour, a direction or a position.
    pub fn seeded(key: u64, shape: &Shape) -> Self {
        let float = |index| 0.1 + 0.9 * fraction(key, index);
        let unit = DVec3::new(float(0), float(1), float(2)).normalize();
        match (shape, shape.scalar().map(|scalar| scalar.kind)) {
            (&Shape::Matrix { rows, .. }, _) => {
                let turn = DQuat::from_axis_angle(unit, 6.0 * float(3));
                let rigid =
                    DMat4::from_rotation_translation(turn, unit * float(4)).to_cols_array_2d();
                let rows = usize::from(rows);
                Self::new(shape.lanes(), |lane| rigid[lane / rows][lane % rows])
            }
            (_, Some(ScalarKind::Sint | ScalarKind::Uint)) => {
                Self::new(shape.lanes(), |lane| (3.0 * fraction(key, lane)).floor())
            }
            _ if shape.is_color() => {
                Self::new(shape.lanes(), |lane| if lane < 3 { unit[lane] } else { float(lane) })
            }
            _ => Self::new(shape.lanes(), float),
        }
    }

    /// Some smooth function of `arguments`, with values between 0.1 and 0.9.
    pub fn smooth(key: u64, arguments: &[Self], shape: &Shape) -> Self {
        let lanes = arguments.iter().flat_map(Self::lanes).zip(1..);
        let phase: f64 = lanes.map(|(x, index)| x * f64::from(index).sin()).sum();
        Self::new(shape.lanes(), |lane| 0.5 + 0.4 * (phase + 6.0 * fraction(key, lane)).sin())
    }

    pub fn lanes(&self) -> &[f64] {
        &self.lanes[..self.count]
    }

    /// A scalar has the same value in every lane.
    pub fn lane(&self, index: usize) -> f64 {
        self.lanes[if self.count == 1 { 0 } else { index.min(15) }]
    }

    pub fn xyz(&self) -> DVec3 {
        DVec3::new(self.lane(0), self.lane(1), self.lane(2))
    }

    pub fn matrix(&self) -> Option<DMat4> {
        (self.count == 16).then(|| DMat4::from_cols_array(&self.lanes))
    }

    pub fn map(&self, lane: impl Fn(usize, f64) -> f64) -> Self {
        Self::new(self.count, |index| lane(index, self.lanes[index]))
    }

    pub fn dot(&self, other: &Self) -> f64 {
        self.lanes().iter().zip(other.lanes()).map(|(a, b)| a * b).sum()
    }
}

impl From<f64> for Numbers {
    fn from(number: f64) -> Self {
        Self::new(1, |_| number)
    }
}

impl From<DVec3> for Numbers {
    fn from(vector: DVec3) -> Self {
        Self::new(3, |lane| vector[lane])
    }
}
