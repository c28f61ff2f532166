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
        /// Mark the package's declarations `public`, as wesl 0.6 requires
        #[arg(long, requires = "wesl")]
        public: bool,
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
    /// Print what was chosen as JSON, in place of the shader
    #[arg(long)]
    pub explain: bool,
    /// Fail if there is any warning
    #[arg(long)]
    pub strict: bool,
    /// The file that holds the vertex stage, if that is another
    #[arg(long, value_name = "FILE")]
    pub vertex: Option<PathBuf>,
    /// The fragment entry point; needed only if several write a colour
    #[arg(long, value_name = "NAME")]
    entry: Option<String>,
    /// World position [default: a varying that holds it, or else rebuilt from depth]
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    position: Option<String>,
    /// World normal, of any length [default: the material's own, or else the triangle's]
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    normal: Option<String>,
    /// The surface's colour [default: the material's own, or if it is unlit its colour]
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    albedo: Option<String>,
    /// The variable that the material's own lighting takes its albedo from, for lit projectors to paint
    #[arg(long, value_name = "NAME")]
    albedo_variable: Option<String>,
    /// Give plain diffuse light, in place of the material's own lighting
    #[arg(long)]
    lambert: bool,
    /// Give diffuse light and a highlight of this colour: Blinn-Phong, or with --roughness the F0 of GGX
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true, group = "model")]
    specular: Option<String>,
    /// The highlight's exponent, f32
    #[arg(long, value_name = "EXPR", default_value = "32.0", requires = "specular")]
    shininess: String,
    /// Give diffuse light and a GGX highlight of this perceptual roughness, f32
    #[arg(long, value_name = "EXPR", conflicts_with_all = ["shininess", "brdf", "shading"])]
    roughness: Option<String>,
    /// The material's BRDF without the cosine, vec3f; may use gobo_n, gobo_l and gobo_v
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true, group = "model")]
    brdf: Option<String>,
    /// The whole radiance from one light, vec3f; may also use gobo_light
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true, group = "model")]
    shading: Option<String>,
    /// The surface's layers, a u32 with a bit for each, read at the top of the entry point [default: 1u]
    #[arg(long, value_name = "EXPR")]
    layers: Option<String>,
    /// The position, the normal and the gobo_ vectors are in view space
    #[arg(long)]
    view_space: bool,
    /// Add the light to this linear variable, or member of one [default: found before tone mapping]
    #[arg(long, value_name = "NAME")]
    variable: Option<String>,
    /// Add it just before the statement on this line
    #[arg(long, value_name = "N", requires = "variable")]
    before_line: Option<usize>,
    /// The @location of the output to light [default: the lowest colour]
    #[arg(long, value_name = "N", conflicts_with = "variable")]
    location: Option<u32>,
    /// A module or a folder of them; for WESL, NAME=PATH is another package [default: the material's folder]
    #[arg(long, value_name = "PATH")]
    pub import: Vec<PathBuf>,
    /// A naga_oil shader def, or a WESL feature
    #[arg(long, value_name = "NAME[=N]", value_parser = parse_define)]
    pub define: Vec<(String, i32)>,
    /// Resolve the imports and conditions too, at the cost of the line numbers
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
    ProjectorLights,
    OmniCookies,
    Layers,
    SoftShadows,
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
            FeatureName::ProjectorLights => Self::ProjectorLights,
            FeatureName::OmniCookies => Self::OmniCookies,
            FeatureName::Layers => Self::Layers,
            FeatureName::SoftShadows => Self::SoftShadows,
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
        let patch = Patch::new().with_view_space(self.view_space).with_lambert(self.lambert);
        let patch = self.entry.iter().fold(patch, Patch::with_entry);
        let patch = self.position.iter().fold(patch, Patch::with_position);
        let patch = self.normal.iter().fold(patch, Patch::with_normal);
        let patch = self.albedo.iter().fold(patch, Patch::with_albedo);
        let patch = self.albedo_variable.iter().fold(patch, Patch::with_albedo_variable);
        let patch = self
            .specular
            .iter()
            .fold(patch, |patch, color| patch.with_specular(color, &self.shininess));
        let reflectance = self.specular.as_deref().unwrap_or("vec3(0.04)");
        let patch = self
            .roughness
            .iter()
            .fold(patch, |patch, roughness| patch.with_ggx(reflectance, roughness));
        let patch = self.brdf.iter().fold(patch, Patch::with_brdf);
        let patch = self.shading.iter().fold(patch, Patch::with_shading);
        let patch = self.layers.iter().fold(patch, Patch::with_layers);
        let patch = self.variable.iter().fold(patch, Patch::with_variable);
        let patch = self.before_line.into_iter().fold(patch, Patch::with_before_line);
        self.location.into_iter().fold(patch, Patch::with_location)
    }
}

fn parse_define(text: &str) -> Result<(String, i32), std::num::ParseIntError> {
    let (name, value) = text.split_once('=').unwrap_or((text, "1"));
    Ok((name.to_owned(), value.parse()?))
}
