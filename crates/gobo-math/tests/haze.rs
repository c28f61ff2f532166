//! Seeded properties of the haze and shadow formulas.

use std::f32::consts::{PI, TAU};

use fastrand::Rng;
use gobo_math::cone::ConeEdge;
use gobo_math::glam::{Mat3, Vec2, Vec3};
use gobo_math::haze::{cone_spans, equiangular, phase};
use gobo_math::shadowing::{cube_face, to_face};

fn direction(rng: &mut Rng) -> Vec3 {
    (Vec3::new(rng.f32(), rng.f32(), rng.f32()) - 0.5).normalize()
}

#[test]
fn spans_hold_exactly_the_points_inside_the_cone() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..3000 {
        let (ray, forward, angle) =
            (direction(&mut rng), direction(&mut rng), PI * (rng.f32() * 1.1).min(1.0));
        let closest = direction(&mut rng).reject_from(ray) * rng.choice([0.0, 1e-3, 2.0]).unwrap();
        let spans = cone_spans(closest, ray, forward, ConeEdge::new(angle, angle).outer);
        for t in (0..20).map(|_| (rng.f32() - 0.5) * 20.0) {
            let margin = angle - (closest + ray * t).angle_between(forward);
            let inside = (spans.x..spans.y).contains(&t) || (spans.z..spans.w).contains(&t);
            assert!(inside == (margin > 0.0) || margin.abs() < 2e-3, "{spans} at {t}");
        }
    }
}

#[test]
fn equiangular_steps_integrate_a_constant() {
    let (span, steps) = (Vec2::new(-1.0, 4.0), 4000);
    let length: f32 =
        (0..steps).map(|i| equiangular(span, 0.5, (i as f32 + 0.5) / steps as f32).y).sum();
    assert!((length / steps as f32 - 5.0).abs() < 1e-3);
}

#[test]
fn the_phase_function_loses_no_light() {
    for anisotropy in [-0.7, 0.0, 0.3, 0.8] {
        let total: f32 = (0..9000)
            .map(|i| phase((i as f32 + 0.5) / 4500.0 - 1.0, anisotropy) * TAU / 4500.0)
            .sum();
        assert!((total - 1.0).abs() < 1e-3);
    }
    assert!(phase(1.0, 0.3) > phase(-1.0, 0.3));
}

#[test]
fn each_cube_face_turns_its_directions_ahead_without_mirroring() {
    let mut rng = Rng::with_seed(8);
    for v in (0..500).map(|_| direction(&mut rng)) {
        let turned = to_face(cube_face(v), v);
        assert!(turned.z >= turned.x.abs().max(turned.y.abs()));
        let [x, y, z] = Vec3::AXES.map(|axis| to_face(cube_face(v), axis));
        assert_eq!(Mat3::from_cols(x, y, z).determinant(), 1.0);
    }
}
