//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, ValueEnum};
use gobo_shader::{Config, Feature, Patch};

/// Textured spotlights and projectors for WGSL materials.
#[derive(Parser)]
#[command(name = "gobo", version)]
pub enum Command {
    /// Print the library as plain WGSL
    Wgsl {
        /// Write it as a WESL package in this folder instead
        #[arg(long, value_name = "DIR")]
        wesl: Option<PathBuf>,
        #[command(flatten)]
        library: LibraryArguments,
    },
    /// Add gobo's lights to a material
    Patch(Box<PatchArguments>),
}

/// These must agree with the `Config` that the host runs with.
#[derive(Args)]
#[command(next_help_heading = "Library")]
pub struct LibraryArguments {
    /// gobo's bind group [default: 1, or for a patch the first free one]
    #[arg(long, value_name = "N")]
    group: Option<u32>,
    /// The first of gobo's bindings [default: 0]
    #[arg(long, value_name = "N")]
    first_binding: Option<u32>,
    /// Stay within these device limits
    #[arg(long)]
    limits: Option<Limits>,
    /// The most samples along a slanted footprint, from 1 to 16
    #[arg(long, value_name = "N", default_value_t = 1)]
    anisotropy: u32,
    /// Switch features on
    #[arg(long, value_name = "FEATURE", value_delimiter = ',')]
    with: Vec<FeatureName>,
    /// Switch features off
    #[arg(long, value_name = "FEATURE", value_delimiter = ',')]
    without: Vec<FeatureName>,
}

#[derive(Args)]
pub struct PatchArguments {
    /// The material
    pub file: PathBuf,
    /// Write here instead of to stdout
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// The fragment entry point; needed only if there are several
    #[arg(long, value_name = "NAME")]
    entry: Option<String>,
    /// World position, vec3f [default: rebuilt from the fragment's coordinate and depth]
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    position: Option<String>,
    /// World normal, vec3f, of any length [default: from derivatives]
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    normal: Option<String>,
    /// vec3f [default: the colour being returned]
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    albedo: Option<String>,
    /// The variable that the material's own lighting takes its albedo from, for lit projectors to paint
    #[arg(long, value_name = "NAME")]
    albedo_variable: Option<String>,
    /// Add a Blinn-Phong highlight of this colour, vec3f
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true, group = "model")]
    specular: Option<String>,
    /// The highlight's exponent, f32
    #[arg(long, value_name = "EXPR", default_value = "32.0", requires = "specular")]
    shininess: String,
    /// The material's BRDF without the cosine, vec3f; may use gobo_n, gobo_l and gobo_v
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true, group = "model")]
    brdf: Option<String>,
    /// The whole radiance from one light, vec3f; may also use gobo_light
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true, group = "model")]
    shading: Option<String>,
    /// The position, the normal and the gobo_ vectors are in view space
    #[arg(long)]
    view_space: bool,
    /// Add the light to this linear variable, before tone mapping
    #[arg(long, value_name = "NAME")]
    variable: Option<String>,
    /// Add it just before the statement on this line
    #[arg(long, value_name = "N", requires = "variable")]
    before_line: Option<usize>,
    /// The @location of the output to light [default: the lowest colour]
    #[arg(long, value_name = "N", conflicts_with = "variable")]
    location: Option<u32>,
    /// A naga_oil module, or a folder of them [default: the material's folder]
    #[arg(long, value_name = "PATH")]
    pub import: Vec<PathBuf>,
    /// A naga_oil shader def
    #[arg(long, value_name = "NAME[=N]", value_parser = parse_define)]
    pub define: Vec<(String, i32)>,
    /// Resolve naga_oil's directives too, at the cost of the comments and line numbers
    #[arg(long)]
    pub compose: bool,
    #[command(flatten)]
    pub library: LibraryArguments,
}

#[derive(Clone, Copy, ValueEnum)]
enum Limits {
    Webgl2,
}

#[derive(Clone, Copy, ValueEnum)]
enum FeatureName {
    Culling,
    HdrImages,
    Projectors,
    Optics,
    Profiles,
    Shadows,
    Haze,
}

impl From<FeatureName> for Feature {
    fn from(name: FeatureName) -> Self {
        match name {
            FeatureName::Culling => Self::Culling,
            FeatureName::Projectors => Self::Projectors,
            FeatureName::Shadows => Self::Shadows,
            FeatureName::Haze => Self::Haze,
            FeatureName::Optics => Self::Optics,
            FeatureName::Profiles => Self::Profiles,
            FeatureName::HdrImages => Self::HdrImages,
        }
    }
}

impl LibraryArguments {
    pub fn config(&self) -> Config {
        let config =
            Config::new().with_webgl2(self.limits.is_some()).with_anisotropy(self.anisotropy);
        let config = self.group.into_iter().fold(config, Config::with_group);
        let config = self.first_binding.into_iter().fold(config, Config::with_first_binding);
        let config = self.with.iter().map(|&name| name.into()).fold(config, Config::with);
        self.without.iter().map(|&name| name.into()).fold(config, Config::without)
    }
}

impl PatchArguments {
    pub fn patch(&self) -> Patch {
        let patch = Patch::new().with_view_space(self.view_space);
        let patch = self.entry.iter().fold(patch, Patch::with_entry);
        let patch = self.position.iter().fold(patch, Patch::with_position);
        let patch = self.normal.iter().fold(patch, Patch::with_normal);
        let patch = self.albedo.iter().fold(patch, Patch::with_albedo);
        let patch = self.albedo_variable.iter().fold(patch, Patch::with_albedo_variable);
        let patch = self
            .specular
            .iter()
            .fold(patch, |patch, color| patch.with_specular(color, &self.shininess));
        let patch = self.brdf.iter().fold(patch, Patch::with_brdf);
        let patch = self.shading.iter().fold(patch, Patch::with_shading);
        let patch = self.variable.iter().fold(patch, Patch::with_variable);
        let patch = self.before_line.into_iter().fold(patch, Patch::with_before_line);
        self.location.into_iter().fold(patch, Patch::with_location)
    }
}

fn parse_define(text: &str) -> Result<(String, i32), std::num::ParseIntError> {
    let (name, value) = text.split_once('=').unwrap_or((text, "1"));
    Ok((name.to_owned(), value.parse()?))
}
