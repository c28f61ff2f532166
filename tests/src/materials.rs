//! The test materials, how each is patched, and the light that each should then add.

use std::f32::consts::PI;

use glam::{Vec3, Vec4, Vec4Swizzles};
use gobo::math::brdf::{blinn_phong, lambert};
use gobo::shader::Patched;
use gobo::{Composer, Config, Patch};

use crate::wall;

/// The harness's texture.
const TEXEL: Vec3 = Vec3::new(128.0 / 255.0, 128.0 / 255.0, 1.0);

/// What is known at a pixel.
pub struct Pixel {
    /// The unpatched material's linear colour.
    pub color: Vec3,
    pub to_light: Vec3,
    pub to_eye: Vec3,
}

pub struct Case {
    pub name: &'static str,
    pub patch: Patch,
    pub entry: Option<&'static str>,
    pub constants: &'static [(&'static str, f64)],
    /// Radiance per lux.
    pub response: fn(&Pixel) -> Vec3,
    /// Undoes the material's tone mapping.
    pub linear: fn(Vec4) -> Vec3,
}

impl Case {
    fn new(name: &'static str, patch: Patch, response: fn(&Pixel) -> Vec3) -> Self {
        Self { name, patch, entry: None, constants: &[], response, linear: Vec4::xyz }
    }

    pub fn source(&self) -> String {
        read(self.name)
    }

    /// The patched text, and then the original and the patched one as plain WGSL.
    pub fn build(&self, config: &Config, source: &str) -> (Patched, [String; 2]) {
        let fail = |error| panic!("{}: {error}", self.name);
        if !source.contains("#import") {
            let patched = self.patch.apply(config, self.name, source).unwrap_or_else(fail);
            return (patched.clone(), [source.to_owned(), patched.wgsl]);
        }
        let mut composer = Composer::new(config).unwrap();
        composer.add_module("engine.wgsl", &read("engine")).unwrap();
        let patched = self.patch.apply_with(&mut composer, self.name, source).unwrap_or_else(fail);
        let plain = [source, &patched.wgsl].map(|wgsl| composer.compose(self.name, wgsl).unwrap());
        (patched, plain)
    }
}

pub fn read(name: &str) -> String {
    std::fs::read_to_string(format!("{}/materials/{name}.wgsl", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
}

fn flat(pixel: &Pixel) -> f32 {
    lambert(Vec3::Z, pixel.to_light)
}

fn smooth(pixel: &Pixel) -> f32 {
    lambert(wall::normal(), pixel.to_light)
}

fn own_color(pixel: &Pixel) -> Vec3 {
    pixel.color * flat(pixel)
}

fn microfacet(pixel: &Pixel) -> Vec3 {
    let cosine = wall::normal().dot((pixel.to_light + pixel.to_eye).normalize());
    (TEXEL + 0.1 * 0.25 / (1.0 - 0.75 * cosine * cosine).powi(2)) * smooth(pixel)
}

pub fn cases() -> Vec<Case> {
    let p = Patch::new;
    let glossy = p()
        .with_position("in.world_position")
        .with_normal("n")
        .with_albedo("material.diffuse // a comment\n * 0.5")
        .with_specular("material.specular", "material.gloss * 64.0");
    let pbr =
        p().with_position("world").with_normal("n").with_brdf("brdf(gobo_n, gobo_l, gobo_v, base)");
    let in_view = p().with_view_space(true).with_position("e.p").with_normal("e.n");
    vec![
        Case::new("unlit", p(), own_color),
        Case::new("toon", p().with_normal("normal").with_albedo("INK"), |p| {
            Vec3::new(0.9, 0.4, 0.2) * smooth(p)
        }),
        Case::new("blinn_phong", glossy, |p| {
            Vec3::splat(
                0.25 * smooth(p) + 0.5 * blinn_phong(wall::normal(), p.to_light, p.to_eye, 32.0),
            )
        }),
        Case {
            linear: |c| c.xyz() / (1.0 - c.xyz()),
            ..Case::new("pbr", pbr.with_variable("hdr").with_albedo_variable("base"), microfacet)
        },
        Case::new("alpha_tested", p().with_position("p").with_albedo("texel.rgb"), |p| {
            p.color * 10.0 * flat(p)
        }),
        Case::new(
            "instanced",
            p().with_normal("select(-r.normal, r.normal, front)").with_albedo("r.tint.rgb"),
            |p| Vec3::splat(0.5 * smooth(p)),
        ),
        Case::new(
            "view_space",
            in_view.with_shading("one_light(normalize(e.n), gobo_l, gobo_light)"),
            |p| Vec3::splat(0.2 * PI * smooth(p)),
        ),
        Case::new("fragment_only", p(), own_color),
        Case {
            constants: &[("brightness1", 0.5), ("12", 4.0)],
            ..Case::new("terrain", p().with_position("here"), own_color)
        },
        Case::new("many_targets", p(), own_color),
        Case::new("four_groups", p().with_albedo("paint.rgb"), |p| Vec3::splat(0.5 * flat(p))),
        Case {
            entry: Some("fill"),
            ..Case::new("two_entries", p().with_entry("fill").with_position("shaded_at"), own_color)
        },
        Case {
            linear: |c| c.xyz().powf(2.2),
            ..Case::new("gamma", p().with_variable("color").with_albedo("albedo"), |p| {
                Vec3::new(0.7, 0.6, 0.5) * flat(p)
            })
        },
        Case::new("namesakes", p().with_albedo("gobo_pixel.normalize * normalize(2.0)"), own_color),
        Case::new("half", p().with_variable("color"), own_color),
        Case::new("importing", p().with_normal("in.normal").with_albedo("lights.rgb"), |p| {
            Vec3::splat(0.5 * smooth(p))
        }),
    ]
}
