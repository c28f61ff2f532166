//! Materials that must answer a gobo light as they answer their own. Their layout is [`crate::lit`]'s.

use std::f32::consts::FRAC_1_PI;

use crate::lit;

/// A row of `own/cases.tsv`.
pub struct Case {
    pub name: &'static str,
    pub source: String,
    /// The material whose own light gives the answer. It lacks any shadow or quirk that gobo's must not inherit.
    pub twin: String,
    /// What follows the lighting, parted by `+`.
    pub output: &'static str,
    /// How its own light falls off: `point`, `inverse_square` or `direction`.
    pub light: &'static str,
    /// From the material's units to gobo's.
    pub scale: f32,
}

pub fn cases() -> Vec<Case> {
    let case = |row: &'static str| {
        let [name, twin, output, light, scale] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let [source, twin] = [name, if twin.is_empty() { name } else { twin }].map(lit::source);
        Case {
            name,
            source,
            twin,
            output,
            light,
            scale: if scale == "1" { 1.0 } else { FRAC_1_PI },
        }
    };
    include_str!("../materials/own/cases.tsv").lines().skip(1).map(case).collect()
}
