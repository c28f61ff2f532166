//! The space that a light can reach.

use std::f32::consts::{FRAC_PI_2, FRAC_PI_4};

use glam::{Vec2, Vec3, Vec4};
use gobo_math::{Frame, Projector};

/// Wider than this, an endless cone is as good as a half-space on any screen.
const MAX_ENDLESS_ANGLE: f32 = 1.5;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Volume {
    pub position: Vec3,
    pub frame: Frame,
    pub shape: Shape,
    /// Two quadrilaterals whose convex hull holds the shape, or `None` if there are no such.
    pub hull: Option<[Square; 2]>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Shape {
    /// The sine and cosine are of the half-angle. The range may be infinite.
    Cone { sine: f32, cosine: f32, range: f32 },
    /// Inward unit normals in the light's frame, each with its offset.
    Planes([Vec4; 6]),
}

/// Four corners in the light's frame, one in each lane.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Square {
    pub x: Vec4,
    pub y: Vec4,
    pub z: f32,
    /// Whether the corners are directions to infinity rather than points.
    pub endless: bool,
}

impl Square {
    fn centred(half_side: f32, z: f32) -> Self {
        let [x, y] = [[-1.0, 1.0, 1.0, -1.0], [1.0, 1.0, -1.0, -1.0]]
            .map(|signs| Vec4::from(signs) * half_side);
        Self { x, y, z, endless: false }
    }
}

impl Volume {
    /// `corners` are the frame's, 1 m ahead and clockwise.
    pub fn frustum(projector: &Projector, frame: Frame, corners: [Vec2; 4]) -> Self {
        let (Projector { position, near, far, .. }, perspective) =
            (*projector, projector.shape.is_perspective());
        let side = |index: usize| {
            let inward = (corners[index] - corners[(index + 1) % 4]).perp().normalize();
            let offset = -inward.dot(corners[index]);
            if perspective {
                inward.extend(offset).normalize().extend(0.0)
            } else {
                inward.extend(0.0).extend(offset)
            }
        };
        let planes =
            [side(0), side(1), side(2), side(3), Vec3::Z.extend(-near), Vec3::NEG_Z.extend(far)];
        let section = |z: f32| {
            let scaled = corners.map(|corner| if perspective { corner * z } else { corner });
            Square {
                x: scaled.map(|corner| corner.x).into(),
                y: scaled.map(|corner| corner.y).into(),
                z,
                endless: false,
            }
        };
        Self {
            position,
            frame,
            shape: Shape::Planes(planes),
            hull: Some([section(near), section(far)]),
        }
    }

    pub fn cone(position: Vec3, frame: Frame, angle: f32, range: Option<f32>) -> Self {
        let (sine, cosine) = angle.sin_cos();
        let apex = Square::centred(0.0, 0.0);
        let hull = match range {
            Some(range) if angle < FRAC_PI_4 => {
                Some([apex, Square::centred(range * sine / cosine, range)])
            }
            Some(range) => {
                let half_side = if angle < FRAC_PI_2 { range * sine } else { range };
                Some([range * cosine.min(0.0), range].map(|z| Square::centred(half_side, z)))
            }
            None if angle < MAX_ENDLESS_ANGLE => {
                Some([apex, Square { endless: true, ..Square::centred(sine, cosine) }])
            }
            None => None,
        };
        let shape = Shape::Cone { sine, cosine, range: range.unwrap_or(f32::INFINITY) };
        Self { position, frame, shape, hull }
    }
}
