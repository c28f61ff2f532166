//! Finds free slots for gobo's bindings among a material's.

use std::collections::BTreeSet;

use naga::ResourceBinding;

use crate::Result;
use crate::compose::check_bindings;
use crate::{Config, SourceErrorKind};
use gobo_core::text::lexer::tokenize;
use gobo_core::text::source::Source;

/// Every WebGPU device has this many bind groups.
const PORTABLE_GROUPS: u32 = 4;

/// The config with its group and first binding settled, and whether the material uses that group.
///
/// `globals` are those of the user's own setting, and `others` the slots of any other.
pub(in crate::patch) fn choose(
    config: &Config,
    globals: &[naga::GlobalVariable],
    others: &[ResourceBinding],
    source: Source<'_>,
) -> Result<(Config, bool)> {
    let globals = || globals.iter();
    let taken = |group: u32| -> BTreeSet<u32> {
        let slots = globals().chain(config.program_globals()).filter_map(|global| global.binding);
        slots
            .chain(others.iter().copied())
            .filter(|slot| slot.group == group)
            .map(|slot| slot.binding)
            .collect()
    };
    let free_group = || (0..PORTABLE_GROUPS).find(|&group| taken(group).is_empty());
    let config = match config.has_group().then(|| config.group()).or_else(free_group) {
        Some(group) => config.clone().with_group(group),
        None => share(config.clone().with_group(PORTABLE_GROUPS - 1), &taken(PORTABLE_GROUPS - 1)),
    };
    config.validate()?;
    check_bindings(globals(), &config, source)?;
    check_programs(globals(), &config, source)?;
    let shares_group = !taken(config.group()).is_empty();
    Ok((config, shares_group))
}

/// The slots that the text names in plain numbers, whatever conditions they lie under.
pub(in crate::patch) fn written_slots(source: &str) -> Vec<ResourceBinding> {
    let words: Vec<&str> = tokenize(source).iter().map(|token| token.text).collect();
    let slot = |run: &[&str]| match *run {
        ["group", "(", group, ")", "@", "binding", "(", binding]
        | ["binding", "(", binding, ")", "@", "group", "(", group] => {
            Some(ResourceBinding { group: group.parse().ok()?, binding: binding.parse().ok()? })
        }
        _ => None,
    };
    words.windows(8).filter_map(slot).collect()
}

/// After the material's last binding, or if that is too high, in the last gap that is wide enough.
fn share(config: Config, taken: &BTreeSet<u32>) -> Config {
    if config.has_first_binding() {
        return config;
    }
    let starts = taken.iter().rev().map(|last| last.saturating_add(1));
    let fits = |candidate: &Config| {
        candidate.validate().is_ok()
            && candidate.bindings().iter().all(|ours| !taken.contains(&ours.binding))
    };
    starts.map(|first| config.clone().with_first_binding(first)).find(fits).unwrap_or(config)
}

fn check_programs<'a>(
    globals: impl Iterator<Item = &'a naga::GlobalVariable>,
    config: &Config,
    source: Source<'_>,
) -> Result<()> {
    for global in globals {
        let Some(slot) = global.binding else { continue };
        if let Some(other) = config.program_globals().find(|other| other.binding == Some(slot)) {
            let [name, other] =
                [global, other].map(|owner| owner.name.as_deref().unwrap_or_default());
            let message = format!(
                "`{name}` and a program's `{other}` both use @group({}) @binding({})",
                slot.group, slot.binding
            );
            return Err(source
                .error(SourceErrorKind::BindingClash, source.text.find(name).unwrap_or(0), message)
                .into());
        }
    }
    Ok(())
}
