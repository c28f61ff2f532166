//! Each WGSL formula against its Rust twin, on seeded random input.

use fastrand::Rng;
use glam::{UVec2, Vec2, Vec4, Vec4Swizzles};
use gobo::math::{
    brdf, cone, frame, haze, mapping, mip, optics, photometry, projection, shadowing,
};
use gobo::{Config, Falloff, Mapping};
use gobo_tests::random::{self, CONES, MAPPINGS, between, direction, vector};
use gobo_tests::wgpu30::{Probe, on_each_gpu};

const CASES: usize = 2048;

/// `case` gives the inputs `a` to `d`, and what Rust makes of them.
#[track_caller]
pub fn compare(body: &str, tolerance: f32, mut case: impl FnMut(&mut Rng) -> ([Vec4; 4], Vec4)) {
    let mut rng = Rng::with_seed(7);
    let (inputs, expected): (Vec<_>, Vec<_>) = (0..CASES).map(|_| case(&mut rng)).unzip();
    on_each_gpu(|gpu| {
        let gobo = gpu.gobo(gobo_tests::every_config().pop().unwrap());
        let got = Probe::new(gpu, &gobo, body).run(&gobo, &inputs);
        for ((got, expected), input) in got.iter().zip(&expected).zip(&inputs) {
            let allowed = tolerance * expected.abs().max(Vec4::ONE);
            assert!(
                (got - expected).abs().cmple(allowed).all(),
                "{input:?}: WGSL {got}, Rust {expected}"
            );
        }
    });
}

#[test]
fn frames() {
    compare("return vec4f(gobo_to_frame(gobo_frame(a.xyz, b.xyz), c.xyz), 0.0);", 1e-4, |rng| {
        let (forward, point) = (vector(rng), vector(rng));
        let hint = if rng.f32() < 0.1 { forward * 2.0 } else { vector(rng) };
        let local = frame::to_frame(frame::frame(forward, hint), point);
        ([forward, hint, point, point].map(|v| v.extend(0.0)), local.extend(0.0))
    });
}

/// The tolerance is relative, as a narrow cone needs. Every fifth angle lies on an axis.
#[test]
fn trigonometry() {
    let body = "return vec4f(gobo_sin(a.x), gobo_tan(a.x), gobo_atan2(a.y, a.z), 1.0) / b;";
    compare(body, 1e-5, |rng| {
        let small = 0.299 * rng.f32().powi(4) + 1e-4;
        let mut leg = || if rng.f32() < 0.1 { 0.0 } else { between(rng, -2.0, 2.0).powi(5) };
        let (y, x) = (leg(), leg());
        let exact = Vec4::new(small.sin(), small.tan(), y.atan2(x), 1.0);
        let unit = exact.abs().max(Vec4::splat(1e-20));
        ([Vec4::new(small, y, x, 0.0), unit, unit, unit], exact / unit)
    });
}

/// Apart from the curves, which would magnify the error that WGSL allows a sine.
#[test]
fn cone_edges() {
    let body = "let edge = gobo_cone_edge(a.x, a.y); return vec4f(edge.outer, edge.outer - 1.0 / edge.slope, 0.0, 0.0);";
    compare(body, 1e-3, |rng| {
        let outer = between(rng, 0.3, 3.1);
        let inner = outer * rng.choice([0.0, 0.3, 0.8, 1.0]).unwrap();
        let edge = cone::ConeEdge::new(inner, outer);
        (
            [Vec4::new(inner, outer, 0.0, 0.0); 4],
            Vec4::new(edge.outer, edge.outer - edge.slope.recip(), 0.0, 0.0),
        )
    });
}

#[test]
fn cones() {
    let body = "return vec4f(gobo_cone(u32(c.x), GoboConeEdge(c.y, c.z), gobo_chord_squared(a.xyz, b.xyz)));";
    compare(body, 1e-4, |rng| {
        let (a, b, curve) = (direction(rng), direction(rng), rng.choice(CONES).unwrap());
        let outer = between(rng, 0.3, 3.1);
        let edge = cone::ConeEdge::new(outer * rng.choice([0.0, 0.3, 0.8, 1.0]).unwrap(), outer);
        let attenuation = cone::cone(curve, edge, cone::chord_squared(a, b));
        let c = Vec4::new(curve as u32 as f32, edge.outer, edge.slope, 0.0);
        ([a.extend(0.0), b.extend(0.0), c, c], Vec4::splat(attenuation))
    });
}

#[test]
fn falloffs() {
    let body =
        "return vec4f(gobo_falloff_power(a.x, a.y, a.z), gobo_falloff_polynomial(a.x, a.y, b.xyz),
        gobo_falloff_range_squared(a.x, a.y), gobo_falloff_gltf(a.x, a.y));";
    compare(body, 1e-4, |rng| {
        let (distance, decay, terms) =
            (rng.f32().powi(3) * 10.0, rng.f32() * 3.0, vector(rng).abs());
        let range = rng.bool().then(|| between(rng, 1.0, 12.0));
        let inverse = range.map_or(0.0, f32::recip);
        let expected = Vec4::new(
            Falloff::Power { decay }.at(distance, range),
            Falloff::Polynomial { coefficients: terms.into() }.at(distance, range),
            Falloff::RangeSquared.at(distance, range),
            Falloff::Gltf.at(distance, range),
        );
        (
            [Vec4::new(distance, inverse, decay, 0.0), terms.extend(0.0), Vec4::ZERO, Vec4::ZERO],
            expected,
        )
    });
}

#[test]
fn mappings_and_their_derivatives() {
    let body = "let mapping = u32(a.w); let scale = gobo_mapping_scale(mapping, b.w);
        return vec4f(gobo_uv_from_st(gobo_map(mapping, scale, a.xyz)), gobo_map_derivative(mapping, scale, a.xyz, b.xyz));";
    compare(body, 5e-4, |rng| {
        let kind = rng.choice(MAPPINGS).unwrap();
        let outer = between(rng, 0.05, 0.97).powi(2) * kind.max_outer_angle();
        let (sine, cosine) = (outer * rng.f32()).sin_cos();
        let ray = (Vec2::from_angle(between(rng, 0.0, 7.0)) * sine).extend(cosine);
        let differential = vector(rng).reject_from(ray) * outer;
        let scale = mapping::mapping_scale(kind, outer);
        let uv = mapping::uv_from_st(mapping::map(kind, scale, ray));
        let expected = Vec4::from((uv, mapping::map_derivative(kind, scale, ray, differential)));
        (
            [ray.extend(kind as u32 as f32), differential.extend(outer), Vec4::ZERO, Vec4::ZERO],
            expected,
        )
    });
}

#[test]
fn omni_mappings_and_their_derivatives() {
    let body = "let mapping = u32(a.w); let scale = gobo_mapping_scale(mapping, 0.3);
        return vec4f(gobo_map(mapping, scale, a.xyz), gobo_map_derivative(mapping, scale, a.xyz, b.xyz));";
    compare(body, 5e-4, |rng| {
        let (kind, ray) = (rng.choice([Mapping::Panorama, Mapping::Cube]).unwrap(), direction(rng));
        let (differential, scale) =
            (vector(rng).reject_from(ray), mapping::mapping_scale(kind, 0.3));
        let derivative = mapping::map_derivative(kind, scale, ray, differential);
        let inputs = [ray, differential, ray, ray].map(|v| v.extend(kind as u32 as f32));
        (inputs, Vec4::from((mapping::map(kind, scale, ray), derivative)))
    });
}

#[test]
fn ramps_fades_and_penumbrae() {
    let body = "return vec4f(gobo_edge_blend(a.xy, b), gobo_angle_fade(a.z, c.xy),
        gobo_falloff_projector(c.z, c.w), gobo_penumbra(a.w, d.x > 0.0));";
    compare(body, 1e-4, |rng| {
        let a = Vec4::new(rng.f32(), rng.f32(), between(rng, -1.0, 1.0), 0.9 * rng.f32());
        let widths = Vec4::from([0; 4].map(|_| between(rng, -0.3, 1.0).max(0.0)));
        let c = Vec4::new(rng.f32(), -rng.f32(), between(rng, 5.0, 9.0), between(rng, -0.2, 5.0));
        let expected = Vec4::new(
            projection::edge_blend(a.xy(), widths),
            projection::angle_fade(a.z, c.xy()),
            gobo::math::falloff::falloff_projector(c.z, c.w),
            shadowing::penumbra(a.w, widths.x > 0.0),
        );
        ([a, widths, c, widths], expected)
    });
}

#[test]
fn clipped_spans() {
    compare("return vec4f(gobo_clip_span(a.xy, a.z, a.w), 0.0, 0.0);", 1e-4, |rng| {
        let a = (vector(rng) * 5.0).extend(rng.choice([-2.0, -0.1, 0.0, 0.3, 4.0]).unwrap());
        ([a; 4], Vec4::from((haze::clip_span(a.xy(), a.z, a.w), 0.0, 0.0)))
    });
}

#[test]
fn footprints() {
    let body = "let f = gobo_footprint(a.xy, a.zw, b.x); return vec4f(f.level, f.taps, f.axis);";
    compare(body, 1e-3, |rng| {
        let sides = Vec4::from((vector(rng).truncate() * 40.0, vector(rng).truncate() * 3.0));
        let sides = if rng.bool() { sides } else { sides.zwxy() };
        let max_taps = rng.u32(1..=16) as f32;
        let f = mip::footprint(sides.xy(), sides.zw(), max_taps);
        (
            [sides, Vec4::splat(max_taps), sides, sides],
            Vec4::new(f.level, f.taps, f.axis.x, f.axis.y),
        )
    });
}

#[test]
fn mip_layouts() {
    let body = "let size = vec2u(a.xy); return vec4f(vec4u(gobo_mip_size(size, u32(a.z)), gobo_mip_offset(size, u32(a.z))));";
    compare(body, 0.0, |rng| {
        let size = UVec2::new(rng.u32(1..4096), rng.u32(1..300));
        let level = rng.u32(0..=mip::last_mip(size));
        let expected = Vec4::from((
            mip::mip_size(size, level).as_vec2(),
            mip::mip_offset(size, level).as_vec2(),
        ));
        ([size.extend(level).extend(0).as_vec4(); 4], expected)
    });
}

#[test]
fn brdfs() {
    let body = "return vec4f(gobo_lambert(a.xyz, b.xyz), gobo_blinn_phong(a.xyz, b.xyz, c.xyz, d.x), 0.0, 0.0);";
    compare(body, 1e-3, |rng| {
        let ([n, l, v], shininess) = ([0; 3].map(|_| direction(rng)), rng.f32().powi(2) * 200.0);
        let expected =
            Vec4::new(brdf::lambert(n, l), brdf::blinn_phong(n, l, v, shininess), 0.0, 0.0);
        ([n.extend(0.0), l.extend(0.0), v.extend(0.0), Vec4::splat(shininess)], expected)
    });
}

#[test]
fn microfacets() {
    compare("return vec4f(gobo_ggx(a.xyz, b.xyz, c.xyz, d.xyz, d.w), 0.0);", 1e-3, |rng| {
        let ([n, l, v], reflectance) = ([0; 3].map(|_| direction(rng)), vector(rng).abs());
        let roughness = rng.choice([0.0, 0.2, 0.5, 1.0, 2.0]).unwrap();
        let inputs = [n, l, v, reflectance].map(|vector| vector.extend(roughness));
        (inputs, brdf::ggx(n, l, v, reflectance, roughness).extend(0.0))
    });
}

#[test]
fn projections() {
    let body = "let uv = gobo_divide_uv(mat3x3f(a.xyz, b.xyz, c.xyz) * d.xyz); return vec4f(uv, gobo_edge_fade(uv, d.w), 0.0);";
    compare(body, 1e-3, |rng| {
        let matrix = random::projector(rng, gobo::ImageId::from_bits(1)).uv_from_lens(1.5);
        let lens = matrix.inverse()
            * (vector(rng).truncate() * 0.7 + 0.5).extend(1.0)
            * between(rng, -1.0, 5.0);
        let (uv, falloff) = (projection::frame_uv(matrix, lens), between(rng, 0.05, 1.0));
        let inputs = [matrix.x_axis, matrix.y_axis, matrix.z_axis, lens].map(|v| v.extend(falloff));
        (inputs, Vec4::from((uv, projection::edge_fade(uv, falloff), 0.0)))
    });
}

#[test]
fn blends() {
    let body = "let stack = gobo_stack_paint(gobo_blend(u32(c.x), a, c.z, c.w), gobo_blend(u32(c.y), b, c.w, c.z));
        return vec4f(gobo_paint(stack, d.xyz), 0.0);";
    compare(body, 1e-5, |rng| {
        let [a, b, d] = [0; 3].map(|_| vector(rng).abs().extend(rng.f32()));
        let ([under, over], [x, y]) =
            ([0; 2].map(|_| rng.choice(random::BLENDS).unwrap()), [rng.f32(), rng.f32()]);
        let stack = projection::stack_paint(
            projection::blend(under, a, x, y),
            projection::blend(over, b, y, x),
        );
        (
            [a, b, Vec4::new(under as u32 as f32, over as u32 as f32, x, y), d],
            projection::paint(stack, d.xyz()).extend(0.0),
        )
    });
}

#[test]
fn cube_faces() {
    compare(
        "return vec4f(gobo_to_face(gobo_cube_face(a.xyz), b.xyz), f32(gobo_cube_face(a.xyz)));",
        0.0,
        |rng| {
            let (a, b) = (vector(rng), vector(rng));
            let face = shadowing::cube_face(a);
            ([a, b, a, b].map(|v| v.extend(0.0)), shadowing::to_face(face, b).extend(face as f32))
        },
    );
}

#[test]
fn shadow_filters() {
    compare(
        "return vec4f(gobo_plane_slope(a.xyz, b.xyz), gobo_tent_tap(a.w, b.w));",
        1e-3,
        |rng| {
            let (normal, ray, offset, radius) =
                (vector(rng), vector(rng), between(rng, -9.0, 9.0), between(rng, 1.0, 8.0));
            let expected = Vec4::from((
                shadowing::plane_slope(normal, ray),
                shadowing::tent_tap(offset, radius),
            ));
            ([normal.extend(offset), ray.extend(radius), Vec4::ZERO, Vec4::ZERO], expected)
        },
    );
}

#[test]
fn shadow_offsets() {
    let body = "return vec4f(gobo_normal_offset(a.xyz, b.xy), gobo_snapping_error(c.xyz, d.xyz), 0.0, 0.0);";
    compare(body, 1e-4, |rng| {
        let (normal, texel_size) = (direction(rng), vector(rng).abs() * 9.0);
        let [dx, dy] = [(); 2].map(|()| vector(rng) * rng.choice([0.0, 1.0, 50.0]).unwrap());
        let offsets = [
            shadowing::normal_offset(normal, texel_size.truncate()),
            shadowing::snapping_error(dx, dy),
        ];
        (
            [normal, texel_size, dx, dy].map(|v| v.extend(0.0)),
            Vec4::from((Vec2::from(offsets), Vec2::ZERO)),
        )
    });
}

#[test]
fn scattering() {
    let body = "return vec4f(gobo_phase(a.x, a.y), gobo_transmittance(b.z, b.w), gobo_equiangular(b.xy, a.z, a.w));";
    compare(body, 2e-3, |rng| {
        let a = Vec4::new(
            between(rng, -1.0, 1.0),
            between(rng, -0.9, 0.9),
            between(rng, 0.3, 3.0),
            rng.f32(),
        );
        let b = Vec4::new(
            between(rng, -5.0, 1.0),
            between(rng, 1.0, 6.0),
            rng.f32(),
            between(rng, 0.0, 9.0),
        );
        (
            [a, b, a, b],
            Vec4::from((
                Vec2::new(haze::phase(a.x, a.y), haze::transmittance(b.z, b.w)),
                haze::equiangular(b.xy(), a.z, a.w),
            )),
        )
    });
}

#[test]
fn cone_spans() {
    // Far crossings are ill-conditioned, and mean the same as none.
    compare(
        "return clamp(gobo_cone_spans(a.xyz, b.xyz, c.xyz, c.w), vec4f(-30.0), vec4f(30.0));",
        1e-3,
        |rng| {
            let (ray, forward, outer) = (direction(rng), direction(rng), rng.f32().powi(2) * 4.2);
            let closest = vector(rng).reject_from(ray);
            let spans = haze::cone_spans(closest, ray, forward, outer)
                .clamp(Vec4::splat(-30.0), Vec4::splat(30.0));
            ([closest, ray, forward, forward].map(|v| v.extend(outer)), spans)
        },
    );
}

#[test]
fn lenses_and_blades() {
    let body = "return vec4f(gobo_blur_angle(a.x, a.y, a.z), gobo_blade_share(b.xyz, c.xy, c.z), gobo_disc_point(d.x, 24.0));";
    compare(body, 1e-3, |rng| {
        let (a, blade, c, index) = (
            vector(rng).abs() * 5.0 + 0.1,
            vector(rng),
            vector(rng).abs() + 0.01,
            rng.u8(..24).into(),
        );
        let values = Vec2::new(
            optics::blur_angle(a.x, a.y, a.z),
            optics::blade_share(blade, c.truncate(), c.z),
        );
        (
            [a.extend(0.0), blade.extend(0.0), c.extend(0.0), Vec4::splat(index)],
            Vec4::from((values, optics::disc_point(index, 24.0))),
        )
    });
}

#[test]
fn masks() {
    compare("return vec4f(gobo_apply_mask(u32(b.x), a), 0.0);", 1e-5, |rng| {
        let (texel, mask) =
            ((vector(rng).abs() * 2.0).extend(rng.f32()), rng.choice(random::MASKS).unwrap());
        (
            [texel, Vec4::splat(mask as u32 as f32), texel, texel],
            optics::apply_mask(mask, texel).extend(0.0),
        )
    });
}

#[test]
fn photometric_angles() {
    use photometry::PhotometricType::{A, B, C};
    compare(
        "return vec4f(gobo_photometric_angles(u32(b.x), a.xyz, b.y) / 90.0, 0.0, 0.0);",
        1e-4,
        |rng| {
            let (ray, kind, first) =
                (direction(rng), rng.choice([A, B, C]).unwrap(), rng.choice([0.0, 90.0]).unwrap());
            let b = Vec4::new(kind as u32 as f32, first, 0.0, 0.0);
            (
                [ray.extend(0.0), b, b, b],
                Vec4::from((photometry::photometric_angles(kind, ray, first) / 90.0, 0.0, 0.0)),
            )
        },
    );
}

/// The whole path: packing, the atlas, the bind group and the light loop.
#[test]
fn whole_spots_with_cookies() {
    on_each_gpu(|gpu| {
        let mut rng = Rng::with_seed(11);
        let mut gobo = gpu.gobo(Config::new());
        let probe = Probe::lights(gpu, &gobo);
        let mut lit = 0;
        for _ in 0..128 {
            let lights: Vec<_> =
                (0..16).map(|_| (random::spot(&mut rng), random::image(&mut rng))).collect();
            let add = |(spot, image): &(gobo::Spot, _)| {
                let cookie = gobo.add_image(image).unwrap();
                gobo.add_spot(spot.with_cookie(cookie)).unwrap()
            };
            let ids: Vec<_> = lights.iter().map(add).collect();
            let points: Vec<_> =
                (0..64).map(|i| random::point_near(&mut rng, &lights[i % 16].0)).collect();
            for (got, &point) in probe.on_wall(&mut gobo, &points, 0.0).into_iter().zip(&points) {
                let untinted: f32 =
                    lights.iter().map(|(spot, _)| spot.light_at(point).max_element()).sum();
                let expected = lights
                    .iter()
                    .map(|(spot, image)| spot.light_at(point) * spot.cookie_tint(point, image))
                    .sum();
                // GPUs filter with 8-bit weights, and decode sRGB to about that precision.
                gobo_tests::assert_close(got, expected, 0.008 * untinted + 1e-4);
                lit += usize::from(untinted > 0.0);
            }
            ids.into_iter().for_each(|id| gobo.remove_spot(id).unwrap());
        }
        assert!(lit > 6000, "only {lit} points were lit");
    });
}
