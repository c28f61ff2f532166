//! Optics and IES profiles.

use std::f32::consts::{FRAC_PI_2, PI};

use fastrand::Rng;
use glam::{Vec3, Vec4};
use gobo::{Config, Error, Falloff, Feature, Optics, Profile, Shadow, Shutter, Spot};
use gobo_tests::wgpu30::{Casters, Probe, on_each_gpu, quad};
use gobo_tests::{
    ON_AXIS, assert_close, image, quadrants, random, solid, standard_spot, wide_camera,
};

fn unit_spot() -> Spot {
    standard_spot().with_intensity(1.0).with_falloff(Falloff::RangeSquared)
}

fn everywhere() -> Spot {
    unit_spot().with_outer_angle(PI).with_inner_angle(PI)
}

fn round_profile(angles_and_values: &[(f32, f32)]) -> Profile {
    let (angles, values): (String, String) =
        angles_and_values.iter().map(|(a, v)| (format!("{a} "), format!("{v} "))).unzip();
    let text = format!(
        "TILT=NONE\n1 -1 1 {} 1 1 2 0 0 0 1 1 1 {angles} 0 {values}",
        angles_and_values.len()
    );
    Profile::from_ies(text.as_bytes()).unwrap()
}

#[test]
fn random_fixtures_match_their_twins() {
    on_each_gpu(|gpu| {
        let (mut rng, mut gobo) = (Rng::with_seed(61), gpu.gobo(Config::new()));
        let probe = Probe::lights(gpu, &gobo);
        let (id, mut previous, mut lit) = (gobo.add_spot(unit_spot()).unwrap(), None, 0);
        for round in 0..240 {
            let (picture, profile) = (random::image(&mut rng), random::profile(&mut rng));
            let cookie = (round % 4 != 0).then(|| gobo.add_image(&picture).unwrap());
            let profile_id = (round % 3 == 0).then(|| gobo.add_profile(&profile).unwrap());
            let spot = match round % 12 {
                0 => random::spot(&mut rng).with_outer_angle(PI),
                _ => random::spot(&mut rng).with_optics(random::optics(&mut rng)),
            };
            let spot = spot.with_cookie(cookie).with_profile(profile_id);
            gobo.set_spot(id, spot).unwrap();
            // Removing the profile before moves this one within the table.
            std::mem::replace(&mut previous, profile_id)
                .inspect(|&old| gobo.remove_profile(old).unwrap());

            let points: Vec<_> = (0..128).map(|_| random::point_near(&mut rng, &spot)).collect();
            for (got, &point) in probe.on_wall(&mut gobo, &points, 0.0).into_iter().zip(&points) {
                let tint = cookie.map_or(Vec3::ONE, |_| spot.cookie_tint(point, &picture));
                let candela = profile_id.map_or(1.0, |_| spot.profile_candela(point, &profile));
                let open = spot.with_optics(Optics::new()).light_at(point).max_element();
                assert_close(got, spot.light_at(point) * tint * candela, 0.012 * open + 1e-4);
                lit += usize::from(got != Vec3::ZERO);
            }
        }
        assert!(lit > 8000, "{lit}");
    });
}

#[test]
fn each_control_moves_the_way_that_it_says() {
    let (o, open) = (Optics::new(), Shutter::default());
    let (red, green, blue, dark) = (Vec3::X, Vec3::Y, Vec3::Z, Vec3::ZERO);
    on_each_gpu(|gpu| {
        let mut gobo = gpu.gobo(Config::new());
        let probe = Probe::lights(gpu, &gobo);
        let [square, wide] = [quadrants(), solid([40, 20], [255; 3])]
            .map(|picture| gobo.add_image(&picture).unwrap());
        let id = gobo.add_spot(unit_spot()).unwrap();
        // Red is at the top left, and the beam is 4 m wide at the wall.
        for (cookie, optics, [x, y], expected) in [
            (square, o.with_rotation(FRAC_PI_2), [-0.5, -0.5], red),
            (square, o.with_scale([-1.0, 1.0]), [0.5, 0.5], red),
            (square, o.with_offset([0.25, 0.0]), [0.5, 0.5], red),
            (square, o.with_offset([0.0, 0.25]), [-0.5, 0.5], blue),
            (square, o.with_scale([0.5; 2]), [-1.5, 0.5], red),
            (square, o.with_scale([0.5; 2]).with_tiling(true), [-1.5, 0.5], green),
            (square, o.with_scale([0.5; 2]).with_tiling(true), [-1.0, 0.5], (red + green) / 2.0),
            (
                square,
                o.with_shutters([Shutter::new(0.25, 0.0), open, open, open]),
                [-1.01, 0.5],
                dark,
            ),
            (
                square,
                o.with_shutters([Shutter::new(0.25, 0.0), open, open, open]),
                [-0.99, 0.5],
                red,
            ),
            (
                square,
                o.with_shutters([open, open, Shutter::new(0.5, 0.3), open]),
                [1.0, 0.2],
                green,
            ),
            (
                square,
                o.with_shutters([open, open, Shutter::new(0.5, 0.3), open]),
                [-1.0, -0.2],
                dark,
            ),
            (wide, o.with_rectangular(true), [1.77, 0.88], Vec3::ONE),
            (wide, o.with_rectangular(true), [1.80, 0.0], dark),
            (wide, o.with_rectangular(true), [0.0, 0.91], dark),
        ] {
            gobo.set_spot(id, unit_spot().with_cookie(cookie).with_optics(optics)).unwrap();
            assert_close(probe.at(&mut gobo, [x, y, -2.0]), expected, 0.01);
        }
    });
}

#[test]
fn focus_blurs_by_the_circle_of_confusion_with_no_blocks() {
    on_each_gpu(|gpu| {
        let mut gobo = gpu.gobo(Config::new());
        let probe = Probe::lights(gpu, &gobo);
        // The edge avoids the borders of the mip levels' texels.
        let picture = image([512, 512], |x, _| if x < 267 { [0, 0, 0, 255] } else { [255; 4] });
        let optics = Optics::new().with_focus_distance(2.0).with_aperture(0.2);
        let spot = unit_spot()
            .with_outer_angle(0.3)
            .with_cookie(gobo.add_image(&picture).unwrap())
            .with_optics(optics);
        gobo.add_spot(spot).unwrap();
        for depth in [1.0_f32, 2.0, 2.5, 8.0] {
            let edge = depth * 0.3_f32.tan() * 11.0 / 256.0;
            let confusion = (0.2 * (depth - 2.0).abs() / 2.0).max(0.004);
            let points: Vec<_> = (-100..=100)
                .map(|step| Vec3::new(edge + confusion * step as f32 / 125.0, 0.0, -depth))
                .collect();
            let got: Vec<f32> =
                probe.on_wall(&mut gobo, &points, 0.0).iter().map(|light| light.x).collect();
            assert!(got[0] < 0.01 && got[200] > 0.99, "{depth} m: wider than the circle");
            for (got, &point) in got.iter().zip(&points) {
                assert!(
                    (got - spot.cookie_tint(point, &picture).x).abs() < 0.05,
                    "{depth} m, {point}: {got}"
                );
            }
            let bends = got.windows(3).map(|run| (run[0] - 2.0 * run[1] + run[2]).abs());
            assert!(depth == 2.0 || bends.fold(0.0, f32::max) < 0.004, "{depth} m: a kink");
        }
    });
}

#[test]
fn a_narrow_peak_survives_and_an_uplight_is_culled_from_below() {
    on_each_gpu(|gpu| {
        let mut gobo = gpu.gobo(Config::new());
        let peak = gobo
            .add_profile(&round_profile(&[
                (0.0, 1.0),
                (29.95, 1.0),
                (30.0, 900.0),
                (30.05, 1.0),
                (180.0, 1.0),
            ]))
            .unwrap();
        let id = gobo.add_spot(everywhere().with_profile(peak)).unwrap();
        let probe = Probe::lights(gpu, &gobo);
        assert_close(probe.at(&mut gobo, [1.0, 0.0, -3_f32.sqrt()]), Vec3::splat(900.0), 20.0);
        assert_close(probe.at(&mut gobo, -ON_AXIS), Vec3::ONE, 1e-3);
        assert!(matches!(gobo.remove_profile(peak), Err(Error::InUse(_))));

        let backward = gobo.add_profile(&round_profile(&[(160.0, 0.0), (180.0, 5.0)])).unwrap();
        gobo.set_spot(id, everywhere().with_profile(backward)).unwrap();
        gobo.upload(&wide_camera()).unwrap();
        let tested = "var lights = gobo_lights(GoboSurface(a.xyz, d.xyz, b.xyz, c.xyz));
            while gobo_next_light(&lights) {}
            return vec4f(f32(lights.tested));";
        let counts = Probe::new(gpu, &gobo, tested).run(
            &gobo,
            &[-ON_AXIS, ON_AXIS + Vec3::X * 4.0, Vec3::X * 4.0].map(|point| [point.extend(0.0); 4]),
        );
        assert_eq!(counts, [Vec4::ONE, Vec4::ZERO, Vec4::ZERO]);
    });
}

#[test]
fn a_profile_casts_shadows_with_only_the_maps_that_it_needs() {
    on_each_gpu(|gpu| {
        let mut gobo = gpu.gobo(Config::new().with(Feature::Shadows));
        let downlight =
            gobo.add_profile(&round_profile(&[(0.0, 80.0), (40.0, 0.0), (180.0, 0.0)])).unwrap();
        gobo.add_spot(everywhere().with_profile(downlight).with_shadow(Shadow::new())).unwrap();
        let left_half = quad(Vec3::new(-2.0, 0.0, -1.0), Vec3::X * 2.0, Vec3::Y * 2.0);
        assert_eq!(Casters::new(gpu, &gobo).draw(&mut gobo, &wide_camera(), &left_half), 1);
        let aside = Vec3::X * 2.0 * 30_f32.to_radians().tan();
        let got = Probe::lights(gpu, &gobo).on_wall(
            &mut gobo,
            &[ON_AXIS + aside, ON_AXIS - aside],
            0.001,
        );
        assert_close(Vec3::new(got[0].x, got[1].x, 0.0), Vec3::X * 20.0, 0.05);
    });
}

#[test]
fn bad_fixtures_are_named() {
    on_each_gpu(|gpu| {
        let mut gobo = gpu.gobo(Config::new().without(Feature::Optics).without(Feature::Profiles));
        let (o, shut) = (Optics::new(), [Shutter::new(0.2, 0.0); 4]);
        for (spot, named) in [
            (unit_spot().with_optics(o.with_scale([0.0, 1.0])), "`scale`"),
            (unit_spot().with_optics(o.with_focus_distance(0.0)), "`focus_distance`"),
            (unit_spot().with_optics(o.with_rotation(f32::NAN)), "`rotation`"),
            (everywhere().with_optics(o.with_shutters(shut)), "`mapping`"),
            (unit_spot().with_optics(o.with_shutters(shut)), "Feature::Optics"),
            (unit_spot().with_profile(gobo::ProfileId::from_bits(3)), "profile"),
        ] {
            assert!(gobo.add_spot(spot).unwrap_err().to_string().contains(named), "{named}");
        }
        assert!(matches!(
            gobo.add_profile(&round_profile(&[(0.0, 1.0), (9.0, 1.0)])),
            Err(Error::FeatureOff { .. })
        ));
    });
}
