//! What a patch chose, and what it could not tell.

use std::fmt;

use super::analyse::infer::Fault;

/// A lit material, where it expects gobo's bindings, and what the patch chose.
///
/// The expressions are in the material's own names. If light is added in several places, they are
/// those of the last lit one in the text.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Patched {
    /// The whole shader. Each of the material's lines keeps its number.
    pub wgsl: String,
    /// The bind group of gobo's bindings.
    pub group: u32,
    /// The first of them.
    pub first_binding: u32,
    /// Whether the material has bindings of its own in that group, which gobo's must then join.
    pub shares_group: bool,
    /// The lines at which the light is added.
    pub lines: Vec<usize>,
    /// The fragment entry point that is lit.
    pub entry: String,
    /// What gobo's light goes through.
    pub lighting: Lighting,
    /// The albedo, or `None` for the colour that the light is added to.
    pub albedo: Option<String>,
    /// The normal, or `None` for the triangle's own.
    pub normal: Option<String>,
    /// The position, or `None` if it is rebuilt from the fragment's depth.
    pub position: Option<String>,
    /// The space of the normal and the position.
    pub space: Space,
    /// What the patch could not tell. Each is logged too.
    pub warnings: Vec<PatchWarning>,
}

/// The lighting model that a patch gives gobo's lights.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Lighting {
    /// The material's own, with its highlights, metals and ramps.
    Own,
    /// Plain diffuse light.
    Lambert,
    /// One that an option gave, such as [`Patch::with_brdf`](crate::Patch::with_brdf).
    Given,
}

/// The space that a material lights in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Space {
    /// That of the lights.
    #[default]
    World,
    /// That of the view matrix which the [`Camera`](crate::Camera) is given.
    View,
}

/// Something that a patch could not tell, and what it did instead.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PatchWarning {
    /// What is in doubt.
    pub message: String,
    /// The options that would settle it, such as `albedo` for `Patch::with_albedo` and `--albedo`.
    pub options: &'static [&'static str],
}

impl fmt::Display for PatchWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let flags: Vec<String> =
            self.options.iter().map(|option| format!("--{}", option.replace('_', "-"))).collect();
        write!(
            f,
            "{}{}{}",
            self.message,
            if flags.is_empty() { "" } else { "; give " },
            flags.join(" and ")
        )
    }
}

/// The kinds of [`PatchWarning`].
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Doubt {
    VertexLighting,
    NoDiffuse,
    TangentSpace,
    ObjectSpace,
    GuessedSpace,
    InsideOut,
    GuessedAlbedo,
    SeveralAlbedos,
    BakedLight,
    /// The material's lighting failed a test, or cannot be sliced.
    NotReused(Fault),
    LostHighlight,
    HiddenLighting,
    TracedPosition,
    LogarithmicDepth,
    HiddenAlbedo,
    HiddenNormal,
    NoLinearColor,
    MissedScale,
    GuessedGroup(u32),
    /// What was inferred could not be written into the text.
    NotApplied,
    TooLarge,
    /// With the setting that fails, and the reason.
    BrokenVariant(String, String),
    RenamedEntry(String),
}

impl Doubt {
    pub fn warning(&self) -> PatchWarning {
        const FALLBACK: &str =
            "so the finished colour stands in for the albedo, and the triangle for the normal";
        const DIFFUSE: &str =
            "so gobo's light is diffuse, and any highlight, metal or ramp is lost";
        const SURFACE: &[&str] = &["albedo", "normal"];
        const ALL: &[&str] = &["albedo", "normal", "variable"];
        let (message, options): (String, &[&str]) = match self {
            Self::VertexLighting => ("the material is lit per vertex, so gobo's light is diffuse, and its albedo and normal may be wrong".into(), SURFACE),
            Self::InsideOut => ("the material lights the side that its normal points away from, and so does gobo".into(), &["normal"]),
            Self::LogarithmicDepth => ("the position is rebuilt from depth, which the vertex stage makes logarithmic".into(), &["position"]),
            Self::BakedLight => ("the albedo includes a vertex colour, which may be baked light".into(), &["albedo"]),
            Self::NotReused(fault) => (format!("the material's own lighting {}, {DIFFUSE}", match fault {
                Fault::Differs => "gave another result in a test once it was cut out",
                Fault::Depends => "could not be parted from its own lights",
                Fault::Dark => "gave no light in a test",
                Fault::Opaque => "has a loop, a curve or a setting of its light that cannot be reused, or too many branches",
            }), &["shading"]),
            Self::LostHighlight => ("the material's highlight cannot be reused, so gobo's light gives none, and none on a metal".into(), &["shading"]),
            Self::HiddenLighting => (format!("the material's own lighting cannot be written where the light joins, as when it needs a loop or too many flags change it, {DIFFUSE}"), &["shading"]),
            Self::TracedPosition => ("the material lights a point along the eye's ray, but gobo's position is on the triangle".into(), &["position"]),
            Self::NoDiffuse => ("a colour seems lit but has no plain diffuse term, so it stands in for its own albedo, and its normal may be wrong".into(), SURFACE),
            Self::TangentSpace => ("the material lights in tangent space or object space, so the triangle stands in for its normal".into(), &["normal"]),
            Self::ObjectSpace => ("the material's normal is in object space, so the triangle stands in for it".into(), &["normal"]),
            Self::GuessedSpace => ("the normal's space is a guess: the model matrix leads straight to the projection, so it may hold the view matrix too".into(), &["normal"]),
            Self::GuessedAlbedo => ("the albedo is a guess: nothing shows which colours are the light's own".into(), &["albedo"]),
            Self::SeveralAlbedos => ("the material's diffuse terms have different albedos, of which one was taken".into(), &["albedo"]),
            Self::HiddenAlbedo => ("the albedo is out of reach where the light joins, so the colour stands in for it".into(), &["albedo"]),
            Self::HiddenNormal => ("the normal is out of reach where the light joins, so the triangle stands in for it".into(), &["normal"]),
            Self::NoLinearColor => ("the light joins after fog, tone mapping or another late change to the colour, for want of a place before it".into(), &["variable"]),
            Self::MissedScale => ("the light joins after the colour is scaled, as by an exposure, and is not scaled with it".into(), &["variable"]),
            Self::GuessedGroup(group) => (format!("group {group} is free here, but the material skips it, so its vertex stage or its engine may use it"), &["group"]),
            Self::NotApplied => (format!("the lighting lies in an imported module, or no one patch fits all its variants, {FALLBACK}"), ALL),
            Self::TooLarge => ("the material's calls are too many or too deep to follow to the end".into(), ALL),
            Self::BrokenVariant(setting, cause) => (format!("the result does not compile with {setting}: {cause}"), &[]),
            Self::RenamedEntry(name) => (format!("the entry point `{name}` hides a built-in that gobo needs, and is now `{name}_own`"), &[]),
        };
        PatchWarning { message, options }
    }
}
