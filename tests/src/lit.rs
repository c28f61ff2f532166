//! Materials with lighting of their own, and the light that each should gain with no options.
//!
//! They share one layout. Group 0 has the view-projection. Group 1 has the model and view matrices,
//! the eye, the material's own lamp, its colour and a tint, then a colour map, a sampler, a normal map,
//! a shadow map and its sampler.

use std::collections::HashSet;

use glam::{Quat, Vec3};

use crate::{materials, wall};

pub const TEXTURE: [u8; 3] = [220, 120, 60];
pub const NORMAL_MAP: [u8; 3] = [40, 170, 220];
pub const TINT: Vec3 = Vec3::new(0.5, 0.9, 0.7);
pub const VERTEX_COLOR: Vec3 = Vec3::new(0.9, 0.4, 0.8);

/// Takes the mesh's normal, +Z, to the wall's leaning one.
pub fn rotation() -> Quat {
    Quat::from_rotation_arc(Vec3::Z, wall::normal())
}

fn unorm(texel: [u8; 3]) -> Vec3 {
    Vec3::from(texel.map(f32::from)) / 255.0
}

/// A row of `cases.tsv`.
#[derive(Clone)]
pub struct Case {
    pub name: String,
    /// Factors, parted by `*`.
    pub albedo: String,
    pub normal: String,
    /// What follows the lighting, parted by `+`.
    pub output: String,
}

pub fn cases() -> Vec<Case> {
    let case = |row: &str| {
        let cells: Vec<&str> = row.split('\t').collect();
        Case::new(cells[0].trim_end_matches(".wgsl"), cells[1], cells[2], cells[3])
    };
    include_str!("../materials/lit/cases.tsv").lines().skip(1).map(case).collect()
}

/// The material at `path`, after the shared vertex stage if it has none.
pub fn source(path: &str) -> String {
    let own = materials::read(path);
    if own.contains("@vertex") { own } else { materials::read("lit/vertex_stage") + &own }
}

impl Case {
    pub fn new(name: &str, albedo: &str, normal: &str, output: &str) -> Self {
        Self {
            name: name.into(),
            albedo: albedo.into(),
            normal: normal.into(),
            output: output.into(),
        }
    }

    pub fn source(&self) -> String {
        source(&format!("lit/{}", self.name))
    }

    pub fn albedo(&self) -> Vec3 {
        let factor = |name| match name {
            "texture" => unorm(TEXTURE),
            "tint" => TINT,
            "vertex" => VERTEX_COLOR,
            other => panic!("{other}"),
        };
        self.albedo.split('*').map(factor).product()
    }

    pub fn normal(&self) -> Vec3 {
        let local = if self.normal == "mapped" { unorm(NORMAL_MAP) * 2.0 - 1.0 } else { Vec3::Z };
        (rotation() * local).normalize()
    }
}

/// The linear light behind a pixel, by bisection. `output` is what follows the lighting.
pub fn linear(output: &str, pixel: Vec3) -> Vec3 {
    let graded = |x: f32| output.split('+').fold(x, grade);
    pixel.map(|wanted| {
        let narrow = |(low, high): (f32, f32), _| {
            let middle = (low + high) / 2.0;
            if graded(middle) < wanted { (middle, high) } else { (low, middle) }
        };
        (0..28).fold((0.0, 64.0), narrow).0
    })
}

fn grade(x: f32, step: &str) -> f32 {
    match step {
        "linear" => x,
        "exposure" => 0.5 * x,
        "fog" => 0.75 * x + 0.05,
        "reinhard" => x / (1.0 + x),
        "exponential" => 1.0 - (-x).exp(),
        "aces" => x * (2.51 * x + 0.03) / (x * (2.43 * x + 0.59) + 0.14),
        "square_root" => x.sqrt(),
        "gamma" => x.powf(1.0 / 2.2),
        "srgb" if x < 0.003_130_8 => 12.92 * x,
        "srgb" => 1.055 * x.powf(1.0 / 2.4) - 0.055,
        other => panic!("{other}"),
    }
}

/// The same shader with every name that it declares made meaningless, but for `fs`.
pub fn scramble(source: &str) -> String {
    let code: String =
        source.lines().flat_map(|line| [line.split("//").next().unwrap(), "\n"]).collect();
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let chars: Vec<char> = code.chars().collect();
    let pieces: Vec<String> =
        chars.chunk_by(|a, b| is_word(*a) && is_word(*b)).map(String::from_iter).collect();
    let words: Vec<&str> =
        pieces.iter().map(String::as_str).filter(|piece| !piece.trim().is_empty()).collect();
    let declares = |run: &&[&str]| {
        matches!(run[0], "let" | "var" | "const" | "fn" | "struct") || run[2] == ":"
    };
    let mut declared: Vec<&str> = words.windows(3).filter(declares).map(|run| run[1]).collect();
    // These are swizzles too, or the labels of a `switch`.
    let kept = HashSet::from(["fs", "a", "b", "x", "<", "default", "0u", "2u"]);
    declared.retain(|name| !kept.contains(name));
    let renamed =
        |(at, piece): (usize, &String)| match declared.iter().position(|name| name == piece) {
            Some(number) if !pieces[..at].ends_with(&["builtin".into(), "(".into()]) => {
                format!("q{number}")
            }
            _ => piece.clone(),
        };
    pieces.iter().enumerate().map(renamed).collect()
}
