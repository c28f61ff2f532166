//! The loop over plain lights must change nothing but the speed.

use fastrand::Rng;
use glam::{Vec3, Vec4};
use gobo::{Falloff, Feature, ImageId, Optics, Shadow, Spot};
use gobo_tests::random;
use gobo_tests::wgpu30::{Probe, on_each_gpu};

use crate::culling::Eye;

/// The light, and how many lights the first loop took. It runs that loop only if `a.w` is 1.
const BOTH_LOOPS: &str = "
    var lights = gobo_lights(GoboSurface(a.xyz, d.xyz, b.xyz, c.xyz));
    var sum = vec4f(0.0);
    while a.w > 0.0 && gobo_next_plain_light(&lights) {
        sum += vec4f(lights.color * length(lights.to_light), f32(gobo_shines(lights)));
    }
    while gobo_next_light(&lights) { sum += vec4f(lights.color, 0.0); }
    return sum;";

/// With at most one reason not to be plain, and whether it is.
fn spot(rng: &mut Rng, cookie: ImageId) -> (Spot, bool) {
    let laws = [Falloff::INVERSE_SQUARE, Falloff::RangeSquared, Falloff::Gltf];
    let plain = random::spot(rng).with_falloff(rng.choice(laws).unwrap()).with_cookie(cookie);
    match rng.u8(..9) {
        0 => (plain.with_falloff(Falloff::Power { decay: 1.0 }), false),
        1 => (plain.with_layers(rng.u32(1..3)), false),
        2 => (plain.with_optics(Optics::new().with_rotation(1.0)), false),
        3 => (plain.with_shadow(Shadow::new().with_resolution(64)), false),
        4 => (plain.with_cookie(None), true),
        _ => (plain, true),
    }
}

#[test]
fn the_first_loop_takes_just_the_plain_lights_whatever_the_edits() {
    on_each_gpu(|gpu| {
        let mut rng = Rng::with_seed(31);
        let config = gobo_tests::lean_config().with(Feature::Optics).with(Feature::Shadows);
        let mut gobo = gpu.gobo(config);
        let probe = Probe::new(gpu, &gobo, BOTH_LOOPS);
        let cookie = gobo.add_image(&random::image(&mut rng)).unwrap();
        let mut spots: Vec<_> = (0..40).map(|_| spot(&mut rng, cookie)).collect();
        let ids: Vec<_> = spots.iter().map(|(spot, _)| gobo.add_spot(*spot).unwrap()).collect();
        let (eye, mut taken) = (Eye::random(&mut rng, 1, Vec3::ZERO), 0.0);
        for _ in 0..24 {
            let edited = rng.usize(..spots.len());
            spots[edited] = spot(&mut rng, cookie);
            gobo.set_spot(ids[edited], spots[edited].0).unwrap();
            assert_eq!(gobo.spot(ids[edited]).unwrap(), spots[edited].0);
            gobo.upload(&eye.camera).unwrap();

            let points = [0; 64].map(|_| random::point_near(&mut rng, &spots[edited].0));
            let [both, one] = [1.0, 0.0].map(|first| {
                let input = |at: Vec3| [at.extend(first), Vec4::X * 0.1, Vec4::Z * 0.1, Vec4::Y];
                probe.run(&gobo, &points.map(input))
            });
            for ((both, one), point) in both.iter().zip(&one).zip(points) {
                let (light, expected) = (both.truncate(), one.truncate());
                assert!(light.abs_diff_eq(expected, 1e-4 * expected.length()), "{both}, {one}");
                let lit = spots.iter().filter(|(spot, is_plain)| {
                    *is_plain && spot.with_cookie(None).light_at(point) != Vec3::ZERO
                });
                assert_eq!(both.w, lit.count() as f32, "at {point}");
                taken += both.w;
            }
        }
        assert!(taken > 1000.0, "too few plain lights were met: {taken}");
    });
}
