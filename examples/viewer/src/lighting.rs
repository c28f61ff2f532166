//! Keeps gobo's lights and images in step with a scene.

use anyhow::Result;
use glam::{UVec2, Vec3};
use gobo::gltf::{NamedSpot, NamedSun};
use gobo::wgpu30::Gobo;
use gobo::{Capacity, Config, Projector, ProjectorId, Spot, SpotId};

use crate::gpu::Gpu;
use crate::media::Media;
use crate::model::{Model, Models, placed, placed_sun};
use crate::scene::{Document, Fault, FaultAt};

/// With no more layers than this, gobo packs images into whole ones.
const WHOLE_LAYERS: u32 = 119;

pub struct Lighting {
    pub gobo: Gobo,
    pub media: Media,
    /// As the scene has them, before any [`adjust`](Self::adjust).
    pub spots: Vec<(SpotId, Spot)>,
    pub projectors: Vec<(ProjectorId, Projector)>,
    /// Those that shine from within models.
    model_spots: Vec<(SpotId, Spot)>,
    model_suns: Vec<(ProjectorId, Projector)>,
    /// Every model's lights, each with the index of its object.
    spots_in_models: Vec<(usize, NamedSpot)>,
    suns_in_models: Vec<(usize, NamedSun)>,
    /// The box round all the objects.
    bounds: [Vec3; 2],
}

impl Lighting {
    /// Images that overflow the default atlas may still fit in whole layers.
    pub fn new(gpu: &Gpu, document: &Document, models: &Models, config: Config) -> Result<Self> {
        Self::load(gpu, document, models, config.clone()).or_else(|error| {
            match error.downcast_ref().and_then(gobo::Error::capacity) {
                Some(Capacity::Images) => {
                    Self::load(gpu, document, models, config.with_max_layers(WHOLE_LAYERS))
                }
                _ => Err(error),
            }
        })
    }

    fn load(gpu: &Gpu, document: &Document, models: &Models, config: Config) -> Result<Self> {
        let gobo = Gobo::new(&gpu.device, &gpu.queue, config)?;
        let mut lighting = Self {
            gobo,
            media: Media::default(),
            spots: Vec::new(),
            projectors: Vec::new(),
            model_spots: Vec::new(),
            model_suns: Vec::new(),
            spots_in_models: in_models(document, models, |model| &model.spots),
            suns_in_models: in_models(document, models, |model| &model.suns),
            bounds: models.bounds(document),
        };
        lighting.sync(document).map_err(|fault| document.explain(fault))?;
        Ok(lighting)
    }

    /// After a fault, the light at fault and those after it stay as they were.
    pub fn sync(&mut self, document: &Document) -> Result<(), Fault> {
        self.gobo.set_haze(document.scene.environment.haze()).at("environment", None)?;
        // Spots move both ways between models and the scene, so the old ones make way first.
        SPOTS.truncate(&mut self.gobo, &mut self.spots, document.scene.spots.len())?;
        self.sync_model_spots(document)?;
        self.sync_model_suns(document)?;
        self.sync_spots(document)?;
        self.sync_projectors(document)?;
        let cookies =
            self.spots.iter().flat_map(|(_, spot)| [spot.cookie, spot.second_cookie]).flatten();
        let used =
            cookies.chain(self.projectors.iter().map(|(_, projector)| projector.image)).collect();
        self.media.keep_only(&mut self.gobo, &used);
        Ok(())
    }

    /// Gives gobo every light moved by `nudge`, and each spot changed by `change`.
    pub fn adjust(
        &mut self,
        nudge: Vec3,
        change: impl Fn(Spot) -> Spot,
    ) -> Result<(), gobo::Error> {
        for &(id, mut spot) in self.spots.iter().chain(&self.model_spots) {
            spot.position += nudge;
            self.gobo.set_spot(id, change(spot))?;
        }
        self.projectors.iter().chain(&self.model_suns).try_for_each(|&(id, mut projector)| {
            projector.position += nudge;
            self.gobo.set_projector(id, projector)
        })
    }

    /// That of a projector's whole image.
    pub fn aspect(&self, projector: &Projector) -> f32 {
        self.gobo.image_entry(projector.image).map_or(1.0, |entry| entry.aspect())
    }

    /// Whether a spot's cookie passes almost no light without the glass mask.
    pub fn needs_glass(&self, index: usize) -> bool {
        let cookie = self.spots.get(index).and_then(|(_, spot)| spot.cookie);
        let entry = cookie.and_then(|cookie| self.gobo.image_entry(cookie).ok());
        entry.is_some_and(|entry| entry.suggested_mask() == Some(gobo::Mask::Glass))
    }

    pub fn cookie_size(&self, spot: &Spot) -> Option<UVec2> {
        Some(self.gobo.image_entry(spot.cookie?).ok()?.region().size)
    }

    fn sync_model_spots(&mut self, document: &Document) -> Result<(), Fault> {
        let objects = &document.scene.objects;
        let lit: Vec<&(usize, NamedSpot)> =
            self.spots_in_models.iter().filter(|(object, _)| objects[*object].lights).collect();
        let mut last = 0;
        let synced = SPOTS.sync(&mut self.gobo, &mut self.model_spots, &lit, |gobo, _, entry| {
            let (object, NamedSpot { spot, profile, .. }) = entry;
            last = *object;
            let profile = profile.as_ref().map(|profile| self.media.shared_profile(gobo, profile));
            let profile = profile.transpose().at("object", Some(*object))?;
            Ok(placed(*spot, &objects[*object]).with_profile(profile))
        });
        synced.map_err(|fault| fault.cause).at_key("object", last, "model")
    }

    fn sync_model_suns(&mut self, document: &Document) -> Result<(), Fault> {
        let (objects, mut last) = (&document.scene.objects, 0);
        let lit: Vec<&(usize, NamedSun)> =
            self.suns_in_models.iter().filter(|(object, _)| objects[*object].lights).collect();
        let synced = PROJECTORS.sync(&mut self.gobo, &mut self.model_suns, &lit, |_, _, entry| {
            last = entry.0;
            Ok(placed_sun(entry.1.sun, &objects[last], self.bounds))
        });
        synced.map_err(|fault| fault.cause).at_key("object", last, "model")
    }

    fn sync_spots(&mut self, document: &Document) -> Result<(), Fault> {
        SPOTS.sync(&mut self.gobo, &mut self.spots, &document.scene.spots, |gobo, index, entry| {
            let mut image = |path: &Option<String>, key| {
                let load = |path: &String| self.media.image(gobo, document, path, entry.linear);
                path.as_ref().map(load).transpose().at_key("spot", index, key)
            };
            let cookie = image(&entry.cookie, "cookie")?;
            let second = image(&entry.second_cookie, "second_cookie")?;
            let profile = entry.ies.as_ref().map(|path| self.media.profile(gobo, document, path));
            let spot = entry
                .to_spot()
                .at("spot", Some(index))?
                .with_cookie(cookie)
                .with_second_cookie(second);
            Ok(spot.with_profile(profile.transpose().at_key("spot", index, "ies")?))
        })
    }

    fn sync_projectors(&mut self, document: &Document) -> Result<(), Fault> {
        let entries = &document.scene.projectors;
        PROJECTORS.sync(&mut self.gobo, &mut self.projectors, entries, |gobo, index, entry| {
            let load = |path: &String| self.media.image(gobo, document, path, entry.linear);
            let image = entry.image.as_ref().map(load).transpose();
            let image = image.at_key("projector", index, "image")?;
            entry.to_projector(image, self.bounds).at("projector", Some(index))
        })
    }
}

fn in_models<Light: Clone>(
    document: &Document,
    models: &Models,
    lights: fn(&Model) -> &[Light],
) -> Vec<(usize, Light)> {
    let objects = document.scene.objects.iter().enumerate();
    let placed = objects.filter_map(|(index, object)| Some((index, models.of(document, object)?)));
    placed
        .flat_map(|(index, model)| lights(model).iter().map(move |it| (index, it.clone())))
        .collect()
}

/// A kind of light: its table in a scene, and gobo's calls for it.
struct Kind<Id, Light> {
    table: &'static str,
    add: fn(&mut Gobo, Light) -> Result<Id, gobo::Error>,
    set: fn(&mut Gobo, Id, Light) -> Result<(), gobo::Error>,
    remove: fn(&mut Gobo, Id) -> Result<(), gobo::Error>,
}

const SPOTS: Kind<SpotId, Spot> =
    Kind { table: "spot", add: Gobo::add_spot, set: Gobo::set_spot, remove: Gobo::remove_spot };

const PROJECTORS: Kind<ProjectorId, Projector> = Kind {
    table: "projector",
    add: Gobo::add_projector,
    set: Gobo::set_projector,
    remove: Gobo::remove_projector,
};

impl<Id: Copy, Light: Copy> Kind<Id, Light> {
    fn truncate(
        &self,
        gobo: &mut Gobo,
        lights: &mut Vec<(Id, Light)>,
        count: usize,
    ) -> Result<(), Fault> {
        let extra = lights.split_off(count.min(lights.len()));
        extra.into_iter().try_for_each(|(id, _)| (self.remove)(gobo, id).at(self.table, None))
    }

    /// Makes `lights` hold what `build` makes of each entry.
    fn sync<Entry>(
        &self,
        gobo: &mut Gobo,
        lights: &mut Vec<(Id, Light)>,
        entries: &[Entry],
        mut build: impl FnMut(&mut Gobo, usize, &Entry) -> Result<Light, Fault>,
    ) -> Result<(), Fault> {
        self.truncate(gobo, lights, entries.len())?;
        for (index, entry) in entries.iter().enumerate() {
            let light = build(gobo, index, entry)?;
            let put = match lights.get_mut(index) {
                Some((id, kept)) => (self.set)(gobo, *id, light).map(|()| *kept = light),
                None => (self.add)(gobo, light).map(|id| lights.push((id, light))),
            };
            put.at(self.table, Some(index))?;
        }
        Ok(())
    }
}
