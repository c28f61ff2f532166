//! Keeps gobo's lights and images in step with a scene.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use anyhow::Result;
use glam::UVec2;
use gobo::wgpu30::Gobo;
use gobo::{Config, Feature, Image, ImageId, Spot, SpotId};

use crate::gobos;
use crate::gpu::Gpu;
use crate::scene::{BUILTIN, Document, Fault, FaultAt};

/// A file, and whether it is linear.
type ImageKey = (PathBuf, bool);

pub struct Stage {
    pub gobo: Gobo,
    /// As the scene has them, before any [`adjust`](Self::adjust).
    pub spots: Vec<(SpotId, Spot)>,
    images: HashMap<ImageKey, ImageId>,
}

impl Stage {
    pub fn new(gpu: &Gpu, config: Config) -> Result<Self> {
        let gobo = Gobo::new(&gpu.device, &gpu.queue, config)?;
        Ok(Self { gobo, spots: Vec::new(), images: HashMap::new() })
    }

    /// After a fault, the light at fault and those after it stay as they were.
    pub fn sync(&mut self, document: &Document) -> Result<(), Fault> {
        let entries = &document.scene.spots;
        for (id, _) in self.spots.split_off(entries.len().min(self.spots.len())) {
            self.gobo.remove_spot(id).at("spot", None)?;
        }
        for (index, entry) in entries.iter().enumerate() {
            let cookie = entry.cookie.as_ref().map(|path| self.image(document, path, entry.linear));
            let cookie = cookie.transpose().at_key("spot", index, "cookie")?;
            let spot = entry.to_spot().at("spot", Some(index))?.with_cookie(cookie);
            self.put_spot(index, spot).at("spot", Some(index))?;
        }
        self.drop_unused_images();
        Ok(())
    }

    /// Gives gobo a changed copy of every spot.
    pub fn adjust(&mut self, change: impl Fn(Spot) -> Spot) -> Result<(), gobo::Error> {
        self.spots.iter().try_for_each(|&(id, spot)| self.gobo.set_spot(id, change(spot)))
    }

    pub fn cookie_size(&self, spot: &Spot) -> Option<UVec2> {
        Some(self.gobo.image_entry(spot.cookie?).ok()?.region().size)
    }

    fn put_spot(&mut self, index: usize, spot: Spot) -> Result<(), gobo::Error> {
        match self.spots.get_mut(index) {
            Some((id, kept)) => self.gobo.set_spot(*id, spot).map(|()| *kept = spot),
            None => self.gobo.add_spot(spot).map(|id| self.spots.push((id, spot))),
        }
    }

    fn image(&mut self, document: &Document, written: &str, linear: bool) -> Result<ImageId> {
        let builtin = written.strip_prefix(BUILTIN);
        let key = (builtin.map_or_else(|| document.resolve(written), |_| written.into()), linear);
        if let Some(&id) = self.images.get(&key) {
            return Ok(id);
        }
        let image = match builtin {
            Some(name) => gobos::generate(name)?,
            None => Image::open(&key.0)?,
        };
        let id = self.gobo.add_image(&if linear { image.linear() } else { image })?;
        self.images.insert(key, id);
        Ok(id)
    }

    fn drop_unused_images(&mut self) {
        let used: HashSet<ImageId> =
            self.spots.iter().filter_map(|(_, spot)| spot.cookie).collect();
        self.images.retain(|_, id| used.contains(id) || self.gobo.remove_image(*id).is_err());
    }

    /// A stage for one unchanging scene, with only the features that it needs.
    pub fn fitted(gpu: &Gpu, document: &Document, config: Config) -> Result<Self> {
        let synced = |config: Config| {
            let mut stage = Self::new(gpu, config)?;
            stage.sync(document).map_err(|fault| document.explain(fault))?;
            anyhow::Ok(stage)
        };
        let mut config = OPTIONAL.iter().fold(config, |config, &feature| config.without(feature));
        loop {
            // gobo names the feature that a light or an image is missing.
            match synced(config.clone()) {
                Err(error) => match error.downcast_ref() {
                    Some(gobo::Error::FeatureOff { feature, .. }) => config = config.with(*feature),
                    _ => return Err(error),
                },
                stage => return stage,
            }
        }
    }

    /// A stage that any edit can be applied to.
    pub fn editable(gpu: &Gpu, document: &Document, config: Config) -> Result<Self> {
        let mut stage =
            Self::new(gpu, OPTIONAL.iter().fold(config, |config, &feature| config.with(feature)))?;
        stage.sync(document).map_err(|fault| document.explain(fault))?;
        Ok(stage)
    }
}

/// The features that only some scenes use.
const OPTIONAL: &[Feature] = &[Feature::HdrImages];
