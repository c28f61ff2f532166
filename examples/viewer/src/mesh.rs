//! The built-in shapes: 1 m across and centred.

use std::f32::consts::{PI, TAU};

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};

use crate::scene::Shape;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Vertex {
    pub position: Vec3,
    pub normal: Vec3,
    pub uv: Vec2,
}

/// Triangles that wind anticlockwise seen from outside.
#[derive(Default)]
pub struct Mesh {
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
}

impl Mesh {
    pub fn of(shape: Shape) -> Self {
        let mut mesh = Self::default();
        match shape {
            Shape::Plane => mesh.add_face(Vec3::Y, 0.0),
            Shape::Box => Vec3::AXES
                .iter()
                .flat_map(|&axis| [axis, -axis])
                .for_each(|normal| mesh.add_face(normal, 0.5)),
            Shape::Sphere => mesh.add_grid(96, 48, sphere),
            Shape::TorusKnot => mesh.add_grid(256, 24, torus_knot),
        }
        mesh
    }

    fn add_face(&mut self, normal: Vec3, offset: f32) {
        let across = Vec3::new(normal.y, normal.z, normal.x);
        let up = normal.cross(across);
        self.add_grid(1, 1, |uv| {
            (normal * offset + across * (uv.x - 0.5) + up * (uv.y - 0.5), normal)
        });
    }

    /// `surface` gives a position and a normal for each point of the unit square.
    fn add_grid(&mut self, columns: u32, rows: u32, surface: impl Fn(Vec2) -> (Vec3, Vec3)) {
        let first = self.vertices.len() as u32;
        for (row, column) in
            (0..=rows).flat_map(|row| (0..=columns).map(move |column| (row, column)))
        {
            let uv = Vec2::new(column as f32 / columns as f32, row as f32 / rows as f32);
            let (position, normal) = surface(uv);
            self.vertices.push(Vertex { position, normal, uv });
            if row < rows && column < columns {
                let (low, high) = (
                    first + row * (columns + 1) + column,
                    first + (row + 1) * (columns + 1) + column,
                );
                self.indices.extend([low, low + 1, high + 1, low, high + 1, high]);
            }
        }
    }
}

fn sphere(uv: Vec2) -> (Vec3, Vec3) {
    let (around, rise) = (Vec2::from_angle(uv.x * TAU), Vec2::from_angle((uv.y - 0.5) * PI));
    let normal = Vec3::new(around.y * rise.x, rise.y, around.x * rise.x);
    (normal / 2.0, normal)
}

/// A (2, 3) knot that faces +Z.
fn torus_knot(uv: Vec2) -> (Vec3, Vec3) {
    const TUBE: f32 = 0.065;
    let centre = |turn: f32| {
        let (twice, thrice) =
            (Vec2::from_angle(2.0 * turn * TAU), Vec2::from_angle(3.0 * turn * TAU));
        (twice * (2.0 + thrice.x)).extend(thrice.y) * (0.5 - TUBE) / 3.0
    };
    let tangent = (centre(uv.x + 1e-3) - centre(uv.x - 1e-3)).normalize();
    let side = tangent.cross(Vec3::Z).normalize();
    let around = Vec2::from_angle(uv.y * TAU);
    let normal = side * around.x + side.cross(tangent) * around.y;
    (centre(uv.x) + normal * TUBE, normal)
}
