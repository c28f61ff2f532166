//! Records a config in the WGSL that is made from it, and checks a shader against that record.
//!
//! The record is the name of one member of the view block, such as
//! `made_for_format7_group1_binding0_anisotropy1_culling_config`. Linkers drop comments and unused
//! constants and rename whatever else is global, but they leave members alone.

use crate::record::FORMAT;
use crate::text::lexer::tokenize;
use crate::{Config, Feature};
use crate::{Error, Result};

const PREFIX: &str = "made_for_";

/// naga renames an identifier that ends in a digit.
const SUFFIX: &str = "_config";

const NO_STAMP: &str = "it holds no record of one. Give the whole text that the device compiles, \
                        after any `#import` is resolved, and make it with this version of gobo";

const OTHER_FORMAT: &str =
    "it was made by a version of gobo that lays lights out differently. Make it again";

/// The words of a stamp.
struct Stamp<'a>(Vec<&'a str>);

impl Config {
    /// Checks that a shader was made for this config. Any route's finished WGSL will do.
    ///
    /// A shader that lacks a feature still draws, only without it: with no shadows, say. The group
    /// and the first binding are compared only if this config sets them, since a patch may choose.
    ///
    /// ```
    /// # use gobo_core as gobo;
    /// use gobo::{Config, Feature};
    ///
    /// let wgsl = Config::new().wgsl()?;
    /// Config::new().check_wgsl(&wgsl)?;
    /// let error = Config::new().with(Feature::Shadows).check_wgsl(&wgsl).unwrap_err();
    /// assert!(error.to_string().contains("`Feature::Shadows` is off in the shader and on in the config"));
    /// # Ok::<(), gobo::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::ConfigMismatch`], which names each setting that differs. It also refuses a shader
    /// from a version of gobo whose records are laid out differently.
    pub fn check_wgsl(&self, wgsl: &str) -> Result<()> {
        let differences = match tokenize(wgsl).iter().find_map(|token| Stamp::parse(token.text)) {
            Some(theirs) if theirs.number("format") != Some(&FORMAT.to_string()) => {
                vec![OTHER_FORMAT.to_owned()]
            }
            Some(theirs) => self.differences(&theirs),
            None => vec![NO_STAMP.to_owned()],
        };
        if differences.is_empty() { Ok(()) } else { Err(Error::ConfigMismatch { differences }) }
    }

    pub(crate) fn stamp(&self) -> String {
        let mut words = vec![
            format!("format{FORMAT}"),
            format!("group{}", self.group()),
            format!("binding{}", self.first_binding()),
            format!("anisotropy{}", self.anisotropy),
        ];
        words.extend(self.switches().filter(|switch| switch.on).map(|switch| switch.word));
        words.extend(self.programs_hash().map(|hash| format!("programs{hash}")));
        words.extend(self.reserved_word().map(|bits| format!("reserved{bits}")));
        format!("{PREFIX}{}{SUFFIX}", words.join("_"))
    }

    fn reserved_word(&self) -> Option<String> {
        (self.reserved.0 != 0).then(|| self.reserved.0.to_string())
    }

    fn switches(&self) -> impl Iterator<Item = Switch> {
        let features = Feature::ALL.map(|feature| Switch {
            name: format!("Feature::{feature:?}"),
            word: format!("{feature:?}").to_lowercase(),
            on: self.has(feature),
        });
        let settings = [("webgl2", self.webgl2()), ("view_in_storage", self.view_in_storage())]
            .map(|(name, on)| Switch { name: name.into(), word: name.replace('_', ""), on });
        features.into_iter().chain(settings)
    }

    fn differences(&self, theirs: &Stamp<'_>) -> Vec<String> {
        let sentence = |name: &str, shader: &str, config: &str| {
            (shader != config)
                .then(|| format!("`{name}` is {shader} in the shader and {config} in the config"))
        };
        let state = |on: bool| if on { "on" } else { "off" };
        let switches = self.switches().filter_map(|Switch { name, word, on }| {
            sentence(&name, state(theirs.0.contains(&word.as_str())), state(on))
        });
        let numbers = [
            ("anisotropy", "anisotropy", Some(self.anisotropy)),
            ("group", "group", self.group),
            ("first_binding", "binding", self.first_binding),
        ];
        let numbers = numbers.into_iter().filter_map(|(name, word, ours)| {
            sentence(name, theirs.number(word).unwrap_or("missing"), &ours?.to_string())
        });
        let same_programs = theirs.number("programs")
            == self.programs_hash().map(|hash| hash.to_string()).as_deref();
        let programs = (!same_programs)
            .then(|| "the shader and the config have different custom programs".to_owned());
        let mut differences: Vec<String> = switches.chain(numbers).chain(programs).collect();
        if differences.is_empty() && theirs.number("reserved") != self.reserved_word().as_deref() {
            differences.push("the shader and the config number their bindings differently, since `narrowed_to` keeps places for features that are off".into());
        }
        differences
    }
}

/// A setting that is on or off, with its name in errors and its word in a stamp.
struct Switch {
    name: String,
    word: String,
    on: bool,
}

impl<'a> Stamp<'a> {
    fn parse(name: &'a str) -> Option<Self> {
        Some(Self(name.strip_prefix(PREFIX)?.strip_suffix(SUFFIX)?.split('_').collect()))
    }

    fn number(&self, word: &str) -> Option<&'a str> {
        self.0.iter().find_map(|numbered| numbered.strip_prefix(word))
    }
}
