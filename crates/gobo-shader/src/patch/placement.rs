//! Finds room for gobo's bindings among a material's.

use std::collections::BTreeSet;

use crate::Config;
use crate::compose::check_bindings;
use crate::error::Result;
use crate::source_error::Source;

/// Every WebGPU device has this many bind groups.
const PORTABLE_GROUPS: u32 = 4;

/// The config with its group and first binding settled, and whether the material uses that group.
pub(super) fn choose(
    config: &Config,
    module: &naga::Module,
    source: Source<'_>,
) -> Result<(Config, bool)> {
    let globals = || module.global_variables.iter().map(|(_, global)| global);
    let taken = |group: u32| -> BTreeSet<u32> {
        let slots = globals().filter_map(|global| global.binding);
        slots.filter(|slot| slot.group == group).map(|slot| slot.binding).collect()
    };
    let free_group = || (0..PORTABLE_GROUPS).find(|&group| taken(group).is_empty());
    let config = match config.group.or_else(free_group) {
        Some(group) => config.clone().with_group(group),
        None => share(config.clone().with_group(PORTABLE_GROUPS - 1), &taken(PORTABLE_GROUPS - 1)),
    };
    config.validate()?;
    check_bindings(globals(), &config, source)?;
    let shares_group = !taken(config.group()).is_empty();
    Ok((config, shares_group))
}

/// After the material's last binding, or if that is too high, in the last gap that is wide enough.
fn share(config: Config, taken: &BTreeSet<u32>) -> Config {
    if config.first_binding.is_some() {
        return config;
    }
    let starts = taken.iter().rev().map(|last| last.saturating_add(1));
    let fits = |candidate: &Config| {
        candidate.validate().is_ok()
            && candidate.bindings().iter().all(|ours| !taken.contains(&ours.binding))
    };
    starts.map(|first| config.clone().with_first_binding(first)).find(fits).unwrap_or(config)
}
